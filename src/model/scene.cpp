#include "model/scene.hpp"

#include <bit>

namespace colluvia {
namespace {

float volume_of(const Dot& dot, int dimensions) {
  return dot.size * dot.size * (dimensions == 3 ? dot.size : 1);
}
float side_of(float volume, int dimensions) {
  return dimensions == 3 ? std::cbrt(volume) : std::sqrt(volume);
}

/// One dot for each cube of that side that holds any. It keeps to the first's group.
std::vector<Dot> gathered(const std::vector<Dot>& dots, float side, int dimensions) {
  struct Sum {
    std::uint64_t cube;
    Dot first;
    std::array<float, 5> moments{};  ///< the volume, and that times the way from the first and the tint
  };
  std::vector<Sum> sums;
  sums.reserve(dots.size());
  // An open hash table of 1 + index, in which cubes that are neighbours in x stay so.
  std::vector<std::uint32_t> slots(std::bit_ceil(2 * dots.size()));
  const auto rank = [per_side = 1.0 / side](float place) {
    return static_cast<std::uint64_t>(place * per_side + 0x1p40) & 0x1fffffU;
  };
  for (const Dot& dot : dots) {
    const std::uint64_t cube = rank(dot.x) | rank(dot.y) << 21U | rank(dot.z) << 42U;
    std::size_t slot = ((cube >> 2U) * 0x9E3779B97F4A7C15U >> 36U << 2U | (cube & 3U)) & (slots.size() - 1);
    while (slots[slot] != 0 && sums[slots[slot] - 1].cube != cube) slot = (slot + 1) & (slots.size() - 1);
    if (slots[slot] == 0) {
      sums.push_back({cube, dot});
      slots[slot] = static_cast<std::uint32_t>(sums.size());
    }
    auto& [key, first, moments] = sums[slots[slot] - 1];
    const std::array parts{1.F, dot.x - first.x, dot.y - first.y, dot.z - first.z, dot.tint};
    for (std::size_t k = 0; k < parts.size(); ++k) moments[k] += volume_of(dot, dimensions) * parts[k];
  }
  std::vector<Dot> fewer;
  fewer.reserve(sums.size());
  for (const auto& [key, first, moments] : sums) {
    const float share = 1 / moments[0];
    fewer.push_back({first.x + moments[1] * share, first.y + moments[2] * share, first.z + moments[3] * share,
                     side_of(moments[0], dimensions), moments[4] * share, first.group});
  }
  return fewer;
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
  float volume = 0;
  for (const Dot& dot : dots) volume += volume_of(dot, dimensions);
  // The cubes at the surface are not full, so there will be more than the volume says.
  for (float side = side_of(1.3F * volume / static_cast<float>(most), dimensions);;) {
    std::vector<Dot> fewer = gathered(dots, side, dimensions);
    if (fewer.size() <= most) return fewer;
    side *= side_of(1.3F * static_cast<float>(fewer.size()) / static_cast<float>(most), dimensions);
  }
}

}  // namespace colluvia
