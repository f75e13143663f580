#pragma once

#include "io/files.hpp"
#include "model/palette.hpp"
#include "terrain/map_frame.hpp"

namespace colluvia {

/// Writes a compressed cloud-optimised GeoTIFF of floats, with -9999 for nodata.
void write_raster(const Path& path, Grid<float> values, const MapFrame& frame, const LayerInfo& info);

/// The .qml that makes QGIS open the raster of the same name in these colours.
std::string qgis_style(const LayerInfo& info, const Colouring& colouring);

/// Pictures for the report. Row 0 is the bottom one, as in every Grid.
std::string encode_grey_jpeg(Grid<std::uint8_t>& levels);
/// Index 0 is transparent, and index i has `colours[i - 1]`.
std::string encode_indexed_png(Grid<std::uint8_t>& indices, std::span<const Colour> colours);
std::string encode_base64(std::string_view bytes);
/// In zlib's format.
std::string deflate(std::string_view bytes);

}  // namespace colluvia
