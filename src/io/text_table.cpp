#include "io/text_table.hpp"

#include <map>
#include <span>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "io/dates.hpp"
#include "io/text.hpp"

namespace colluvia {
namespace {

using Cells = std::vector<std::string_view>;

/// A separator of ' ' stands for any run of blanks. Empty cells at the end are dropped.
void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  const std::string_view ends = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  for (std::size_t start = 0; start < line.size();) {
    start = line.find_first_not_of(separator == '\t' ? " " : " \t", start);
    if (start == std::string_view::npos) break;
    const std::size_t closing = line[start] == '"' ? line.find('"', start + 1) : std::string_view::npos;
    const std::size_t end =
        std::min(line.find_first_of(ends, closing == std::string_view::npos ? start : closing), line.size());
    std::string_view cell = trim(line.substr(start, end - start));
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
      cell = trim(cell.substr(1, cell.size() - 2));
    // Between blanks, a time of day belongs to its date and a unit in brackets to its heading.
    const bool belongs = separator == ' ' && !cells.empty() &&
                         ((cell.find(':') != std::string_view::npos && looks_like_date(cells.back())) ||
                          ((cell.starts_with('(') || cell.starts_with('[')) && !cells.back().ends_with(')') &&
                           !cells.back().ends_with(']')));
    if (belongs) {
      cells.back() = {cells.back().begin(), cell.end()};
    } else {
      cells.push_back(cell);
    }
    start = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::size_t count_values(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(
      cells, [](std::string_view cell) { return parse_decimal(cell) || looks_like_date(cell); }));
}

struct Layout {
  char separator = ',';
  std::size_t width = 0;  ///< of most rows
  double score = 0;
};

/// The separator that turns most of the first lines into numbers and dates.
Layout find_layout(std::span<const std::string_view> lines) {
  Layout best;
  Cells cells;
  for (const char separator : {';', '\t', ',', ' ', '|'}) {
    double score = 0;
    std::map<std::size_t, int> widths;
    for (const std::string_view line : lines.first(std::min<std::size_t>(lines.size(), 500))) {
      split_cells(line, separator, cells);
      const auto filled = std::ranges::count_if(cells, [](std::string_view cell) { return !cell.empty(); });
      if (filled < 2 || count_values(cells) == 0) continue;
      score += static_cast<double>(count_values(cells)) / static_cast<double>(filled);
      ++widths[cells.size()];
    }
    // Blanks also cut text apart, so they must do clearly better than a real separator.
    if (score > best.score * (separator == ' ' ? 1.2 : 1)) {
      best = {separator,
              std::ranges::max_element(widths, {},
                                       [](auto& entry) { return std::pair(entry.second, entry.first); })
                  ->first,
              score};
    }
  }
  return best;
}

/// Splits "Rate (m3/s)" or "rate [m3/s]" into its name and its unit.
std::pair<std::string_view, std::string_view> name_and_unit(std::string_view heading) {
  const std::size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos) return {heading, {}};
  return {trim(heading.substr(0, open)),
          trim(heading.substr(open + 1, heading.find_last_of(")]") - open - 1))};
}

bool is_unit(std::string_view cell) {
  if (cell.empty() || cell == "-" || cell.starts_with('(') || cell.starts_with('[')) return true;
  for (const Unit unit :
       {Unit::length, Unit::volume, Unit::time, Unit::mass, Unit::speed, Unit::angle, Unit::discharge}) {
    if (unit_factor(cell, unit)) return true;
  }
  return false;
}

}  // namespace

std::string TextTable::plain_name(std::string_view heading) {
  std::string name = lower(name_and_unit(heading).first);
  name.erase(0, name.find_first_not_of("#/ "));
  return replace_all(name, " ", "_");
}

TextTable::TextTable(Path path) : path_(std::move(path)), text_(read_text(path_)) {
  const Cells lines = split(text_, '\n');
  const auto [first, separator] = text_.starts_with("SMET ") ? read_smet_head(lines)
                                  : text_.starts_with("\"TOA5\",") || text_.starts_with("TOA5,")
                                      ? read_toa5_head(lines)
                                      : read_head(lines);
  units_.resize(columns_);
  Cells cells;
  for (std::size_t line = first; line < lines.size(); ++line) {
    split_cells(header_.empty() ? lines[line] : lines[line].substr(0, lines[line].find_first_of("#;")),
                separator, cells);
    const bool comment = !cells.empty() && cells[0].starts_with('#') && !is_missing(cells[0]);
    if (!cells.empty() && !comment) add_row(cells, line + 1);
  }
  if (rows() == 0) refuse("{}: the table has no rows", path_.string());
  check_decimal_marks(separator);
}

// Under the logger's own line come the headings, the units, and how each value was sampled.
TextTable::Body TextTable::read_toa5_head(const Cells& lines) {
  if (lines.size() < 5) refuse("{}: the table has no rows", path_.string());
  split_cells(lines[1], ',', headings_);
  split_cells(lines[2], ',', units_);
  columns_ = headings_.size();
  return {4, ','};
}

TextTable::Body TextTable::read_smet_head(const Cells& lines) {
  if (lines[0].find("ASCII") == std::string_view::npos)
    refuse("{}: only SMET in ASCII can be read", path_.string());
  for (std::size_t index = 1; index < lines.size(); ++index) {
    const std::string_view line = trim(lines[index].substr(0, lines[index].find_first_of("#;")));
    if (const std::size_t equals = line.find('='); equals != std::string_view::npos)
      split_cells(line.substr(equals + 1), ' ', header_[lower(trim(line.substr(0, equals)))]);
    if (line != "[DATA]") continue;
    headings_ = header("fields");
    columns_ = headings_.size();
    if (columns_ == 0) break;
    return {index + 1, ' '};
  }
  refuse("{}: a SMET file needs a line of fields, and then [DATA]", path_.string());
}

std::vector<std::string_view> TextTable::header(const std::string& key) const {
  const auto found = header_.find(key);
  return found == header_.end() ? Cells{} : found->second;
}

TextTable::Body TextTable::read_head(const Cells& lines) {
  const Layout layout = find_layout(lines);
  if (layout.width == 0)
    refuse("{}: found no table: no line has two or more columns with numbers", path_.string());
  columns_ = layout.width;

  Cells cells;
  std::vector<Cells> above;
  std::size_t first = 0;
  for (; first < lines.size(); ++first) {
    std::string_view line = trim(lines[first]);
    const bool comment = line.starts_with('#');
    split_cells(comment ? line.substr(1) : lines[first], layout.separator, cells);
    // A title can hold a number too. It is none of the table's rows if headings follow it.
    const auto headings_follow = [&] {
      Cells later;
      for (std::size_t next = first + 1; next < std::min(first + 4, lines.size()); ++next) {
        split_cells(lines[next], layout.separator, later);
        if (later.size() >= layout.width && count_values(later) == 0 &&
            !std::ranges::all_of(later, is_missing))
          return true;
      }
      return false;
    };
    if (!comment && cells.size() >= 2 && count_values(cells) > 0 &&
        (count_values(cells) == cells.size() || !headings_follow()))
      break;
    // A value alone under the headings is a row with empty cells.
    if (!comment && cells.size() == 1 && count_values(cells) == 1 && !above.empty() &&
        above.back().size() >= layout.width && !headings_follow())
      break;
    if (!cells.empty()) above.push_back(cells);
  }
  read_headings(above);
  return {first, layout.separator};
}

void TextTable::read_headings(const std::vector<Cells>& above) {
  for (auto line = above.rbegin(); line != above.rend() && headings_.empty(); ++line) {
    if (line->size() < 2 || count_values(*line) > 0) continue;
    if (units_.empty() && line + 1 != above.rend() &&
        2 * static_cast<std::size_t>(std::ranges::count_if(*line, is_unit)) >= line->size() &&
        (line + 1)->size() >= line->size()) {
      units_ = *line;
    } else {
      headings_ = *line;
    }
  }
  if (!headings_.empty()) columns_ = headings_.size();
}

void TextTable::add_row(Cells& cells, std::size_t line) {
  if (cells.size() > columns_) {
    refuse("{}:{}: has {} cells where the table has {} columns; is a comma both separator and decimal mark?",
           path_.string(), line, cells.size(), columns_);
  }
  cells.resize(columns_);
  cells_.insert(cells_.end(), cells.begin(), cells.end());
  lines_.push_back(static_cast<std::uint32_t>(line));
}

// 1,234 is a thousand and more in one country, and little over one in the next.
void TextTable::check_decimal_marks(char separator) const {
  if (separator != ',' && text_.find(',') == std::string::npos) return;
  std::optional<std::size_t> with_comma;
  std::optional<std::size_t> with_point;
  bool surely_decimal = separator == ';';
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const std::string_view text = cells_[i];
    const std::size_t mark = text.find_first_of(".,");
    if (mark == std::string_view::npos || !parse_decimal(text)) continue;
    (text[mark] == ',' ? with_comma : with_point) = (text[mark] == ',' ? with_comma : with_point).value_or(i);
    if (text[mark] == ',' && (text.size() - mark != 4 || mark > 4 || text[0] == '0')) surely_decimal = true;
  }
  if (with_comma && with_point) {
    refuse(
        "{}: \"{}\" has a comma but \"{}\" on line {} has a point; use one decimal mark, and no thousands "
        "separator",
        place(*with_comma / columns_), cells_[*with_comma], cells_[*with_point],
        lines_[*with_point / columns_]);
  }
  if (with_comma && !surely_decimal) {
    refuse(
        "{}: the comma in \"{}\" may mark decimals or thousands; write decimals with a point, and no "
        "thousands separator",
        place(*with_comma / columns_), cells_[*with_comma]);
  }
}

std::string TextTable::place(std::size_t row) const {
  return fmt::format("{}:{}", path_.string(), lines_[row]);
}

double TextTable::number(std::size_t row, std::size_t column) const {
  if (const auto value = parse_decimal(cell(row, column))) return *value;
  const std::string name =
      headings_.empty() ? std::to_string(column + 1) : fmt::format("\"{}\"", headings_[column]);
  if (cell(row, column).empty()) refuse("{}: column {} has no value", place(row), name);
  refuse("{}: \"{}\" in column {} is not a number", place(row), cell(row, column), name);
}

std::string TextTable::heading(std::size_t column) const {
  return headings_.empty() ? "" : plain_name(headings_[column]);
}

std::optional<std::size_t> TextTable::find(Names names) const {
  for (const std::string_view name : names) {
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      if (heading(column) != name) continue;
      if (found) refuse("{}: two columns are headed \"{}\"", path_.string(), name);
      found = column;
    }
    if (found) return found;
  }
  return std::nullopt;
}

std::size_t TextTable::require(Names names, std::size_t position) const {
  if (const auto found = find(names)) return *found;
  if (headings_.empty() && position < columns_) return position;
  if (headings_.empty())
    refuse("{}: needs a column {} for \"{}\"", path_.string(), position + 1, *names.begin());
  refuse("{}: no column is headed \"{}\"; the headings are: {}", path_.string(), *names.begin(),
         join({headings_.begin(), headings_.end()}));
}

std::string_view TextTable::unit(std::size_t column) const {
  std::string_view name = headings_.empty() ? "" : name_and_unit(headings_[column]).second;
  if (name.empty())
    name = units_[column].find_first_of("([") == 0 ? name_and_unit(units_[column]).second : units_[column];
  return name == "-" ? "" : name;
}

double TextTable::factor(std::size_t column, Unit wanted, double unstated) const {
  const std::string_view name = unit(column);
  if (name.empty()) {
    const std::string plain = heading(column);
    const std::size_t suffix = plain.rfind('_');
    return suffix == std::string::npos ? unstated
                                       : unit_factor(plain.substr(suffix + 1), wanted).value_or(unstated);
  }
  const std::optional<double> found =
      unit_factor(unit_factor(name, wanted) ? std::string(name) : lower(name), wanted);
  if (!found)
    refuse("{}: column {} is in \"{}\", which cannot be turned into {}", path_.string(), column + 1, name,
           symbol(wanted));
  return *found;
}

}  // namespace colluvia
