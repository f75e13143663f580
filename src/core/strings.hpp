#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace colluvia {

std::string lower(std::string_view text);
std::string capitalised(std::string text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// The finite number that all of `text` spells, with a decimal point.
std::optional<double> parse_number(std::string_view text);

/// A number for people: `digits` significant digits, thousands grouped, no digit before the point dropped.
std::string readable(double value, int digits = 3);

/// "_p95", or "_p99_9": for the name of a layer or a column.
std::string percentile_suffix(double percent);

/// The unit in which people would give this many seconds, and its length in seconds.
std::pair<const char*, double> time_unit(double seconds);
/// "22 d"
std::string readable_time(double seconds);

/// `did you mean "x"?` if one of `known` is close to `word`, and otherwise the whole list.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

}  // namespace colluvia
