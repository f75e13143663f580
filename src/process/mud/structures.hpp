#pragma once

#include "process/mud/settings.hpp"

namespace colluvia::mud {

/// The barriers and then the other structures.
struct Structures {
  /// Closed surfaces in local metres.
  std::vector<Mesh> solids;
  /// Each one's name, and the line across which its passed volume is counted: a barrier's own, or the longer
  /// axis of a box or a mesh in plan.
  std::vector<BarrierLine> gates;
};

/// Checks their settings, and fills in names and widths.
Structures make_structures(const Terrain& terrain, Settings& settings, Warnings& warnings);

}  // namespace colluvia::mud
