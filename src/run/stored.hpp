#pragma once

// Maps and results as files, for the Python package.

#include "colluvia/colluvia.hpp"
#include "io/raster.hpp"

namespace colluvia {

Map map_of(const Raster& raster);

/// As a GeoTIFF. It must be north-up.
void write_map(const Path& path, const Map& map);

/// Puts a copy of a result in another folder, as a run would. `changed` has other bytes for some of its
/// files.
void copy_result(const Path& from, const Path& to, const std::map<std::string, std::string>& changed);

}  // namespace colluvia
