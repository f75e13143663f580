#include "study/observation.hpp"

#include "core/strings.hpp"
#include "io/layer_reader.hpp"
#include "io/vectors.hpp"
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

Field::Raster changed_cells(Grid<float> values, double least, const Path& file, Warnings& warnings) {
  const auto below = std::ranges::count_if(values.values(), [&](float value) { return value < -least; });
  if (below > 0)
    warnings.add("{}: its {} cells below 0 are taken for erosion, and count as reached.",
                 file.filename().string(), below);
  for (float& value : values.values()) value = std::abs(value) > least ? 1 : 0;
  return std::make_shared<const Grid<float>>(std::move(values));
}

}  // namespace

Observation::Observation(const Path& file, const Placement& placement, double threshold, Warnings& warnings)
    : frame_(placement.terrain->frame()) {
  const std::string extension = lower(file.extension().string());
  unsigned forms = extension == ".csv" || extension == ".tsv" || extension == ".txt" ? as_points : as_area;
  if (is_vector_file(file)) forms = as_points | as_area;
  Geometry geometry = read_geometry({file}, forms, placement, warnings);
  if (geometry.mask)
    geometry.mask = changed_cells(*geometry.mask, read_raster(file, warnings).unit == "m" ? threshold : 0,
                                  file, warnings);
  if (geometry.mask || !geometry.features.front().polygons.empty()) {
    cover_ = covered_shares(frame_, geometry);
    if (std::ranges::none_of(cover_.values(), [](float share) { return share > 0.5; }))
      refuse("the observed outline covers no cell of the result, which covers {}", frame_.describe_extent());
    return;
  }
  for (const Feature& feature : geometry.features) {
    for (const Vec3& point : feature.points) stops_.push_back(point.plan());
  }
  if (std::ranges::none_of(stops_, [&](Vec2 stop) { return placement.terrain->has(stop); })) {
    refuse("{}: no point is on the terrain: they cover {}, and the terrain {}", file.string(),
           frame_.describe(geometry.bounds), frame_.describe_extent());
  }
}

std::vector<Figure> Observation::against(const Grid<float>& layer, double threshold, Vec2 origin) const {
  double both = 0;
  std::array<double, 2> cells{};
  std::array<double, 2> reach{};
  layer.for_each_cell([&](Cell cell) {
    const std::array inside{layer[cell] > threshold, cover_[cell] > 0.5};
    both += inside[0] && inside[1] ? 1 : 0;
    for (std::size_t side = 0; side < 2; ++side) {
      if (!inside[side]) continue;
      cells[side] += 1;
      reach[side] = std::max(reach[side], length(frame_.centre_of(cell) - origin));
    }
  });
  const double area = square(frame_.cell());
  return {{"overlap", "Overlap (Jaccard)", both / (cells[0] + cells[1] - both)},
          {"observed_covered", "Share of the observed area that was reached", both / cells[1]},
          {"simulated_area", "Area, simulated", cells[0] * area, "m²"},
          {"observed_area", "Area, observed", cells[1] * area, "m²"},
          {"simulated_runout_max", "Longest run-out, simulated", reach[0], "m"},
          {"observed_runout_max", "Longest run-out, observed", reach[1], "m"}};
}

std::vector<Figure> Observation::against(std::span<const Vec2> stops, Vec2 origin) const {
  Scatter simulated;
  Scatter mapped;
  for (const Vec2 stop : stops) simulated.add(stop - origin);
  for (const Vec2 stop : stops_) mapped.add(stop - origin);
  std::vector<Figure> figures{{"ks_distance", "Kolmogorov-Smirnov distance of the run-out",
                               kolmogorov_smirnov(simulated.runouts, mapped.runouts)}};
  simulated.report(figures, "simulated");
  mapped.report(figures, "observed");
  return figures;
}

// An outline runs along the sides of its cells.
Overlay Observation::overlay() const {
  Overlay overlay{Overlay::Role::observed, "Observed"};
  for (std::size_t k = 0; k < stops_.size(); k += 1 + stops_.size() / 500)
    overlay.lines.push_back({{stops_[k].x, stops_[k].y, nodata}});
  const auto inside = [&](Cell cell) { return cover_.contains(cell) && cover_[cell] > 0.5; };
  cover_.for_each_cell([&](Cell cell) {
    for (const Cell side : side_neighbours) {
      if (!inside(cell) || inside(cell + side)) continue;
      const Vec2 out = Vec2{1.0 * side.column, 1.0 * side.row} * (frame_.cell() / 2);
      const Vec2 middle = frame_.centre_of(cell) + out;
      overlay.lines.push_back(
          {{middle.x - out.y, middle.y + out.x, nodata}, {middle.x + out.y, middle.y - out.x, nodata}});
    }
  });
  return overlay;
}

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

}  // namespace colluvia
