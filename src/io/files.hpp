#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace colluvia {

using Path = std::filesystem::path;

/// Throws InputError if `path` is a URL or one of GDAL's virtual paths.
void require_local(const std::string& path);
/// Throws InputError unless `path` is a local, ordinary file that has something in it.
void require_file(const Path& path);

/// At most `limit` bytes from the start.
std::string read_bytes(const Path& path, std::size_t limit = std::string::npos);
std::string sha256(const Path& path);
std::string sha256_of(std::string_view bytes);

/// A file being written. Any failure, a full disk among them, throws std::system_error.
class OutputFile {
 public:
  explicit OutputFile(Path path, bool append = false);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void close();

 private:
  Path path_;
  int descriptor_;
};

void write_file(const Path& path, std::string_view bytes);

/// A hard link, or a copy where the file system has none.
void link_or_copy(const Path& from, const Path& to);

/// Waits until a file's bytes, or a folder's entries, are on the disk.
void flush_to_disk(const Path& path);

}  // namespace colluvia
