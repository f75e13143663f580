#include "model/scene.hpp"

#include <bit>

namespace colluvia {
namespace {

/// One dot for each cube of that side that holds any.
std::vector<Dot> gathered(const std::vector<Dot>& dots, float side, int dimensions) {
  using Cube = std::array<std::int64_t, 3>;
  std::vector<Dot> sums;  // with the volume as their size
  std::vector<Cube> cubes;
  std::vector<std::uint32_t> slots(std::bit_ceil(2 * dots.size()));  // an open hash table of 1 + index
  for (const Dot& dot : dots) {
    const auto rank = [&](float place) { return static_cast<std::int64_t>(std::floor(place / side)); };
    const Cube cube{rank(dot.x), rank(dot.y), rank(dot.z)};
    auto slot = static_cast<std::size_t>(cube[0] + 1'000'003 * cube[1] + 7'919 * cube[2]);
    slot = slot * 0x9E3779B97F4A7C15U >> 32U & (slots.size() - 1);
    while (slots[slot] != 0 && cubes[slots[slot] - 1] != cube) slot = (slot + 1) & (slots.size() - 1);
    if (slots[slot] == 0) {
      sums.push_back({.group = dot.group});
      cubes.push_back(cube);
      slots[slot] = static_cast<std::uint32_t>(sums.size());
    }
    Dot& sum = sums[slots[slot] - 1];
    const float volume = dot.size * dot.size * (dimensions == 3 ? dot.size : 1);
    sum.size += volume;
    for (float Dot::* value : {&Dot::x, &Dot::y, &Dot::z, &Dot::tint})
      sum.*value += (dot.*value - sum.*value) * (volume / sum.size);
  }
  for (Dot& sum : sums) sum.size = dimensions == 3 ? std::cbrt(sum.size) : std::sqrt(sum.size);
  return sums;
}

}  // namespace

Cover Cover::around(Vec2 low, Cell cells, double size, bool tinted) {
  const auto stride =
      static_cast<int>(std::ceil(std::sqrt(1.0 * cells.column * cells.row / most_scene_cells)));
  const Grid<float> empty((cells.column + stride - 1) / stride, (cells.row + stride - 1) / stride);
  return {low, size * stride, empty, tinted ? empty : Grid<float>()};
}

void Cover::add(Cell cell, double size, float depth, float value) {
  if (!(depth > 0)) return;
  const auto stride = static_cast<int>(spacing / size + 0.5);  // NOLINT(bugprone-incorrect-roundings)
  if (stride > 1) cell = {cell.column / stride, cell.row / stride};
  depth /= static_cast<float>(stride * stride);
  thickness[cell] += depth;
  if (!tint.empty()) tint[cell] += (value - tint[cell]) * (depth / thickness[cell]);
}

Dot Dot::at(Vec3 place, double size, double tint, std::uint32_t group) {
  const auto single = [](double value) { return static_cast<float>(value); };
  return {single(place.x), single(place.y), single(place.z), single(size), single(tint), group};
}

std::vector<Dot> joined(std::vector<Dot> dots, std::size_t most, int dimensions) {
  if (dots.size() <= most) return dots;
  const auto growth = [&](std::size_t count) {
    return 1.1F * std::pow(static_cast<float>(count) / static_cast<float>(most),
                           1.F / static_cast<float>(dimensions));
  };
  for (float side = std::ranges::min(dots, {}, &Dot::size).size * growth(dots.size());;) {
    std::vector<Dot> fewer = gathered(dots, side, dimensions);
    if (fewer.size() <= most) return fewer;
    side *= growth(fewer.size());
  }
}

}  // namespace colluvia
