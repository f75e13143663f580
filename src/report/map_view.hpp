#pragma once

#include "model/results.hpp"
#include "terrain/terrain.hpp"

namespace colluvia {

/// Empty for a plain number or a class.
std::string shown_unit(const std::string& unit);
/// Puts a layer of seconds into the unit in which people would give them. It leaves any other as it is.
void to_longer_times(LayerInfo& info, Grid<float>& values);

/// The part of the terrain that the report's maps show, and how to draw things on it.
/// Every picture covers the same window, which SVG addresses in units of a thousandth of its width.
class MapView {
 public:
  /// Frames the cells where `reached` has a value, with a margin.
  MapView(const Terrain& terrain, const Grid<float>& reached);

  /// SVG definitions that all maps share: the hillshade with contours, and what lies over the layers.
  [[nodiscard]] std::string shared(const Results& results) const;

  /// A map of one layer, with its legend.
  [[nodiscard]] std::string figure(const LayerInfo& info, const Grid<float>& values) const;
  /// A map of the sampled paths.
  [[nodiscard]] std::string figure(const Paths& paths) const;
  /// What the overlays' marks mean.
  [[nodiscard]] std::string key(const std::vector<Overlay>& overlays) const;

  [[nodiscard]] bool is_wide() const { return height() < 450; }
  /// In local metres. It may reach beyond the terrain.
  [[nodiscard]] Bounds window() const;

 private:
  [[nodiscard]] double height() const { return 1000.0 * rows_ / columns_; }
  [[nodiscard]] double metres_per_unit() const { return columns_ * terrain_.frame().cell() / 1000; }
  [[nodiscard]] std::string coloured(const LayerInfo& info, const Grid<float>& values) const;
  [[nodiscard]] std::string relief(const LayerInfo& info, const Grid<float>& heights, double contours) const;
  [[nodiscard]] Vec2 to_svg(Vec2 local) const;
  [[nodiscard]] std::string path_data(const Polyline& line) const;
  [[nodiscard]] std::string image(const char* type, std::string_view bytes, const char* attributes) const;
  [[nodiscard]] std::string frame(const std::string& label, const std::string& content) const;
  [[nodiscard]] std::string marks(const Overlay& overlay) const;
  [[nodiscard]] std::string furniture() const;

  const Terrain& terrain_;
  Cell south_west_;
  int columns_ = 0;
  int rows_ = 0;
  int stride_ = 1;  ///< cells per pixel of a layer's picture; divides `columns_` and `rows_`
  double contour_interval_ = 1;
};

}  // namespace colluvia
