#pragma once

#include <cstdint>
#include <vector>

#include "core/vec.hpp"

namespace colluvia::rockfall {

/// What a barrier did to a block. Of a block's fragments, the one furthest down this list counts.
enum class Passing : std::uint8_t { stopped, passed_over, broke_through };

/// A block at a barrier, with the highest values among its fragments.
struct Arrival {
  std::uint32_t barrier = 0;
  Passing passing = Passing::stopped;
  double energy = 0;
  double speed = 0;
  double height = 0;
  Vec2 heading;
  bool by_this_piece = true;
};

/// What one block and its fragments have met. The next block finds every tree and net whole again.
struct Encounters {
  std::vector<Arrival> arrivals;
  std::vector<std::uint32_t> felled;
  std::uint32_t tree_hits = 0;

  /// The barrier that was crossed last, so that one crossing does not count twice.
  std::uint32_t last_barrier = UINT32_MAX;
  Vec2 last_place;
  Vec2 last_heading;
  /// Where it last rebounded from a stem, and how often it has there.
  Vec2 rebound_place;
  int rebounds = 0;

  void next_piece() {
    last_barrier = UINT32_MAX;
    rebounds = 0;
    for (Arrival& arrival : arrivals) arrival.by_this_piece = false;
  }
};

}  // namespace colluvia::rockfall
