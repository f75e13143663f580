#include "process/shared/barrier.hpp"

#include "terrain/coverage.hpp"

namespace colluvia {
namespace {

void add_line(const Terrain& terrain, const Polyline& line, std::uint32_t barrier, bool has_crest,
              std::vector<Panel>& panels) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec3 start = line[i - 1];
    const Vec3 run = line[i] - start;
    if (length(run.plan()) == 0) continue;
    const auto on_line = [&](Vec2 point) {
      return Vec3{point.x, point.y,
                  has_crest ? start.z + run.z * length(point - start.plan()) / length(run.plan()) : nodata};
    };
    for_each_piece(terrain.frame(), start.plan(), line[i].plan(), [&](Cell cell, Vec2 from, Vec2 to) {
      if (terrain.has(cell) && length(to - from) > 1e-9)
        panels.push_back({barrier, on_line(from), on_line(to)});
    });
  }
}

}  // namespace

void BarrierLine::declare(Parameters& p) {
  p.add("name", name, "Its row in barriers.csv").otherwise("its number");
  p.add("line", line, "Where it stands").accepts(as_lines).require();
  p.add("height", height, "Vertically over the ground")
      .in(Unit::length)
      .within(0, 1000)
      .otherwise("the line's own Z is the crest");
}

std::vector<Polyline> BarrierLine::lines() const {
  std::vector<Polyline> all;
  for (const Feature& feature : line.features)
    all.insert(all.end(), feature.lines.begin(), feature.lines.end());
  return all;
}

double distance_along(const Polyline& line, Vec2 point) {
  double along = 0;
  double nearest = HUGE_VAL;
  double found = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2 run = (line[i] - line[i - 1]).plan();
    const Vec2 offset = point - line[i - 1].plan();
    const double share = std::clamp(dot(offset, run) / std::max(dot(run, run), 1e-30), 0.0, 1.0);
    if (const double apart = length(offset - run * share); apart < nearest) {
      nearest = apart;
      found = along + share * length(run);
    }
    along += length(run);
  }
  return found;
}

void add_panels(const Terrain& terrain, const BarrierLine& barrier, std::uint32_t index, bool solid,
                std::vector<Panel>& panels) {
  const std::string key = fmt::format("barrier.{}", index);
  const bool has_crest = solid && !barrier.height;
  const std::size_t first = panels.size();
  for (const Polyline& line : barrier.lines()) add_line(terrain, line, index, has_crest, panels);
  const std::span own = std::span(panels).subspan(first);
  if (own.empty()) {
    refuse_key(key + ".line",
               "the line covers {}, which is outside the terrain or on nodata; the terrain covers {}",
               terrain.frame().describe(barrier.line.bounds), terrain.frame().describe_extent());
  }
  if (!has_crest) return;
  if (std::ranges::any_of(own, [](const Panel& panel) { return std::isnan(panel.from.z); }))
    refuse_key(key, "a barrier that holds anything needs a height, or a line whose Z is its crest");
  if (std::ranges::none_of(
          own, [&](const Panel& panel) { return panel.from.z > terrain.height(panel.from.plan()); })) {
    refuse_key(key + ".line", "the line's Z is the crest, and is nowhere above the ground; give a height");
  }
}

Mesh wall_of(const Terrain& terrain, const BarrierLine& barrier) {
  std::vector<Panel> panels;
  for (const Polyline& line : barrier.lines()) add_line(terrain, line, 0, !barrier.height, panels);
  Mesh wall;
  for (const Panel& panel : panels) {
    const auto first = static_cast<std::uint32_t>(wall.vertices.size());
    for (const Vec3 end : {panel.from, panel.to}) {
      const double ground = terrain.height(end.plan());
      wall.vertices.push_back({end.x, end.y, ground});
      wall.vertices.push_back({end.x, end.y, std::fmax(end.z, ground + barrier.height.value_or(0))});
    }
    wall.triangles.insert(wall.triangles.end(),
                          {{first, first + 2, first + 1}, {first + 1, first + 2, first + 3}});
  }
  return wall;
}

}  // namespace colluvia
