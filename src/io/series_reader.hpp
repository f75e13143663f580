#pragma once

#include "core/series.hpp"
#include "io/text_table.hpp"

namespace colluvia {

/// Reads a column of times, as numbers or as dates that count from the first, and a column of values.
Series read_series(const Path& path, Unit unit, TextTable::Names value_names);

/// A column of rising times in seconds. Dates count from the first.
std::vector<double> read_times(const TextTable& table, std::size_t column);

}  // namespace colluvia
