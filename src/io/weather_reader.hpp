#pragma once

#include "core/weather_record.hpp"
#include "io/files.hpp"

namespace colluvia {

/// Fills the record from a table, a TOA5 logger file or a SMET file, by its `columns`.
void read_weather(const Path& path, WeatherRecord& record);

}  // namespace colluvia
