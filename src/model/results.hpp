#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry.hpp"
#include "core/grid.hpp"
#include "core/table.hpp"

namespace colluvia {

/// How a layer's values become colours, in the report and in QGIS.
enum class Scale : std::uint8_t { linear, logarithmic, classes };
enum class Palette : std::uint8_t { viridis, magma, blues, hazard, earth, glow, diverging, ember };

/// A result raster, declared once: its file, its metadata, its style and its line in the reference.
struct LayerInfo {
  std::string name;  ///< the file is name.tif
  std::string title;
  std::string unit;
  std::string description;
  Palette palette = Palette::viridis;
  Scale scale = Scale::linear;
  std::vector<std::string> classes{};  ///< labels of the values 1, 2, ... of a layer of classes
  bool featured = false;               ///< the report shows it large
  bool mapped = true;                  ///< the report shows it at all
  /// The report shows it as shaded relief, with contours of this interval if that is above 0.
  std::optional<double> relief{};
};

/// A layer is made when it is asked for, so that a large terrain's layers need not all be in memory at once.
struct Layer {
  LayerInfo info;
  std::function<Grid<float>()> make;
};

/// A result file that is no raster.
struct FileInfo {
  std::string name;
  std::string description;
  bool written = true;  ///< with the present settings
};

/// One number of `results` in summary.json.
struct Figure {
  std::string key;
  std::string label;
  double value = 0;
  std::string unit{};
  bool headline = false;  ///< opens the report and closes the run's output
};

/// Where the material is. Each entry is measured from the state, so that their sum is a check.
struct Budget {
  std::string unit;
  double initial = 0;
  double added = 0;
  double on_map = 0;
  double left_map = 0;
};

struct Curve {
  std::string label;
  std::vector<Vec2> points;
  bool joined = true;  ///< or else each point is a dot
};

struct Chart {
  std::string title;
  std::string caption;
  std::string x_label;
  std::string y_label;
  std::vector<Curve> curves;
};

/// Amounts by direction. The first sector is centred on north, and the others follow clockwise.
struct Rose {
  std::string title;
  std::string caption;
  std::string unit;
  std::array<double, 16> sectors{};
};

/// A small table: for a file if it names one, and otherwise for the report.
struct ResultTable {
  std::string title;
  std::string caption;
  Table table;
  std::string file{};
  bool featured = false;  ///< comes before the maps
};

/// A line in local metres, with its row in `Paths::attributes`.
struct Paths {
  std::string file;
  std::vector<Polyline> lines{};
  Table attributes{};
};

/// What the report draws on every map, in local metres. A line of one point is a marker.
struct Overlay {
  enum class Role : std::uint8_t { source, barrier, screen, forest, observed };
  Role role;
  std::string label;
  std::vector<Polyline> lines{};
  std::vector<Cell> cells{};
};

struct Results {
  std::vector<Layer> layers;
  std::vector<Figure> figures;
  std::vector<ResultTable> tables;
  std::vector<Chart> charts;
  std::vector<Rose> roses;
  std::vector<Overlay> overlays;
  Paths paths;
  Budget budget;
  std::uint64_t steps = 0;
  std::uint64_t particle_steps = 0;
  std::string device_name;  ///< of the OpenCL device, if one ran it
  /// For `work` in summary.json: how much each rank did, as "members_per_rank".
  std::map<std::string, std::vector<std::uint64_t>> per_rank;

  /// Throws std::out_of_range if there is none of that name.
  [[nodiscard]] const Layer& layer(const std::string& name) const;
  /// NaN if there is none.
  [[nodiscard]] double figure(const std::string& key) const;
};

}  // namespace colluvia
