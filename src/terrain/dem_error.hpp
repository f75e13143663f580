#pragma once

#include "terrain/terrain.hpp"

namespace colluvia {

/// The terrain plus a normal random field with the covariance deviation^2 exp(-(distance / length)^2).
/// A length under one cell counts as one cell.
Terrain with_error(const Terrain& terrain, double deviation, double length, std::uint64_t seed);

}  // namespace colluvia
