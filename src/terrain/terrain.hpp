#pragma once

#include <cstdint>

#include "core/grid.hpp"
#include "terrain/map_frame.hpp"

namespace colluvia {

/// What happens to material at the map's edge.
enum class Edges : std::uint8_t { open, periodic, wall };

/// A point on the ground.
struct SurfacePoint {
  double height = 0;
  Vec2 slope;  ///< dz/dx, dz/dy

  [[nodiscard]] Vec3 normal() const { return normalized({-slope.x, -slope.y, 1}); }
};

/// The four cell centres around a point, and the point's place between them.
struct Patch {
  Cell south_west;  ///< in a grid with a margin of one cell, such as `Terrain::nodes`
  double east = 0;  ///< 0 to 1
  double north = 0;
};

/// The bilinear surface over a grid of nodes that are `cell` apart.
SurfacePoint surface_at(const Grid<float>& nodes, const Patch& patch, double cell);

/// The ground's height in metres: bilinear between the cells' centres.
class Terrain {
 public:
  Terrain(MapFrame frame, Grid<float> elevation, Edges edges = Edges::open);

  [[nodiscard]] const MapFrame& frame() const { return frame_; }
  [[nodiscard]] Edges edges() const { return edges_; }
  [[nodiscard]] const Grid<float>& elevation() const { return elevation_; }

  /// The elevations with a margin of one cell and no NaN. The surface is continued into the margin and into
  /// nodata, so that it keeps its slope up to the very edge of the last valid cell.
  [[nodiscard]] const Grid<float>& nodes() const { return nodes_; }

  /// False beyond the map and on nodata.
  [[nodiscard]] bool has(Cell cell) const {
    return elevation_.contains(cell) && !std::isnan(elevation_[cell]);
  }
  [[nodiscard]] bool has(Vec2 point) const { return has(frame_.cell_at(point)); }

  [[nodiscard]] Patch patch_at(Vec2 point) const;
  [[nodiscard]] SurfacePoint at(Vec2 point) const;
  [[nodiscard]] double height(Vec2 point) const { return at(point).height; }

  /// The slope across a valid cell, from its neighbours.
  [[nodiscard]] Vec2 slope(Cell cell) const;
  /// A valid cell's true surface area over its area in plan.
  [[nodiscard]] double surface_ratio(Cell cell) const;

 private:
  [[nodiscard]] float continued(Cell cell) const;

  MapFrame frame_;
  Grid<float> elevation_;
  Grid<float> nodes_;
  Edges edges_;
};

/// Fills each patch of nodata that valid cells enclose and that has at most `largest` cells with the
/// smoothest surface that fits its rim. Returns the number of cells filled.
std::size_t fill_holes(Grid<float>& elevation, std::size_t largest);

}  // namespace colluvia
