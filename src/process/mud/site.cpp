#include "process/mud/site.hpp"

namespace colluvia::mud {

Site::Site(const Terrain& ground, const std::vector<Mesh>& solids)
    : terrain(ground), heights(ground.nodes()), structures(solids.size()) {
  heights.for_each_cell([&](Cell node) {
    const Cell cell = node + Cell{-1, -1};
    if (!terrain.has(cell) &&
        std::ranges::none_of(all_neighbours, [&](Cell step) { return terrain.has(cell + step); }))
      heights[node] = nodata;
  });
  std::vector<Box> boxes;
  for (std::uint32_t index = 0; index < solids.size(); ++index) {
    for (const auto& triangle : solids[index].triangles) {
      const Vec3 area = area_normal(solids[index], triangle);
      if (!(length(area) > 0)) continue;
      Facet& facet = facets.emplace_back(Facet{{}, {}, {}, normalized(area), index});
      Box& box = boxes.emplace_back();
      for (std::size_t k = 0; k < 3; ++k) {
        facet.corners[k] = solids[index].vertices[triangle[k]];
        facet.edges[k] = solids[index].vertices[triangle[(k + 1) % 3]] - facet.corners[k];
        facet.inward[k] = cross(facet.normal, normalized(facet.edges[k]));
        box.include(facet.corners[k]);
      }
    }
  }
  facet_tree = BoxTree(boxes);
  if (terrain.edges() != Edges::periodic) return;
  const Vec2 size = terrain.frame().size();
  periods_ = {Vec3{size.x, 0, terrain.height({size.x, size.y / 2}) - terrain.height({0, size.y / 2})},
              Vec3{0, size.y, terrain.height({size.x / 2, size.y}) - terrain.height({size.x / 2, 0})}};
  for (const Cell step : all_neighbours) images.push_back(periods_[0] * step.column + periods_[1] * step.row);
}

void Site::cut(Vec2 centre, double side, double volume) {
  const double cell = terrain.frame().cell();
  for_each_overlapped(centre, side, {cell, cell}, [&](Cell at, double share) {
    if (terrain.has(at)) heights[at + Cell{1, 1}] -= static_cast<float>(share * volume / square(cell));
  });
}

SurfacePoint Site::ground(Vec2 point) const {
  return surface_at(heights, terrain.patch_at(point), terrain.frame().cell());
}

// A ray straight up leaves a solid once more than it enters one. It starts a hair aside, to miss the edges.
bool Site::in_structure(Vec3 point) const {
  point += {1.234e-7, 2.718e-7, 0};
  int leaves = 0;
  facet_tree.for_each_overlap({point, {point.x, point.y, HUGE_VAL}}, [&](std::uint32_t index) {
    const Facet& facet = facets[index];
    const auto side = [&](std::size_t k) {
      return cross(facet.edges[k].plan(), (point - facet.corners[k]).plan()) * facet.normal.z;
    };
    if (side(0) > 0 && side(1) > 0 && side(2) > 0 &&
        dot(facet.corners[0] - point, facet.normal) * facet.normal.z > 0)
      leaves += facet.normal.z > 0 ? 1 : -1;
  });
  return leaves > 0;
}

bool Site::near_structure(Vec3 point, double within) const {
  bool found = false;
  facet_tree.for_each_overlap(Box{point, point}.grown(within), [&](std::uint32_t index) {
    found = found || std::abs(dot(point - facets[index].corners[0], facets[index].normal)) < within;
  });
  return found;
}

Vec3 Site::contained(Vec3 point) const {
  const Vec2 size = terrain.frame().size();
  if (terrain.edges() == Edges::periodic)
    point -= periods_[0] * std::floor(point.x / size.x) + periods_[1] * std::floor(point.y / size.y);
  if (terrain.edges() != Edges::open)
    point = {std::clamp(point.x, 0.0, size.x * (1 - 1e-12)), std::clamp(point.y, 0.0, size.y * (1 - 1e-12)),
             point.z};
  point.z = std::fmax(point.z, ground(point.plan()).height);
  return point;
}

}  // namespace colluvia::mud
