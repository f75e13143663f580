#pragma once

#include "io/files.hpp"
#include "io/terrain_reader.hpp"
#include "model/results.hpp"

namespace colluvia {

/// A mapped event: stop points, or an outline as polygons or a raster. Places are in local metres.
class Observation {
 public:
  /// A raster's outline is its cells that are not 0, as in a DEM of difference. If it states metres as its
  /// unit, as a run's own thickness does, it is those beyond `threshold`.
  Observation(const Path& file, const Placement& placement, double threshold, Warnings& warnings);

  [[nodiscard]] bool is_outline() const { return stops_.empty(); }
  /// The first figure is the overlap.
  [[nodiscard]] std::vector<Figure> against(const Grid<float>& layer, double threshold, Vec2 origin) const;
  /// The first figure is the Kolmogorov-Smirnov distance.
  [[nodiscard]] std::vector<Figure> against(std::span<const Vec2> stops, Vec2 origin) const;
  /// For the report's maps.
  [[nodiscard]] Overlay overlay() const;

 private:
  MapFrame frame_;
  std::vector<Vec2> stops_;
  Grid<float> cover_;
};

/// The largest gap between the cumulative distributions of two samples.
double kolmogorov_smirnov(std::vector<double> a, std::vector<double> b);

}  // namespace colluvia
