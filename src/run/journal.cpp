#include "run/journal.hpp"

#include <zlib.h>

#include <fstream>

namespace colluvia {
namespace {

std::uint64_t extended(std::uint64_t crc, std::string_view bytes) {
  return bytes.empty() ? crc : crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

void Journal::append(const std::string& name, std::string_view bytes) {
  // One that came after the checkpoint may be linked into the results.
  if (!has(name)) std::filesystem::remove(path(name));
  OutputFile output(path(name), true);
  output.write(bytes);
  output.close();
  File& file = files_[name];
  file = {file.size + bytes.size(), extended(file.crc, bytes)};
}

void Journal::transfer(Archive& archive) {
  archive(files_);
  for (const auto& [name, file] : files_) {
    if (archive.restoring()) {
      recover(name, file);
    } else if (std::exchange(flushed_[name], file.size) != file.size) {
      flush_to_disk(path(name));
    }
  }
}

void Journal::recover(const std::string& name, const File& file) const {
  namespace fs = std::filesystem;
  const bool ordinary = Path(name).filename() == name && fs::is_regular_file(fs::symlink_status(path(name)));
  std::ifstream stream(ordinary ? path(name) : Path(), std::ios::binary);
  std::string buffer;
  std::uint64_t crc = 0;
  for (std::uint64_t left = file.size; left > 0 && stream; left -= buffer.size()) {
    buffer.resize(std::min<std::uint64_t>(left, 1U << 20U));
    stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    crc = extended(crc, buffer);
  }
  if (!stream || crc != file.crc) refuse("{} beside it is missing or damaged", name);
  if (fs::hard_link_count(path(name)) > 1) {
    fs::copy_file(path(name), path("copy"), fs::copy_options::overwrite_existing);
    fs::rename(path("copy"), path(name));
  }
  fs::resize_file(path(name), file.size);
}

}  // namespace colluvia
