#include "terrain/terrain.hpp"

#include <algorithm>

#include "core/threads.hpp"

namespace colluvia {
namespace {

/// Solves Laplace's equation in the hole by over-relaxation.
void relax(Grid<float>& elevation, const std::vector<Cell>& hole, float start) {
  for (const Cell cell : hole) elevation[cell] = start;
  const auto sweeps = 40 + static_cast<int>(8 * std::sqrt(hole.size()));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const Cell cell : hole) {
      float excess = 0;
      for (const Cell step : side_neighbours) excess += elevation[cell + step] - elevation[cell];
      elevation[cell] += 1.6F * excess / 4;
    }
  }
}

}  // namespace

Terrain::Terrain(MapFrame frame, Grid<float> elevation, Edges edges)
    : frame_(std::move(frame)),
      elevation_(std::move(elevation)),
      nodes_(frame_.columns + 2, frame_.rows + 2),
      edges_(edges) {
  parallel_for(nodes_.rows(), [&](std::size_t index) {
    const auto row = static_cast<int>(index);
    for (int column = 0; column < nodes_.columns(); ++column) {
      const Cell cell{column - 1, row - 1};
      nodes_(column, row) = has(cell) ? elevation_[cell] : continued(cell);
    }
  });
}

float Terrain::continued(Cell cell) const {
  double along_lines = 0;
  double nearest = 0;
  int lines = 0;
  int neighbours = 0;
  for (const Cell step : all_neighbours) {
    if (!has(cell + step)) continue;
    nearest += elevation_[cell + step];
    ++neighbours;
    // The diagonals count only where no row or column reaches the cell.
    const bool diagonal = step.column != 0 && step.row != 0;
    if (!has(cell + step + step) || (diagonal && lines > 0)) continue;
    along_lines += 2.0 * elevation_[cell + step] - elevation_[cell + step + step];
    ++lines;
  }
  if (lines > 0) return static_cast<float>(along_lines / lines);
  return neighbours > 0 ? static_cast<float>(nearest / neighbours) : 0;
}

Patch Terrain::patch_at(Vec2 point) const {
  const Vec2 node = point / frame_.cell() + Vec2{0.5, 0.5};
  const int column = static_cast<int>(std::clamp<double>(node.x, 0, frame_.columns));
  const int row = static_cast<int>(std::clamp<double>(node.y, 0, frame_.rows));
  return {{column, row}, node.x - column, node.y - row};
}

SurfacePoint surface_at(const Grid<float>& nodes, const Patch& patch, double cell) {
  const auto [first, east, north] = patch;
  const double corner = nodes[first];
  const double rise_east = nodes[first + Cell{1, 0}] - corner;
  const double rise_north = nodes[first + Cell{0, 1}] - corner;
  const double twist = nodes[first + Cell{1, 1}] - corner - rise_east - rise_north;
  return {corner + rise_east * east + (rise_north + twist * east) * north,
          Vec2{rise_east + twist * north, rise_north + twist * east} / cell};
}

SurfacePoint Terrain::at(Vec2 point) const { return surface_at(nodes_, patch_at(point), frame_.cell()); }

Vec2 Terrain::slope(Cell cell) const {
  const auto [column, row] = cell + Cell{1, 1};
  return Vec2{nodes_(column + 1, row) - nodes_(column - 1, row),
              nodes_(column, row + 1) - nodes_(column, row - 1)} /
         (2 * frame_.cell());
}

double Terrain::surface_ratio(Cell cell) const {
  double ratio = 0;
  for (const Vec2 quarter : {Vec2{-1, -1}, Vec2{1, -1}, Vec2{-1, 1}, Vec2{1, 1}}) {
    ratio += 0.25 / at(frame_.centre_of(cell) + quarter * (frame_.cell() / 4)).normal().z;
  }
  return ratio;
}

std::size_t fill_holes(Grid<float>& elevation, std::size_t largest) {
  Grid<std::uint8_t> seen(elevation.columns(), elevation.rows());
  std::size_t filled = 0;
  std::vector<Cell> hole;
  elevation.for_each_cell([&](Cell start) {
    if (!std::isnan(elevation[start]) || seen[start] != 0) return;
    hole.assign(1, start);
    seen[start] = 1;
    bool enclosed = true;
    float rim = 0;
    for (std::size_t next = 0; next < hole.size(); ++next) {
      for (const Cell step : all_neighbours) {
        const Cell cell = hole[next] + step;
        if (!elevation.contains(cell)) {
          enclosed = false;
        } else if (!std::isnan(elevation[cell])) {
          rim = elevation[cell];
        } else if (seen[cell] == 0) {
          seen[cell] = 1;
          hole.push_back(cell);
        }
      }
    }
    if (!enclosed || hole.size() > largest) return;
    relax(elevation, hole, rim);
    filled += hole.size();
  });
  return filled;
}

}  // namespace colluvia
