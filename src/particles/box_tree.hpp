#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/vec.hpp"

namespace colluvia {

/// Along the axes; empty at first.
struct Box {
  Vec3 low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vec3 high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void include(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y), std::min(low.z, other.low.z)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y), std::max(high.z, other.high.z)};
  }
  void include(Vec3 point) { include(Box{point, point}); }
  [[nodiscard]] Box grown(double by) const { return {low - Vec3{by, by, by}, high + Vec3{by, by, by}}; }
  [[nodiscard]] Box moved(Vec3 by) const { return {low + by, high + by}; }
  [[nodiscard]] Vec3 centre() const { return (low + high) / 2; }
  [[nodiscard]] bool overlaps(const Box& other) const {
    return low.x <= other.high.x && high.x >= other.low.x && low.y <= other.high.y && high.y >= other.low.y &&
           low.z <= other.high.z && high.z >= other.low.z;
  }
};

/// A point, and the number of what it belongs to.
struct Numbered {
  std::array<float, 3> at;
  std::uint32_t number;

  static Numbered of(Vec3 point, std::size_t index) {
    return {{static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(point.z)},
            static_cast<std::uint32_t>(index)};
  }
};

/// Orders the points so that each run of `size` is compact, by halving them along their longest extent.
void group_compactly(std::span<Numbered> points, std::size_t size);

/// Finds the boxes that overlap a box: the neighbour search in three dimensions. Unlike a grid of cells, it
/// serves things of any size, and its memory does not depend on how far apart they are.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::span<const Box> boxes);

  /// Calls `visit(index)` for each, in an order that depends on the boxes alone.
  template <class Visit>
  void for_each_overlap(const Box& box, Visit visit) const {
    for (std::size_t at = 0; at < nodes_.size();) {
      const Node& node = nodes_[at];
      const bool overlaps = node.box.overlaps(box);
      if (overlaps && node.leaves == 1) visit(node.index);
      at += overlaps ? 1 : 2 * node.leaves - 1;
    }
  }

 private:
  /// Its two children's nodes come right after it.
  struct Node {
    Box box;
    std::uint32_t leaves;
    std::uint32_t index;
  };
  Box add(std::span<const Box> boxes, std::span<const Numbered> part);

  std::vector<Node> nodes_;
};

}  // namespace colluvia
