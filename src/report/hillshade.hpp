#pragma once

#include "terrain/terrain.hpp"

namespace colluvia {

/// Grey levels of the terrain lit from the north-west, with faint contours if their interval is above 0.
/// White where there is no terrain. A low sun shows gentle forms: it is lowered until the slopes use the
/// whole range of greys.
Grid<std::uint8_t> hillshade(const Terrain& terrain, const Bounds& window, int longer_side,
                             double contour_interval, bool low_sun = false);

}  // namespace colluvia
