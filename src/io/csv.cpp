#include "io/csv.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "core/parameters.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

void append_text(std::string& out, const std::string& text) {
  const bool quoted = text.find_first_of(",;\"\n\r\t") != std::string::npos;
  if (quoted) out += '"';
  if (text.find_first_of("=+-@\t\r") == 0) out += '\'';
  out += quoted ? replace_all(text, "\"", "\"\"") + '"' : text;
}

template <class... Arguments>
void append_number(std::string& out, Arguments... arguments) {
  std::array<char, 48> digits{};
  const auto [end, error] = std::to_chars(digits.begin(), digits.end(), arguments...);
  if (error == std::errc{}) out.append(digits.begin(), end);
}

}  // namespace

std::string csv_header(const Table& table) {
  std::string out;
  for (const Table::Column& column : table.columns) {
    append_text(out, column.name);
    out += &column == &table.columns.back() ? '\n' : ',';
  }
  return out;
}

std::string csv_rows(const Table& table) {
  std::string out;
  std::size_t column = 0;
  for (const Table::Value& value : table.values) {
    const int decimals = table.columns[column].decimals;
    std::visit(Overloaded{[&](std::int64_t number) { append_number(out, number); },
                          [&](double number) {
                            if (std::isnan(number)) return;
                            if (decimals == Table::Column::exact) return append_number(out, number);
                            append_number(
                                out, number,
                                decimals < 0 ? std::chars_format::general : std::chars_format::fixed,
                                decimals < 0 ? 7 : decimals);
                          },
                          [&](const std::string& text) { append_text(out, text); }},
               value);
    column = column + 1 == table.columns.size() ? 0 : column + 1;
    out += column == 0 ? '\n' : ',';
  }
  return out;
}

}  // namespace colluvia
