#include "io/files.hpp"

#include <fcntl.h>
#include <openssl/evp.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <fstream>
#include <memory>
#include <utility>

#include "core/error.hpp"
#include "core/machine.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const Path& path, int error = errno) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

std::ifstream open_to_read(const Path& path) {
  std::ifstream stream(path, std::ios::binary);
  if (!stream) refuse("{}: cannot be read: {}", path.string(), std::generic_category().message(errno));
  return stream;
}

/// A hint at a file in the same folder with nearly that name, as after a move from Windows.
std::string similar_file(const Path& path) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", ignored)) {
    if (lower(entry.path().extension().string()) == lower(path.extension().string())) {
      names.push_back(entry.path().filename().string());
    }
    if (names.size() == 1000) break;
  }
  const std::string hint = suggest(path.filename().string(), names);
  return hint.starts_with("did") ? "; " + hint : "";
}

class Digest {
 public:
  Digest() {
    if (!context_ || EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) != 1)
      throw std::runtime_error("SHA-256 is not available");
  }
  void add(std::string_view bytes) { EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()); }
  std::string text() {
    std::array<unsigned char, 32> digest{};
    EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr);
    std::string text;
    for (const unsigned char byte : digest) text += fmt::format("{:02x}", byte);
    return text;
  }

 private:
  std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

}  // namespace

void require_local(const std::string& path) {
  if (path.starts_with("/vsi") || path.find("://") != std::string::npos ||
      Path(path).lexically_normal().string().starts_with("/vsi")) {
    refuse("{}: only local files can be read, not URLs or GDAL's virtual paths; download or unpack it first",
           path);
  }
}

void require_file(const Path& path) {
  require_local(path.string());
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found)
    refuse("{}: no such file{}", path.string(), similar_file(path));
  if (error) refuse("{}: cannot be read: {}", path.string(), error.message());
  if (!fs::is_regular_file(status))
    refuse("{}: is {}", path.string(),
           fs::is_directory(status) ? "a folder, not a file" : "not an ordinary file");
  if (fs::file_size(path) == 0) refuse("{}: the file is empty", path.string());
}

std::string read_bytes(const Path& path, std::size_t limit) {
  require_file(path);
  const std::size_t size = std::min<std::size_t>(limit, fs::file_size(path));
  if (size > 100'000'000) require_memory(2.0 * static_cast<double>(size), path.string());
  std::string bytes(size, '\0');
  if (!open_to_read(path).read(bytes.data(), static_cast<std::streamsize>(size)))
    refuse("{}: cannot be read to its end", path.string());
  return bytes;
}

std::string sha256(const Path& path) {
  Digest digest;
  std::ifstream stream = open_to_read(path);
  std::string buffer(std::size_t{1} << 16U, '\0');
  while (stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size())).gcount() > 0)
    digest.add({buffer.data(), static_cast<std::size_t>(stream.gcount())});
  return digest.text();
}

std::string sha256_of(std::string_view bytes) {
  Digest digest;
  digest.add(bytes);
  return digest.text();
}

OutputFile::OutputFile(Path path, bool append)
    : path_(std::move(path)),
      descriptor_(
          ::open(path_.c_str(), O_WRONLY | O_CREAT | (append ? O_APPEND : O_TRUNC) | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail_to_write(path_);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_to_write(path_);
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
}

void OutputFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_to_write(path_);
}

void write_file(const Path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.close();
}

void link_or_copy(const Path& from, const Path& to) {
  std::error_code no_links;
  fs::create_hard_link(from, to, no_links);
  if (no_links) fs::copy_file(from, to);
}

void flush_to_disk(const Path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail_to_write(path);
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  // Some file systems cannot flush a folder; that is no failure to write.
  if (error != 0 && error != EINVAL) fail_to_write(path, error);
}

}  // namespace colluvia
