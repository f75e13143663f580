#include "report/hillshade.hpp"

#include <algorithm>

#include "core/threads.hpp"

namespace colluvia {
namespace {

/// The bilinear surface has facets. Its slope across one pixel or one cell, whichever is larger, has none.
Vec2 smooth_slope(const Terrain& terrain, Vec2 point, double reach) {
  const auto along = [&](Vec2 step) {
    const Vec2 ahead = terrain.has(point + step) ? point + step : point;
    const Vec2 behind = terrain.has(point - step) ? point - step : point;
    return ahead == behind ? 0
                           : (terrain.height(ahead) - terrain.height(behind)) /
                                 std::abs(ahead.x - behind.x + ahead.y - behind.y);
  };
  return {along({reach, 0}), along({0, reach})};
}

/// What 99 % of the slopes stay under.
double steep_slope(const Terrain& terrain) {
  std::vector<float> slopes{0};
  const int every = 1 + static_cast<int>(std::sqrt(terrain.frame().cell_count()) / 500);
  for (int row = 0; row < terrain.frame().rows; row += every) {
    for (Cell cell{0, row}; cell.column < terrain.frame().columns; cell.column += every) {
      if (terrain.has(cell)) slopes.push_back(static_cast<float>(length(terrain.slope(cell))));
    }
  }
  const auto steep = slopes.begin() + static_cast<std::ptrdiff_t>(slopes.size() * 99 / 100);
  std::ranges::nth_element(slopes, steep);
  return *steep;
}

}  // namespace

Grid<std::uint8_t> hillshade(const Terrain& terrain, const Bounds& window, int longer_side,
                             double contour_interval, bool low_sun) {
  const Vec2 size = window.high - window.low;
  const double pixel = std::max(size.x, size.y) / longer_side;
  Grid<std::uint8_t> levels(std::max(1, static_cast<int>(size.x / pixel)),
                            std::max(1, static_cast<int>(size.y / pixel)), 255);
  const Vec3 sun = normalized({-1, 1, 1.6});
  const double gain = low_sun ? 0.9 / std::clamp(steep_slope(terrain), 0.1, 0.9) : 1;
  parallel_for(levels.rows(), [&](std::size_t row) {
    for (Cell cell{0, static_cast<int>(row)}; cell.column < levels.columns(); ++cell.column) {
      const Vec2 point = window.low + Vec2{size.x * (cell.column + 0.5) / levels.columns(),
                                           size.y * (cell.row + 0.5) / levels.rows()};
      if (!terrain.has(point)) continue;
      const SurfacePoint ground{terrain.height(point),
                                smooth_slope(terrain, point, std::max(pixel, terrain.frame().cell()) / 2)};
      const Vec3 normal = SurfacePoint{0, ground.slope * gain}.normal();
      const double light =
          low_sun ? 0.24 + 0.72 * dot(normal, sun) : 0.42 + 0.36 * dot(normal, sun) + 0.22 * normal.z;
      // Contours fade where they would crowd.
      const double spacing = contour_interval / std::max(length(ground.slope) * pixel, 1e-9);
      const double rank = ground.height / contour_interval;
      const double ink =
          std::max(0.0, 1 - std::abs(rank - std::round(rank)) * spacing) * std::min(1.0, spacing / 8);
      levels[cell] = static_cast<std::uint8_t>(
          std::clamp(255 * light * (1 - (spacing > 0 && spacing < 1e4 ? 0.22 * ink : 0)), 0.0, 250.0));
    }
  });
  return levels;
}

}  // namespace colluvia
