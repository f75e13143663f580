#pragma once

#include <vector>

#include "particles/nodes.hpp"
#include "terrain/terrain.hpp"

namespace colluvia {

/// A point as the node whose cell holds it, and how far across that cell it is, from 0 to 1.
struct Place {
  std::int32_t node = 0;
  float east = 0;
  float north = 0;
};

namespace spline {
using Real = double;
constexpr Real real(double value) { return value; }
#define COLLUVIA_LAW constexpr
#include "particles/spline-inl.hpp"
#undef COLLUVIA_LAW
}  // namespace spline

constexpr std::array<double, 3> kernel_weights(double across) {
  const auto [before, own, after] = spline::shares_at(across, 0.5);
  return {before, own, after};
}

/// The square grid on which particles meet, from the terrain's south-west corner, with a margin all round.
///
/// It is staggered: thicknesses belong to the nodes at the cells' centres, and slopes and velocities to the
/// faces between them. A face has the index of the node to its west or south.
class Lattice {
 public:
  /// Nodes are worked on in strips of so many along a row, each named by its first node.
  static constexpr int strip = 16;
  static constexpr double most_nodes = 4e8;

  Lattice(const Terrain& terrain, double spacing);

  /// The spacing nearest to `wanted` that a terrain allows: closed edges must fall on faces.
  static double fitting_spacing(const Terrain& terrain, double wanted);

  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] int stride() const { return stride_; }
  /// From a node to the next one east (axis 0) or north (axis 1).
  [[nodiscard]] int step(int axis) const { return axis == 0 ? 1 : stride_; }
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(rows_ + 2 * margin_rows) * stride_;
  }
  [[nodiscard]] Cell extent() const { return {columns_, rows_}; }
  [[nodiscard]] Edges edges() const { return edges_; }

  [[nodiscard]] std::int32_t node_of(Cell cell) const {
    return (cell.row + margin_rows) * stride_ + cell.column + margin_columns;
  }
  [[nodiscard]] Cell cell_of(std::int32_t node) const {
    return {node % stride_ - margin_columns, node / stride_ - margin_rows};
  }
  [[nodiscard]] bool contains(Cell cell) const {
    return cell.column >= 0 && cell.row >= 0 && cell.column < columns_ && cell.row < rows_;
  }
  [[nodiscard]] Place place_of(Vec2 point) const;
  [[nodiscard]] Vec2 point_of(Place place) const {
    const Cell cell = cell_of(place.node);
    return Vec2{cell.column + double{place.east}, cell.row + double{place.north}} * spacing_;
  }
  [[nodiscard]] Vec2 centre_of(std::int32_t node) const { return point_of({node, 0.5F, 0.5F}); }

  /// Calls `visit(node, share)` for the nine nodes of a point's kernel.
  template <class Visit>
  void for_each_share(Place place, Visit visit) const {
    const std::array<double, 3> east = kernel_weights(place.east);
    const std::array<double, 3> north = kernel_weights(place.north);
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 3; ++column)
        visit(inner(place.node + (row - 1) * stride_ + column - 1), east[column] * north[row]);
    }
  }

  /// Beyond a closed edge, a ghost node stands for an inner one: its mirror image, or the one across the map.
  struct Ghost {
    std::int32_t ghost;
    std::int32_t inner;
  };
  [[nodiscard]] const std::vector<Ghost>& ghosts() const { return ghosts_; }
  [[nodiscard]] std::int32_t inner(std::int32_t node) const;
  /// The faces of this axis that lie in a wall.
  [[nodiscard]] const std::vector<std::int32_t>& walls(int axis) const { return walls_.at(axis); }

  template <class T>
  void fill_ghosts(Nodes<T>& field) const {
    for (const Ghost& pair : ghosts_) field[pair.ghost] = field[pair.inner];
  }
  /// For what passes through the faces of one axis, and is therefore zero in a wall.
  void fill_ghost_faces(Nodes<float>& field, int axis) const;

 private:
  static constexpr int margin_rows = 8;
  static constexpr int margin_columns = 2;

  double spacing_;
  int columns_;
  int rows_;
  int stride_;
  Edges edges_;
  std::vector<Ghost> ghosts_;
  std::array<std::vector<std::int32_t>, 2> walls_;
};

}  // namespace colluvia
