#pragma once

#include "core/archive.hpp"
#include "io/files.hpp"

namespace colluvia {

/// The files that grow with a run. They are only ever appended to, so a checkpoint need note no more than
/// their sizes and checksums. Any failure to write throws std::system_error.
class Journal {
 public:
  explicit Journal(Path folder) : folder_(std::move(folder)) {}

  void append(const std::string& name, std::string_view bytes);
  [[nodiscard]] bool has(const std::string& name) const { return files_.contains(name); }
  [[nodiscard]] Path path(const std::string& name) const { return folder_ / name; }

  /// Saving waits until the files are on the disk. Restoring cuts them back to what they were, and throws
  /// InputError if one has less or other bytes than it had.
  void transfer(Archive& archive);

 private:
  struct File {
    std::uint64_t size = 0;
    std::uint64_t crc = 0;
  };
  void recover(const std::string& name, const File& file) const;

  Path folder_;
  std::map<std::string, File> files_;
  std::map<std::string, std::uint64_t> flushed_;
};

}  // namespace colluvia
