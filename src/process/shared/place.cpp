#include "process/shared/place.hpp"

namespace colluvia {

void PlaceSettings::declare_offset(Parameters& p) {
  p.add("offset", offset, "Moves the source east and north, a raster by whole cells. Either may be uncertain")
      .in(Unit::length)
      .within(-1e6, 1e6)
      .of_length(2);
}

std::pair<const Geometry*, std::string> PlaceSettings::place(const std::string& key) const {
  std::pair<const Geometry*, std::string> found{nullptr, key};
  for (const auto& [geometry, word] : {std::pair{&at, ".at"}, std::pair{&line, ".line"},
                                       std::pair{&area, ".area"}, std::pair{&box, ".box"}}) {
    if (!geometry->given()) continue;
    if (found.first != nullptr) refuse_key(key + word, "a source takes only one of at, line, area and box");
    found = {geometry, key + word};
  }
  if (radius > 0 && !at.given()) refuse_key(key + ".radius", "a radius goes with `at`");
  return found;
}

void require_on_terrain(const Terrain& terrain, Vec2 point, const std::string& key) {
  if (terrain.has(point)) return;
  const MapFrame& frame = terrain.frame();
  const bool inside = terrain.elevation().contains(frame.cell_at(point));
  const Vec2 map = frame.to_map(point);
  refuse_key(key, "the point at {} is {} the terrain, which covers {}{}", frame.describe({point, point}),
             inside ? "on a nodata cell of" : "outside", frame.describe_extent(),
             !inside && terrain.has(frame.to_local({map.y, map.x})) ? "; are x and y swapped?" : "");
}

void check_share_on_terrain(const Terrain& terrain, const Bounds& bounds, double share,
                            const std::string& key, Warnings& warnings) {
  if (share == 0) {
    refuse_key(key, "the source covers {}, which is outside the terrain or on nodata; the terrain covers {}",
               terrain.frame().describe(bounds), terrain.frame().describe_extent());
  }
  if (share < 0.999) {
    warnings.add("{}: {:.1f} % of the source is outside the terrain or on nodata, and releases nothing.", key,
                 100 * (1 - share));
  }
}

}  // namespace colluvia
