#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <vector>

#include "core/units.hpp"
#include "io/files.hpp"

namespace colluvia {

/// A table as people save it: parted by commas, semicolons, tabs or spaces; with decimal points or commas;
/// under any titles, headers and unit rows; or as TOA5 or SMET. What cannot be read one way only throws
/// InputError with the line.
class TextTable {
 public:
  using Names = std::initializer_list<std::string_view>;

  explicit TextTable(Path path);
  TextTable(const TextTable&) = delete;
  TextTable& operator=(const TextTable&) = delete;
  ~TextTable() = default;

  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return cells_[row * columns_ + column];
  }
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;
  /// "file:line", to start a message with.
  [[nodiscard]] std::string place(std::size_t row) const;

  /// The column whose heading is one of `names`, in any case and with any unit in brackets.
  [[nodiscard]] std::optional<std::size_t> find(Names names) const;
  /// As `find`; in a table without headings, the column at `position`.
  [[nodiscard]] std::size_t require(Names names, std::size_t position) const;
  /// Lower-case, without the unit; empty if there is none.
  [[nodiscard]] std::string heading(std::size_t column) const;
  /// The unit in the column's heading or under it; empty if there is none.
  [[nodiscard]] std::string_view unit(std::size_t column) const;
  /// What turns the column's numbers into SI, by the unit in its heading or under it; `unstated` if there is
  /// none.
  [[nodiscard]] double factor(std::size_t column, Unit wanted, double unstated = 1) const;

  /// The words that a SMET header has for a key.
  [[nodiscard]] std::vector<std::string_view> header(const std::string& key) const;
  /// A heading as `find` wants it.
  static std::string plain_name(std::string_view heading);

 private:
  using Cells = std::vector<std::string_view>;
  /// Where the rows start, and what parts their cells.
  struct Body {
    std::size_t first;
    char separator;
  };

  Body read_head(const Cells& lines);
  Body read_toa5_head(const Cells& lines);
  Body read_smet_head(const Cells& lines);

  void add_row(Cells& cells, std::size_t line);
  void read_headings(const std::vector<Cells>& above);
  void check_decimal_marks(char separator) const;

  Path path_;
  std::string text_;
  std::size_t columns_ = 0;
  std::map<std::string, Cells> header_;
  Cells headings_;
  Cells units_;
  Cells cells_;
  std::vector<std::uint32_t> lines_;
};

}  // namespace colluvia
