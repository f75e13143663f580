#include "process/rockfall/logbook.hpp"

#include <bit>

namespace colluvia::rockfall {
namespace {

void merge(Passage& into, const Passage& again) {
  into.energy = std::max(into.energy, again.energy);
  into.speed = std::max(into.speed, again.speed);
  into.height = std::max(into.height, again.height);
  into.altitude = std::max(into.altitude, again.altitude);
  into.loss_ground += again.loss_ground;
  into.loss_friction += again.loss_friction;
  into.deposits |= again.deposits;
}

}  // namespace

void Logbook::enter(const Block& block, std::span<const Passage> way) {
  if (way.empty()) return;
  if (seen_.size() < 8 * way.size()) seen_.assign(std::bit_ceil(8 * way.size()), 0);
  const auto shift = static_cast<unsigned>(32 - std::countr_zero(seen_.size())) % 32;
  const auto earlier = static_cast<std::uint32_t>(passages.size());

  for (const Passage& passage : way) {
    std::size_t slot = (passage.cell * 0x9E3779B1U) >> shift;
    while (seen_[slot] > earlier && passages[seen_[slot] - 1].cell != passage.cell)
      slot = (slot + 1) & (seen_.size() - 1);
    if (seen_[slot] > earlier) {
      merge(passages[seen_[slot] - 1], passage);
      continue;
    }
    const std::uint32_t tile = passage.cell / Tiling::cells;
    const auto index = static_cast<std::uint32_t>(passages.size());
    if (index == earlier || stretches.back().tile != tile)
      stretches.push_back({tile, block.outlet, index, 0});
    ++stretches.back().count;
    passages.push_back(passage);
    seen_[slot] = index + 1;
  }
}

void Logbook::enter(const Encounters& encounters) {
  arrivals.insert(arrivals.end(), encounters.arrivals.begin(), encounters.arrivals.end());
  tree_hits += encounters.tree_hits;
}

void Logbook::take_outcome(Logbook& other) {
  stops.insert(stops.end(), other.stops.begin(), other.stops.end());
  std::ranges::move(other.traces, std::back_inserter(traces));
  arrivals.insert(arrivals.end(), other.arrivals.begin(), other.arrivals.end());
  tree_hits += other.tree_hits;
  steps += other.steps;
}

void Logbook::clear() {
  arrivals.clear();
  tree_hits = 0;
  passages.clear();
  stretches.clear();
  stops.clear();
  traces.clear();
  seen_.clear();
  steps = 0;
}

}  // namespace colluvia::rockfall
