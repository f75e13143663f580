#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

#include "core/error.hpp"
#include "core/grid.hpp"

namespace colluvia {

/// The bytes of a simulation's state. One function, `archive(a, b, c)`, both saves and restores, so the two
/// cannot drift apart. A type takes part by being trivially copyable or by having `void transfer(Archive&)`.
/// Checkpoints hold these bytes: to change what a type transfers is to change their format.
class Archive {
 public:
  /// To save into.
  Archive() = default;
  /// To restore from.
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), restoring_(true) {}

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }
  [[nodiscard]] bool restoring() const { return restoring_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

  /// The bytes of these values, and the way back.
  template <class... Values>
  static std::string of(Values&&... values) {
    Archive archive;
    archive(values...);
    return std::move(archive.bytes_);
  }
  template <class... Values>
  static void read(std::string bytes, Values&... values) {
    Archive archive(std::move(bytes));
    archive(values...);
  }

 private:
  void copy(void* data, std::size_t size) {
    if (size == 0) return;
    if (!restoring_) {
      bytes_.append(static_cast<const char*>(data), size);
      return;
    }
    require(size);
    std::memcpy(data, &bytes_[read_], size);
    read_ += size;
  }

  template <class T>
  void transfer(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      copy(&value, sizeof value);
    } else {
      value.transfer(*this);
    }
  }

  template <class Sequence>
  void transfer_each(Sequence& values) {
    std::uint64_t size = values.size();
    transfer(size);
    if (restoring_) require(size);
    values.resize(size);
    if constexpr (std::is_trivially_copyable_v<typename Sequence::value_type>) {
      copy(values.data(), size * sizeof(typename Sequence::value_type));
    } else {
      for (auto& value : values) transfer(value);
    }
  }
  template <class T>
  void transfer(std::vector<T>& values) {
    transfer_each(values);
  }
  void transfer(std::string& text) { transfer_each(text); }

  template <class First, class Second>
  void transfer(std::pair<First, Second>& pair) {
    (*this)(pair.first, pair.second);
  }

  template <class Key, class T>
  void transfer(std::map<Key, T>& map) {
    std::vector<std::pair<Key, T>> entries(map.begin(), map.end());
    transfer(entries);
    if (restoring_) map = {entries.begin(), entries.end()};
  }

  template <class T>
  void transfer(Grid<T>& grid) {
    Cell size{grid.columns(), grid.rows()};
    transfer(size);
    if (restoring_) {
      require(static_cast<std::uint64_t>(size.column) * static_cast<std::uint64_t>(size.row));
      grid = Grid<T>(size.column, size.row);
    }
    copy(grid.values().data(), grid.values().size_bytes());
  }

  void require(std::uint64_t size) const {
    if (size > bytes_.size() - read_) refuse("the saved state ends too early");
  }

  std::string bytes_;
  std::size_t read_ = 0;
  bool restoring_ = false;
};

}  // namespace colluvia
