#pragma once

#include "process/shared/wind/bed.hpp"
#include "process/shared/wind/settings.hpp"

namespace colluvia::wind {

/// The bed at the start. `structures` is what stands on the terrain, in m, and may be empty. `to_come` is a
/// thickness that the cover may gain.
Bed make_bed(const Setting& setting, const Settings& settings, const Grid<float>& structures, double to_come,
             Warnings& warnings);

struct Unevenness {
  double height;
  double size;  ///< of its largest bumps
};
/// Makes the loose cover uneven at random, and keeps its volume.
void roughen(Bed& bed, const MapFrame& frame, Unevenness unevenness, std::uint64_t seed);

}  // namespace colluvia::wind
