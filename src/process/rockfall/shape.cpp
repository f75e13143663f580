#include "process/rockfall/shape.hpp"

#include <algorithm>

namespace colluvia::rockfall {
namespace {

/// A scan's hull is within about 1 % of its size with this many.
constexpr std::size_t most_vertices = 64;

/// Spread evenly over the unit sphere, on a golden spiral.
std::vector<Vec3> directions(int count) {
  std::vector<Vec3> all;
  for (int i = 0; i < count; ++i) {
    const double z = 1 - (2 * i + 1.0) / count;
    const double angle = i * pi * (3 - std::sqrt(5.0));
    all.push_back({std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z});
  }
  return all;
}

/// Each point with every choice of signs.
std::vector<Vec3> mirrored(std::vector<Vec3> points) {
  for (const Vec3 flip : {Vec3{-1, 1, 1}, Vec3{1, -1, 1}, Vec3{1, 1, -1}}) {
    for (const Vec3 point : std::vector(points)) points.push_back(scaled(point, flip));
  }
  return points;
}

/// A prism of 24 sides with the area of the circle.
std::vector<Vec3> disc_points() {
  constexpr int sides = 24;
  const double radius = 0.5 * std::sqrt(2 * pi / sides / std::sin(2 * pi / sides));
  std::vector<Vec3> points;
  points.reserve(sides / 4);
  for (int i = 0; i < sides / 4; ++i) {
    points.push_back(
        {radius * std::cos((2 * i + 1) * pi / sides), radius * std::sin((2 * i + 1) * pi / sides), 0.5});
  }
  return mirrored(points);
}

/// Adds the faces of the hull, and its lean.
Shape faceted(Shape shape) {
  for (const auto& triangle : shape.hull.triangles) {
    const Vec3 area = area_normal(shape.hull, triangle);
    if (length(area) < 1e-9) continue;
    const Vec3 normal = normalized(area);
    if (std::ranges::any_of(shape.faces,
                            [&](const Shape::Face& face) { return dot(face.normal, normal) > 1 - 1e-9; }))
      continue;
    shape.faces.push_back({normal, dot(normal, shape.hull.vertices[triangle[0]])});
  }
  const std::vector<Vec3> all = directions(200);
  for (const Vec3 down : all) {
    const Vec3 touch =
        std::ranges::max(shape.hull.vertices, {}, [&](Vec3 vertex) { return dot(vertex, down); });
    shape.lean += (dot(touch, touch) / square(dot(touch, down)) - 1) / (2 * static_cast<double>(all.size()));
  }
  return shape;
}

Shape shape_of(const Solid& solid) {
  constexpr Vec3 alike{1, 1, 1};
  if (solid.mesh) return Shape::of(*solid.mesh, moments_of(*solid.mesh));
  if (solid.name == "box")
    return faceted({false, 1, alike / 12, 0, alike, convex_hull(mirrored({alike / 2}))});
  if (solid.name == "disc")
    return faceted({false, pi / 4, {1. / 16, 1. / 16, 1. / 12}, 0, {1, 1, 0.35}, convex_hull(disc_points())});
  if (solid.name == "eota") {
    return faceted({false, 17. / 24, alike * (21. / 340), 0, alike,
                    convex_hull(mirrored({{0.5, 0.25, 0.25}, {0.25, 0.5, 0.25}, {0.25, 0.25, 0.5}}))});
  }
  std::vector<Vec3> surface = directions(400);
  for (Vec3& point : surface) point = point / 2;
  const bool round = solid.name == "sphere";
  return {round,
          pi / 6,
          alike / 20,
          0,
          round ? alike : Vec3{1, 0.8, 0.6},
          simplified_hull(surface, most_vertices)};
}

}  // namespace

Shape Shape::of(const Solid& solid) {
  Shape shape = shape_of(solid);
  shape.solid = solid;
  return shape;
}

Shape Shape::of(const Mesh& mesh, const Moments& moments) {
  std::vector<Vec3> points;
  Vec3 low;
  Vec3 high;
  for (const Vec3 vertex : mesh.vertices) {
    const Vec3 own = points.emplace_back(moments.axes.to_body(vertex - moments.centroid));
    low = {std::min(low.x, own.x), std::min(low.y, own.y), std::min(low.z, own.z)};
    high = {std::max(high.x, own.x), std::max(high.y, own.y), std::max(high.z, own.z)};
  }
  const Vec3 shrink = reciprocal(high - low);
  for (Vec3& point : points) point = scaled(point, shrink);
  return faceted({false, moments.volume * shrink.x * shrink.y * shrink.z,
                  scaled(moments.spread, scaled(shrink, shrink)), 0, high - low,
                  simplified_hull(points, most_vertices)});
}

Vec3 Shape::gyration(Vec3 stretch) const {
  const Vec3 own = scaled(spread, scaled(stretch, stretch));
  return {own.y + own.z, own.x + own.z, own.x + own.y};
}

double Shape::reach(Vec3 stretch, Vec3 direction) const {
  const Vec3 own = scaled(direction, stretch);
  if (faces.empty()) return length(own) / 2;
  double most = 0;
  for (const Vec3 vertex : hull.vertices) most = std::max(most, dot(vertex, own));
  return most;
}

double Shape::outer_radius(Vec3 stretch) const {
  if (faces.empty()) return std::max({stretch.x, stretch.y, stretch.z}) / 2;
  double most = 0;
  for (const Vec3 vertex : hull.vertices) most = std::max(most, length(scaled(vertex, stretch)));
  return most;
}

std::vector<Vec3> Shape::corners(Vec3 stretch) const {
  std::vector<Vec3> all = hull.vertices;
  for (Vec3& vertex : all) vertex = scaled(vertex, stretch);
  return all;
}

}  // namespace colluvia::rockfall
