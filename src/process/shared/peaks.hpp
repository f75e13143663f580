#pragma once

#include "particles/sheet.hpp"

namespace colluvia {

/// The most that each node has seen.
struct Peaks {
  /// `thin` is the thickness of one particle in a cell: less than that is not resolved.
  Peaks(const Lattice& lattice, double thin)
      : thickness(lattice.size()),
        speed(lattice.size()),
        arrival(lattice.size()),
        resolved(static_cast<float>(thin)) {}

  /// The mean time at which the first `resolved` of its thickness came. That is smooth from node to node, and
  /// defined wherever anything came.
  [[nodiscard]] float arrival_time(std::int32_t node) const {
    return arrival[node] / std::min(thickness[node], resolved);
  }

  /// Returns how far the peak thickness has grown, below the resolved one.
  float note(std::int32_t node, float new_thickness, float new_speed, double time) {
    const float rise = std::max(0.F, std::min(new_thickness, resolved) - thickness[node]);
    arrival[node] += rise * static_cast<float>(time);
    thickness[node] = std::max(thickness[node], new_thickness);
    speed[node] = std::max(speed[node], new_speed);
    return rise;
  }

  Nodes<float> thickness;
  Nodes<float> speed;
  Nodes<float> arrival;  ///< the sum of each rise of the peak up to `resolved`, times its time
  float resolved;
};

}  // namespace colluvia
