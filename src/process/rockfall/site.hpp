#pragma once

#include <atomic>

#include "process/rockfall/protection/protection.hpp"
#include "process/rockfall/release.hpp"

namespace colluvia::rockfall {

/// All that a block meets on its way. The threads share it, and none changes it.
struct Site {
  const Terrain& terrain;
  const Ground& ground;
  const ModelSettings& model;
  Protection protection;
  Tiling tiling;
  std::uint64_t seed;
  double time_limit;

  /// The key of the roughness that one block meets.
  [[nodiscard]] std::uint32_t roughness_key(std::uint64_t id) const {
    return Random(seed, Purpose::roughness, id).bits();
  }
  /// The air's force on a block over its section and its speed squared, in kg/m3.
  [[nodiscard]] double air_drag() const { return model.air_density * model.drag_coefficient / 2; }
};

/// Hands one round's blocks to whichever thread asks next.
class Queue {
 public:
  Queue(const Release& release, std::uint64_t first, std::uint64_t end, std::uint64_t traces)
      : release_(release), first_(first), next_(first), masses_(end - first), traces_(traces) {}

  std::optional<Block> take() {
    const std::uint64_t id = next_++;
    if (id - first_ >= masses_.size()) return std::nullopt;
    Block block = release_.block(id);
    if (adjust) adjust(block);
    masses_[id - first_] = block.mass;
    return block;
  }

  /// Of the blocks handed out, by id: the budget's measure of what was released.
  [[nodiscard]] const std::vector<double>& masses() const { return masses_; }

  /// The sample is spread evenly over the ids, and so over the sources.
  [[nodiscard]] bool is_traced(const Block& block) const {
    return block.id * traces_ % release_.size() < traces_;
  }

  /// If set, it changes each block before that is handed out.
  std::function<void(Block&)> adjust;

 private:
  const Release& release_;
  std::uint64_t first_;
  std::atomic<std::uint64_t> next_;
  std::vector<double> masses_;
  std::uint64_t traces_;
};

}  // namespace colluvia::rockfall
