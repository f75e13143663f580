#include "particles/box_tree.hpp"

#include "core/threads.hpp"

namespace colluvia {

void group_compactly(std::span<Numbered> points, std::size_t size) {
  if (points.size() <= size) return;
  std::array<float, 3> low = points[0].at;
  std::array<float, 3> high = low;
  for (const Numbered& point : points) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point.at[axis]);
      high[axis] = std::max(high[axis], point.at[axis]);
    }
  }
  std::size_t longest = 0;
  for (const std::size_t axis : {1, 2}) {
    if (high[axis] - low[axis] > high[longest] - low[longest]) longest = axis;
  }
  const std::size_t half = (points.size() + size - 1) / size / 2 * size;
  std::nth_element(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(half), points.end(),
                   [longest](const Numbered& a, const Numbered& b) { return a.at[longest] < b.at[longest]; });
  const auto halve = [&](std::size_t k) {
    group_compactly(k == 0 ? points.first(half) : points.subspan(half), size);
  };
  if (points.size() > 4000) {
    parallel_for(2, halve);
  } else {
    halve(0);
    halve(1);
  }
}

BoxTree::BoxTree(std::span<const Box> boxes) {
  if (boxes.empty()) return;
  std::vector<Numbered> centres;
  centres.reserve(boxes.size());
  for (const Box& box : boxes) centres.push_back(Numbered::of(box.centre(), centres.size()));
  group_compactly(centres, 1);
  nodes_.reserve(2 * boxes.size());
  add(boxes, centres);
}

Box BoxTree::add(std::span<const Box> boxes, std::span<const Numbered> part) {
  const std::size_t at = nodes_.size();
  nodes_.push_back({boxes[part[0].number], static_cast<std::uint32_t>(part.size()), part[0].number});
  if (part.size() > 1) {
    Box both = add(boxes, part.first(part.size() / 2));
    both.include(add(boxes, part.subspan(part.size() / 2)));
    nodes_[at].box = both;
  }
  return nodes_[at].box;
}

}  // namespace colluvia
