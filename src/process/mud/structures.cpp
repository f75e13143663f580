#include "process/mud/structures.hpp"

#include "core/strings.hpp"

namespace colluvia::mud {
namespace {

/// The ground at the nearest point of the map; NaN on nodata.
double ground_near(const Terrain& terrain, Vec2 point) {
  const Vec2 size = terrain.frame().size() * (1 - 1e-9);
  point = {std::clamp(point.x, 0.0, size.x), std::clamp(point.y, 0.0, size.y)};
  return terrain.has(point) ? terrain.height(point) : nodata;
}

/// The line with its crest as z, and with a point in every cell if the crest follows the ground.
Polyline crest_of(const Terrain& terrain, const Polyline& line, std::optional<double> height, double pitch) {
  Polyline crest;
  const auto add = [&](Vec3 point) {
    if (height) point.z = ground_near(terrain, point.plan()) + *height;
    if (std::isnan(point.z) || (!crest.empty() && crest.back().plan() == point.plan())) return;
    // A point in the middle of a straight, even run adds only triangles.
    if (crest.size() > 1 &&
        length(normalized(point - crest.back()) - normalized(crest.back() - crest[crest.size() - 2])) < 1e-4)
      crest.pop_back();
    crest.push_back(point);
  };
  add(line[0]);
  for (std::size_t i = 1; i < line.size(); ++i) {
    for_each_station({line[i - 1], line[i]}, pitch, length(terrain.frame().size()),
                     [&](Vec3 point, Vec2 /*run*/) { add(point); });
    add(line[i]);
  }
  return crest;
}

/// A wall with mitred joints under a crest, down to the level `base`.
void add_wall(Mesh& mesh, const Polyline& crest, double width, double base) {
  if (crest.size() < 2) return;
  const auto left_of = [&](std::size_t i) {
    const Vec2 run = (crest[i + 1] - crest[i]).plan();
    return Vec2{-run.y, run.x} / length(run);
  };
  const auto add_quad = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
    mesh.triangles.insert(mesh.triangles.end(), {{a, b, c}, {a, c, d}});
  };
  for (std::size_t i = 0; i < crest.size(); ++i) {
    const Vec2 before = left_of(i > 0 ? i - 1 : 0);
    const Vec2 after = left_of(std::min(i, crest.size() - 2));
    const Vec2 side = (before + after) * (width / 2 / std::max(0.25, 1 + dot(before, after)));
    const Vec2 left = crest[i].plan() + side;
    const Vec2 right = crest[i].plan() - side;
    const double foot = std::min(base, crest[i].z - width);
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), {{right.x, right.y, foot},
                                               {right.x, right.y, crest[i].z},
                                               {left.x, left.y, crest[i].z},
                                               {left.x, left.y, foot}});
    for (std::uint32_t k = 0; k < 4 && i > 0; ++k)
      add_quad(first - 4 + k, first + k, first + (k + 1) % 4, first - 4 + (k + 1) % 4);
    if (i == 0) add_quad(first, first + 1, first + 2, first + 3);
    if (i + 1 == crest.size()) add_quad(first + 3, first + 2, first + 1, first);
  }
}

Polyline longer_axis(const std::vector<Vec3>& points) {
  Polyline axis;
  double narrowest = HUGE_VAL;
  for (int angle = 0; angle < 180; ++angle) {
    const Vec2 along{std::cos(radians(angle)), std::sin(radians(angle))};
    Bounds extent;
    for (const Vec3& point : points) extent.include({dot(point.plan(), along), cross(along, point.plan())});
    if (extent.high.y - extent.low.y >= narrowest * (1 - 1e-9)) continue;
    narrowest = extent.high.y - extent.low.y;
    axis.clear();
    for (const double end : {extent.low.x, extent.high.x}) {
      const Vec2 point = along * end + Vec2{-along.y, along.x} * ((extent.low.y + extent.high.y) / 2);
      axis.push_back({point.x, point.y, nodata});
    }
  }
  return axis;
}

Mesh placed_mesh(const Terrain& terrain, const StructureSettings& structure, const std::string& key) {
  Mesh mesh = *structure.mesh.mesh;
  if (structure.at.given()) {
    const std::vector<Vec3>& points = structure.at.features[0].points;
    if (structure.at.features.size() != 1 || points.size() != 1) refuse_key(key + ".at", "needs one point");
    require_on_terrain(terrain, points[0].plan(), key + ".at");
    for (Vec3& vertex : mesh.vertices) vertex += {points[0].x, points[0].y, terrain.height(points[0].plan())};
    return mesh;
  }
  for (Vec3& vertex : mesh.vertices) {
    const Vec2 local = terrain.frame().to_local(vertex.plan());
    vertex = {local.x, local.y, vertex.z * terrain.frame().metres_per_unit};
  }
  return mesh;
}

Mesh solid_of(const Terrain& terrain, const StructureSettings& structure, const std::string& key,
              double base) {
  if (structure.box.given() == structure.mesh.given() ||
      structure.box.given() != structure.height.has_value() ||
      (structure.box.given() && structure.at.given()))
    refuse_key(key, "a structure is either a `box` with a `height`, or a `mesh`, which `at` may place");
  if (structure.mesh.given()) return placed_mesh(terrain, structure, key);
  const auto [low, high] = structure.box.bounds;
  const Vec2 centre = (low + high) / 2;
  require_on_terrain(terrain, centre, key + ".box");
  const double top = terrain.height(centre) + structure.height.value_or(0);
  Mesh mesh;
  add_wall(mesh, {{low.x, centre.y, top}, {high.x, centre.y, top}}, high.y - low.y, base);
  return mesh;
}

void check_standing(const Terrain& terrain, const Mesh& solid, const std::string& key, Warnings& warnings) {
  Bounds bounds;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const Vec3& vertex : solid.vertices) {
    bounds.include(vertex.plan());
    lowest = std::fmin(lowest, vertex.z - ground_near(terrain, vertex.plan()));
    highest = std::fmax(highest, vertex.z - ground_near(terrain, vertex.plan()));
  }
  if (!terrain.has((bounds.low + bounds.high) / 2)) {
    refuse_key(key, "covers {}, which is outside the terrain; that covers {}. Place a mesh with `at`",
               terrain.frame().describe(bounds), terrain.frame().describe_extent());
  }
  if (highest <= 0) refuse_key(key, "is nowhere above the ground; place a mesh with `at`");
  if (lowest > 0) warnings.add("{} floats at least {} m above the ground.", key, readable(lowest));
}

}  // namespace

Structures make_structures(const Terrain& terrain, Settings& settings, Warnings& warnings) {
  name_entries(settings.barriers, "barrier");
  name_entries(settings.structures, "structure");
  const double spacing = settings.model.spacing.value_or(1);
  float lowest = nodata;
  for (const float value : terrain.elevation().values()) lowest = std::fmin(lowest, value);
  const double base = lowest - 10 * spacing - terrain.frame().cell();

  Structures all;
  for (BarrierSettings& barrier : settings.barriers) {
    std::vector<Panel> checked;
    add_panels(terrain, barrier, static_cast<std::uint32_t>(all.gates.size()), true, checked);
    const double width = barrier.width.emplace(barrier.width.value_or(2 * spacing));
    if (width < 1.499 * spacing)
      warnings.add(
          "{} is thinner than 1.5 spacings: it holds the mud, but its force is unreliable once both sides "
          "are wet.",
          barrier.name);
    Mesh& solid = all.solids.emplace_back();
    for (const Polyline& line : barrier.lines())
      add_wall(solid, crest_of(terrain, line, barrier.height, std::max(terrain.frame().cell(), 2 * width)),
               width, base);
    all.gates.push_back({barrier.name, barrier.line, barrier.height});
  }
  for (const StructureSettings& structure : settings.structures) {
    const std::string key = fmt::format("structure.{}", all.gates.size() - settings.barriers.size());
    if (std::ranges::count(all.gates, structure.name, &BarrierLine::name) > 0)
      refuse_key(key + ".name", "a barrier is called \"{}\" too", structure.name);
    const Mesh& solid = all.solids.emplace_back(solid_of(terrain, structure, key, base));
    check_standing(terrain, solid, key, warnings);
    BarrierLine& gate = all.gates.emplace_back(BarrierLine{structure.name, {}, structure.height});
    const Polyline& axis = gate.line.features.emplace_back().lines.emplace_back(longer_axis(solid.vertices));
    if (!gate.height)
      gate.height = std::ranges::max(solid.vertices, {}, &Vec3::z).z -
                    ground_near(terrain, (axis[0] + axis[1]).plan() / 2);
  }
  return all;
}

}  // namespace colluvia::mud
