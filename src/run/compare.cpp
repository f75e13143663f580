#include "run/compare.hpp"

#include <fstream>

#include "core/strings.hpp"
#include "io/crs.hpp"
#include "io/layer_reader.hpp"
#include "io/vectors.hpp"
#include "process/registry.hpp"
#include "run/summary.hpp"
#include "terrain/coverage.hpp"

namespace colluvia {
namespace {

/// Distances and directions of stop points from their origin.
struct Scatter {
  std::vector<double> runouts;
  std::vector<double> azimuths;
  Vec2 heading;

  void add(Vec2 offset) {
    runouts.push_back(length(offset));
    if (runouts.back() == 0) return;
    azimuths.push_back(std::atan2(offset.x, offset.y));
    heading = heading + offset / runouts.back();
  }
  [[nodiscard]] double mean_azimuth() const { return std::atan2(heading.x, heading.y); }
  [[nodiscard]] double azimuth_spread() const {
    double sum = 0;
    for (const double azimuth : azimuths) sum += square(std::remainder(azimuth - mean_azimuth(), 2 * pi));
    return std::sqrt(sum / std::max(1.0, static_cast<double>(azimuths.size())));
  }

  void report(std::vector<Figure>& figures, const std::string& side) {
    std::ranges::sort(runouts);
    const std::size_t count = runouts.size();
    figures.insert(figures.end(), {{side + "_stops", "Stops, " + side, static_cast<double>(count)},
                                   {side + "_runout_median", "Median run-out, " + side,
                                    (runouts[(count - 1) / 2] + runouts[count / 2]) / 2, "m"},
                                   {side + "_runout_max", "Longest run-out, " + side, runouts.back(), "m"},
                                   {side + "_azimuth", "Mean azimuth, " + side,
                                    std::fmod(degrees(mean_azimuth()) + 360, 360), "degrees"},
                                   {side + "_azimuth_spread", "Azimuth spread, " + side,
                                    degrees(azimuth_spread()), "degrees"}});
  }
};

/// stops.csv is our own and can be huge, so it is read line by line.
Scatter simulated_stops(const Path& file, const MapFrame& frame, Vec2 origin, Warnings& warnings) {
  require_file(file);
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  Scatter scatter;
  std::size_t unfinished = 0;
  for (std::size_t number = 2; std::getline(stream, line); ++number) {
    const std::vector<std::string_view> cells = split(trim(line), ',');
    const std::optional<double> x = cells.size() >= 10 ? parse_number(cells[3]) : std::nullopt;
    const std::optional<double> y = cells.size() >= 10 ? parse_number(cells[4]) : std::nullopt;
    if (!x || !y) refuse("{}:{}: is not a row as Colluvia writes them", file.string(), number);
    if (cells[9] == "fractured") continue;
    unfinished += cells[9] == "left_map" || cells[9] == "time_limit" ? 1 : 0;
    scatter.add(frame.to_local({*x, *y}) - origin);
  }
  if (scatter.runouts.empty()) refuse("{}: has no stops", file.string());
  if (unfinished > 0)
    warnings.add("{} simulated blocks had not stopped; they count where they were last.", unfinished);
  return scatter;
}

std::vector<Figure> compare_stops(Scatter simulated, const Geometry& observed, Vec2 origin) {
  Scatter mapped;
  for (const Feature& feature : observed.features) {
    for (const Vec3& point : feature.points) mapped.add(point.plan() - origin);
  }
  std::vector<Figure> figures{{"ks_distance", "Kolmogorov-Smirnov distance of the run-out",
                               kolmogorov_smirnov(simulated.runouts, mapped.runouts)}};
  simulated.report(figures, "simulated");
  mapped.report(figures, "observed");
  return figures;
}

std::vector<Figure> compare_outline(const Grid<float>& layer, double threshold, const Geometry& observed,
                                    const MapFrame& frame, Vec2 origin) {
  const Grid<float> cover = covered_shares(frame, observed);
  double both = 0;
  std::array<double, 2> cells{};
  std::array<double, 2> reach{};
  layer.for_each_cell([&](Cell cell) {
    const std::array inside{layer[cell] > threshold, cover[cell] > 0.5};
    both += inside[0] && inside[1] ? 1 : 0;
    for (std::size_t side = 0; side < 2; ++side) {
      if (!inside[side]) continue;
      cells[side] += 1;
      reach[side] = std::max(reach[side], length(frame.centre_of(cell) - origin));
    }
  });
  if (cells[1] == 0)
    refuse("the observed outline covers no cell of the result, which covers {}", frame.describe_extent());
  const double area = square(frame.cell());
  return {{"overlap", "Overlap (Jaccard)", both / (cells[0] + cells[1] - both)},
          {"observed_covered", "Share of the observed area that was reached", both / cells[1]},
          {"simulated_area", "Area, simulated", cells[0] * area, "m²"},
          {"observed_area", "Area, observed", cells[1] * area, "m²"},
          {"simulated_runout_max", "Longest run-out, simulated", reach[0], "m"},
          {"observed_runout_max", "Longest run-out, observed", reach[1], "m"}};
}

}  // namespace

double kolmogorov_smirnov(std::vector<double> a, std::vector<double> b) {
  std::ranges::sort(a);
  std::ranges::sort(b);
  const auto share_up_to = [](const std::vector<double>& sample, double value) {
    return static_cast<double>(std::ranges::upper_bound(sample, value) - sample.begin()) /
           static_cast<double>(sample.size());
  };
  double distance = 0;
  for (const std::vector<double>* sample : {&a, &b}) {
    for (const double value : *sample)
      distance = std::max(distance, std::abs(share_up_to(a, value) - share_up_to(b, value)));
  }
  return distance;
}

std::vector<Figure> compare(const Path& result, const Path& observed, const CompareOptions& options,
                            Warnings& warnings) {
  StoredSummary summary = read_summary(result);
  if (make_process(summary.process)->footprint().layer.empty())
    refuse("{}: a result of {} has no map to compare", result.string(), summary.process);
  TerrainSettings settings;
  settings.dem.path = result / "terrain.tif";
  settings.fill_holes = 0;
  Placement placement = load_terrain(settings, warnings);
  if (!summary.input_crs.empty()) placement.input_crs = summary.input_crs;
  const MapFrame& frame = placement.terrain->frame();
  Vec2 origin = frame.to_local({summary.results["origin_x"], summary.results["origin_y"]});
  if (options.origin)
    origin =
        place_features({{{{options.origin->x, options.origin->y}}, {}, {}, {}}}, "", placement).bounds.low;

  const std::string extension = lower(observed.extension().string());
  unsigned forms = extension == ".csv" || extension == ".tsv" || extension == ".txt" ? as_points : as_area;
  if (is_vector_file(observed)) forms = as_points | as_area;
  const Geometry geometry = read_geometry({observed}, forms, placement, warnings);
  if (geometry.mask || !geometry.features.front().polygons.empty()) {
    const Footprint footprint = make_process(summary.process)->footprint();
    return compare_outline(read_raster(result / (footprint.layer + ".tif"), warnings).values,
                           options.threshold.value_or(footprint.threshold), geometry, frame, origin);
  }
  const auto on_terrain = [&](const Feature& feature) {
    return !feature.points.empty() && placement.terrain->has(feature.points[0].plan());
  };
  if (std::ranges::none_of(geometry.features, on_terrain)) {
    refuse("{}: no point is on the terrain: they cover {}, and the terrain {}", observed.string(),
           frame.describe(geometry.bounds), frame.describe_extent());
  }
  return compare_stops(simulated_stops(result / "stops.csv", frame, origin, warnings), geometry, origin);
}

}  // namespace colluvia
