#pragma once

#include "core/parameters.hpp"
#include "terrain/terrain.hpp"

namespace colluvia {

/// Moves the places and the rasters of each `[[source]]` that has an `offset`.
void move_sources(const Parameters& scenario, const Terrain& terrain);

}  // namespace colluvia
