#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace colluvia {

/// Rows of results. A NaN is an empty cell.
struct Table {
  using Value = std::variant<std::int64_t, double, std::string>;

  struct Column {
    static constexpr int exact = -2;

    std::string name;
    /// Digits after the point, -1 for seven significant digits, or `exact` for all that it takes.
    int decimals = -1;
  };

  std::vector<Column> columns;
  /// Row after row.
  std::vector<Value> values{};

  [[nodiscard]] std::size_t rows() const { return values.size() / columns.size(); }
  [[nodiscard]] const Value& at(std::size_t row, std::size_t column) const {
    return values[row * columns.size() + column];
  }
  void add_row(std::initializer_list<Value> row) { values.insert(values.end(), row); }
};

/// A cell for people to read.
std::string readable(const Table::Value& value);

}  // namespace colluvia
