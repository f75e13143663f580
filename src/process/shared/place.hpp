#pragma once

#include "model/simulation.hpp"

namespace colluvia {

/// Where a `[[source]]` is. Each process declares these keys in its own words.
struct PlaceSettings {
  std::string name;
  Geometry at;
  double radius = 0;
  Geometry line;
  Geometry area;
  Geometry box;
  /// The scenario moves the source's places and rasters by this, before the process sees them.
  std::vector<double> offset;

  void declare_offset(Parameters& p);

  /// The one geometry that is given and its key, or none and the source's own `key`. Refuses several.
  [[nodiscard]] std::pair<const Geometry*, std::string> place(const std::string& key) const;
};

void require_on_terrain(const Terrain& terrain, Vec2 point, const std::string& key);

/// Refuses a source of which no `share` is on the terrain, and warns of one of which a part is not.
void check_share_on_terrain(const Terrain& terrain, const Bounds& bounds, double share,
                            const std::string& key, Warnings& warnings);

}  // namespace colluvia
