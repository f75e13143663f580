#include "io/series_reader.hpp"

#include "core/error.hpp"
#include "io/dates.hpp"

namespace colluvia {
namespace {

/// As far as the cells are dates in that order.
std::vector<double> dates_as(const TextTable& table, std::size_t column, DateOrder order) {
  std::vector<double> times;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> time = parse_date(table.cell(row, column), order);
    if (!time) break;
    times.push_back(*time);
  }
  return times;
}

std::vector<double> unordered_times(const TextTable& table, std::size_t column) {
  if (!looks_like_date(table.cell(0, column))) {
    const double factor =
        table.factor(column, Unit::time, unit_factor(table.heading(column), Unit::time).value_or(1));
    std::vector<double> times(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) times[row] = table.number(row, column) * factor;
    // A spreadsheet counts days from 1900, and that number is what it saves of a date that has lost its
    // format.
    if (table.unit(column).empty() && !unit_factor(table.heading(column), Unit::time) &&
        times.front() > 20'000 && times.back() < 60'000 && times.back() - times.front() < 4000) {
      refuse(
          R"-({}: "{}" looks like a spreadsheet's number for a date; save dates as 2001-07-18 06:00, or head the column "time (s)")-",
          table.place(0), table.cell(0, column));
    }
    return times;
  }
  std::vector<double> times = dates_as(table, column, DateOrder::day_first);
  const std::vector<double> other = dates_as(table, column, DateOrder::month_first);
  if (times.size() == table.rows() && other.size() == table.rows() && times != other) {
    const auto row = static_cast<std::size_t>(std::ranges::mismatch(times, other).in1 - times.begin());
    refuse("{}: day and month cannot be told apart in \"{}\"; write dates as 2001-07-18", table.place(row),
           table.cell(row, column));
  }
  if (other.size() > times.size()) times = other;
  if (times.size() < table.rows()) {
    refuse("{}: \"{}\" is not a date; write it as 2001-07-18 06:00", table.place(times.size()),
           table.cell(times.size(), column));
  }
  const double start = times.front();
  for (double& time : times) time -= start;
  return times;
}

}  // namespace

std::vector<double> read_times(const TextTable& table, std::size_t column) {
  std::vector<double> times = unordered_times(table, column);
  for (std::size_t row = 1; row < times.size(); ++row) {
    if (times[row] <= times[row - 1])
      refuse("{}: the time \"{}\" is not after the one before it", table.place(row), table.cell(row, column));
  }
  return times;
}

Series read_series(const Path& path, Unit unit, TextTable::Names value_names) {
  const TextTable table(path);
  const TextTable::Names time_names{"time",    "date",  "datetime", "timestamp", "t",
                                    "seconds", "hours", "days",     "day"};
  // Two columns need no particular headings.
  const bool pair = table.columns() == 2;
  const std::size_t time = pair ? table.find(time_names).value_or(table.find(value_names) == 0 ? 1 : 0)
                                : table.require(time_names, 0);
  const std::size_t value = pair ? 1 - time : table.require(value_names, 1);

  Series series{read_times(table, time), {}};
  const double factor = table.factor(value, unit);
  for (std::size_t row = 0; row < table.rows(); ++row)
    series.values.push_back(table.number(row, value) * factor);
  return series;
}

}  // namespace colluvia
