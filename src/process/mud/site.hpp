#pragma once

#include "core/mesh.hpp"
#include "particles/box_tree.hpp"
#include "terrain/terrain.hpp"

namespace colluvia::mud {

/// A triangle of a structure, with what a search for its nearest point needs.
struct Facet {
  std::array<Vec3, 3> corners;
  std::array<Vec3, 3> edges;   ///< each from its corner to the next
  std::array<Vec3, 3> inward;  ///< across each edge, in the facet's plane
  Vec3 normal;
  std::uint32_t structure = 0;
};

/// All that is solid: the ground, the structures, and the map's edges.
class Site {
 public:
  Site(const Terrain& ground, const std::vector<Mesh>& solids);

  /// Lowers the ground by a volume, spread over a square.
  void cut(Vec2 centre, double side, double volume);
  /// NaN far out in nodata.
  [[nodiscard]] SurfacePoint ground(Vec2 point) const;
  [[nodiscard]] bool in_structure(Vec3 point) const;
  [[nodiscard]] bool near_structure(Vec3 point, double within) const;
  /// Brings a point back from beyond a closed edge, and up to the ground.
  [[nodiscard]] Vec3 contained(Vec3 point) const;

  const Terrain& terrain;
  /// As `Terrain::nodes`, after the cuts, and NaN where the ground is not known.
  Grid<float> heights;
  std::vector<Facet> facets;
  BoxTree facet_tree;
  std::size_t structures;
  /// The offsets at which a particle is seen: none, and across periodic edges, where a tilted plane goes on.
  std::vector<Vec3> images{{}};

 private:
  std::array<Vec3, 2> periods_{};
};

/// Calls `visit(cell, share)` for the cells of a grid of that `pitch` that a square overlaps.
template <class Visit>
void for_each_overlapped(Vec2 centre, double side, Vec2 pitch, Visit visit) {
  const Vec2 low{(centre.x - side / 2) / pitch.x, (centre.y - side / 2) / pitch.y};
  const Vec2 high{low.x + side / pitch.x, low.y + side / pitch.y};
  const auto part = [](int index, double from, double to) {
    return (std::min(index + 1.0, to) - std::max<double>(index, from)) / (to - from);
  };
  for (auto row = static_cast<int>(std::floor(low.y)); row < high.y; ++row) {
    for (auto column = static_cast<int>(std::floor(low.x)); column < high.x; ++column) {
      const double share = part(row, low.y, high.y) * part(column, low.x, high.x);
      if (share > 1e-10) visit(Cell{column, row}, share);
    }
  }
}

}  // namespace colluvia::mud
