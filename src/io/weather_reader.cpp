#include "io/weather_reader.hpp"

#include "core/error.hpp"
#include "core/grid.hpp"
#include "core/strings.hpp"
#include "io/series_reader.hpp"
#include "io/text.hpp"

namespace colluvia {
namespace {

class WeatherTable {
 public:
  WeatherTable(const Path& path, const std::map<std::string, std::string>& chosen)
      : table(path), path_(path), chosen_(chosen) {}

  /// The first of `names` is the column's key.
  [[nodiscard]] std::optional<std::size_t> find(TextTable::Names names) const {
    const auto entry = chosen_.find(std::string(*names.begin()));
    if (entry == chosen_.end()) return table.find(names);
    const std::optional<double> number = parse_number(entry->second);
    if (!number) return table.require({TextTable::plain_name(entry->second)}, table.columns());
    if (*number < 1 || *number > static_cast<double>(table.columns()) || *number != std::floor(*number))
      refuse("{}: has no column {} for \"{}\"; its {} columns count from 1", path_.string(), entry->second,
             entry->first, table.columns());
    return static_cast<std::size_t>(*number) - 1;
  }

  /// `position` serves in a table of three columns without headings.
  [[nodiscard]] std::size_t require(TextTable::Names names, std::size_t position) const {
    if (const auto column = find(names)) return *column;
    if (chosen_.empty() && table.columns() == 3 && table.heading(position).empty()) return position;
    refuse(
        "{}: found no column for \"{}\"; say which it is, as columns = {{ time = 1, speed = 2, from = 3 }}",
        path_.string(), *names.begin());
  }

  /// NaN for every marker of a missing value, and throughout if there is no such column.
  [[nodiscard]] std::vector<double> values(std::optional<std::size_t> column) const {
    std::vector<double> all(table.rows(), nodata);
    if (!column) return all;
    const double marker = stated("nodata", 0, nodata);
    const double multiplier = stated("units_multiplier", *column, 1);
    const double offset = stated("units_offset", *column, 0);
    for (std::size_t row = 0; row < all.size(); ++row) {
      if (is_missing(table.cell(row, *column))) continue;
      const double value = table.number(row, *column);
      // Loggers also mark a gap with -999, 9999, -6999 and the like.
      if (value != marker && std::abs(value) < 990 && value > -99) all[row] = value * multiplier + offset;
    }
    return all;
  }

  void check(const std::vector<double>& values, std::optional<std::size_t> column, const char* what,
             double low, double high) const {
    for (std::size_t row = 0; column && row < values.size(); ++row) {
      if (values[row] < low || values[row] > high)
        refuse("{}: \"{}\" in column {} cannot be {}", table.place(row), table.cell(row, *column),
               *column + 1, what);
    }
  }

  TextTable table;

 private:
  /// One of the numbers that a SMET header gives under a key.
  [[nodiscard]] double stated(const std::string& key, std::size_t index, double otherwise) const {
    const std::vector<std::string_view> words = table.header(key);
    if (words.empty()) return otherwise;
    const std::optional<double> value = index < words.size() ? parse_number(words[index]) : std::nullopt;
    if (!value) refuse("{}: the header's {} lacks a number for column {}", path_.string(), key, index + 1);
    return *value;
  }

  Path path_;
  const std::map<std::string, std::string>& chosen_;
};

std::vector<double> read_temperatures(const WeatherTable& file) {
  const auto column = file.find({"temperature", "air_temperature", "temp", "ta", "tair", "t_air",
                                 "temperature_avg", "airtc", "airtc_avg", "airt_c_avg"});
  std::vector<double> values = file.values(column);
  const bool fahrenheit = column && lower(file.table.unit(*column)).ends_with('f');
  // No air is as cold as 150 K, or as hot as 150 C.
  for (double& value : values)
    value = fahrenheit ? (value - 32) / 1.8 + zero_celsius : value + (value < 150 ? zero_celsius : 0);
  file.check(values, column, "the air's temperature", zero_celsius - 95, zero_celsius + 65);
  return values;
}

/// As the depth that fell in each row.
std::vector<double> read_precipitation(const WeatherTable& file, double interval) {
  const auto column = file.find({"precipitation", "precip", "psum", "prcp", "rain_mm_tot"});
  std::vector<double> values = file.values(column);
  if (!column) return values;
  const std::string unit = lower(file.table.unit(*column));
  const std::size_t slash = unit.starts_with("kg") ? std::string::npos : unit.find('/');
  const std::optional<double> depth =
      unit.empty() || unit == "kg/m2" ? 1e-3 : unit_factor(unit.substr(0, slash), Unit::length);
  const std::optional<double> per =
      slash == std::string::npos ? interval : unit_factor(unit.substr(slash + 1), Unit::time);
  if (!depth || !per)
    refuse("{}: precipitation cannot be in \"{}\"; use mm, or mm/h", file.table.place(0), unit);
  for (double& value : values) value *= *depth * interval / *per;
  file.check(values, column, "precipitation", 0, 1);
  return values;
}

}  // namespace

void read_weather(const Path& path, WeatherRecord& record) {
  const std::vector<std::string> keys{"time", "speed", "from", "temperature", "precipitation"};
  for (const auto& entry : record.columns) {
    if (std::ranges::count(keys, entry.first) == 0)
      refuse("columns has the unknown key \"{}\"; {}", entry.first, suggest(entry.first, keys));
  }
  const WeatherTable file(path, record.columns);
  const std::vector<double> times = read_times(
      file.table, file.require({"time", "timestamp", "datetime", "date", "seconds", "hours", "days"}, 0));
  if (times.size() < 2) refuse("{}: a record needs at least two rows", path.string());
  std::vector<double> intervals;
  for (std::size_t row = 1; row < times.size(); ++row) intervals.push_back(times[row] - times[row - 1]);
  std::ranges::sort(intervals);
  record.interval = intervals[(intervals.size() - 1) / 2];

  const auto scaled = [&](std::size_t column, Unit unit, const char* what, double most) {
    std::vector<double> values = file.values(column);
    const double factor = file.table.factor(column, unit);
    for (double& value : values) value *= factor;
    file.check(values, column, what, 0, most);
    if (std::ranges::all_of(values, [](double value) { return std::isnan(value); }))
      refuse("{}: column {} has no value for {}", path.string(), column + 1, what);
    return values;
  };
  const std::vector<double> speeds = scaled(file.require({"speed", "wind_speed", "windspeed", "vw", "ws",
                                                          "wspd", "ff", "ws_ms", "ws_ms_avg", "ws_ms_s_wvt"},
                                                         1),
                                            Unit::speed, "a wind speed", 115);
  const std::vector<double> directions =
      scaled(file.require({"from", "direction", "wind_direction", "winddirection", "dw", "wd", "wdir", "dd",
                           "dir", "winddir", "winddir_d1_wvt"},
                          2),
             Unit::angle, "a direction from 0 to 360", 360.001);
  const std::vector<double> temperatures = read_temperatures(file);
  const std::vector<double> precipitation = read_precipitation(file, record.interval);
  for (std::size_t row = 0; row < times.size(); ++row)
    record.rows.push_back(
        {times[row] - times[0], speeds[row], directions[row], temperatures[row], precipitation[row]});
}

}  // namespace colluvia
