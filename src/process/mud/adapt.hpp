#pragma once

#include <functional>

#include "process/mud/particle.hpp"
#include "process/mud/site.hpp"

namespace colluvia::mud {

/// Splits coarse particles into eight, and merges fine ones. Both keep mass, momentum and the centre of mass.
struct Adapter {
  const Site& site;
  Sizes sizes;
  bool adaptive;
  /// The `lean` over g above which a coarse particle splits. Fine ones merge below half of it.
  double threshold;
  /// The mud's vertical thickness.
  std::function<double(Vec2)> depth;
  /// Hears of each piece of volume that changes its place.
  std::function<void(Vec3 from, Vec3 to, double volume)> moved;

  struct Counts {
    std::uint64_t splits = 0;
    std::uint64_t merges = 0;
  };
  /// Also halves a fine particle that entrainment has doubled, whether the run is adaptive or not.
  void split(std::vector<Particle>& particles, Counts& counts) const;
  void merge(std::vector<Particle>& particles, Counts& counts) const;
};

}  // namespace colluvia::mud
