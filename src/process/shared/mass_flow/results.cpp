// The maps and figures that a flow has beside those of every sheet.

#include "core/strings.hpp"
#include "process/shared/mass_flow/simulation.hpp"

namespace colluvia::mass_flow {
namespace {

float value_at(const Patchwork& map, Cell cell) {
  const Cell own{cell.column - map.south_west.column, cell.row - map.south_west.row};
  return map.values.contains(own) ? std::fmax(map.values[own], 0.F) : 0;
}

std::size_t class_of(double value, const std::vector<double>& limits) {
  return 1 + static_cast<std::size_t>(std::ranges::upper_bound(limits, value) - limits.begin());
}

std::vector<std::string> class_labels(const OutputSettings& output) {
  const std::array kinds{std::tuple{&output.intensity_classes, 1e3, "kPa"},
                         std::tuple{&output.thickness_classes, 1.0, "m"},
                         std::tuple{&output.speed_classes, 1.0, "m/s"}};
  std::vector<std::string> labels{"weaker"};
  for (std::size_t k = 0;; ++k) {
    std::vector<std::string> parts;
    for (const auto& [limits, factor, unit] : kinds) {
      if (k < limits->size()) parts.push_back(fmt::format("{} {}", readable((*limits)[k] / factor), unit));
    }
    if (parts.empty()) return labels;
    if (k == 0) labels[0] = "under " + join(parts, " and ");
    labels.push_back("over " + join(parts, " or "));
  }
}

std::vector<LayerInfo> flow_layers(const OutputSettings& output) {
  const std::vector<std::string> labels = class_labels(output);
  return {{.name = "peak_pressure",
           .title = "Peak pressure",
           .unit = "kPa",
           .description = "Density times the peak speed squared",
           .palette = Palette::magma,
           .featured = true},
          {.name = "intensity",
           .title = "Intensity",
           .unit = "class",
           .description = "Where the peak thickness is above the threshold, from 1 up: " + join(labels, "; "),
           .palette = Palette::hazard,
           .scale = Scale::classes,
           .classes = labels,
           .featured = true},
          {.name = "erosion",
           .title = "Erosion",
           .unit = "m",
           .description = "Depth that the flow picked up, measured normal to the slope",
           .palette = Palette::magma}};
}

}  // namespace

std::vector<LayerInfo> all_layers(const OutputSettings& output) {
  std::vector<LayerInfo> layers = sheet_layers(Measured::normal);
  std::ranges::move(flow_layers(output), std::back_inserter(layers));
  return layers;
}

void MassFlowSimulation::add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const {
  frame.layers.push_back(layer({"speed", "Speed", "m/s", ""}, [this, maps] {
    return maps->painter.mean([&](std::int32_t node) { return speed_at(node); },
                              [&](std::int32_t node) { return sheet_.thickness[node]; }, maps->thickness);
  }));
}

void MassFlowSimulation::add_layers(Results& results, const std::shared_ptr<const Maps>& maps) const {
  const std::vector<LayerInfo> infos = flow_layers(settings_.output);
  const double density = settings_.material.density.value_or(0);
  const auto where_reached = [maps](auto value) {
    Patchwork map = maps->peak_thickness;
    map.values.for_each_cell([&](Cell cell) {
      if (!std::isnan(map.values[cell])) map.values[cell] = static_cast<float>(value(cell));
    });
    return map;
  };
  const auto speed = [maps](Cell cell) { return std::fmax(maps->peak_speed.values[cell], 0.0); };
  results.layers.push_back(layer(infos[0], [=] {
    return where_reached([&](Cell cell) { return density * square(speed(cell)) / 1e3; });
  }));
  results.layers.push_back(layer(infos[1], [=, &output = settings_.output] {
    return where_reached([&](Cell cell) -> double {
      const double thickness = maps->peak_thickness.values[cell];
      if (thickness <= output.threshold) return nodata;
      return static_cast<double>(std::max({class_of(density * square(speed(cell)), output.intensity_classes),
                                           class_of(thickness, output.thickness_classes),
                                           class_of(speed(cell), output.speed_classes)}));
    });
  }));
  results.layers.push_back(layer(infos[2], [=, this] {
    const Patchwork taken = maps->painter.thickness([&](std::int32_t node) { return eroded()[node]; });
    return where_reached([&](Cell cell) {
      return taken.values[cell] > 0
                 ? taken.values[cell] / sheet_.terrain.surface_ratio(taken.south_west + cell)
                 : 0;
    });
  }));
  results.layers.back().info.mapped = settings_.entrainment.depth.given();

  Layer& surface =
      *std::ranges::find(results.layers, "surface", [](const Layer& layer) { return layer.info.name; });
  surface.make = [this, maps, covered = surface.make] {
    Grid<float> heights = covered();
    const Patchwork sunk = maps->painter.thickness([&](std::int32_t node) { return lowered()[node]; });
    sunk.values.for_each_cell([&](Cell cell) { heights[sunk.south_west + cell] -= sunk.values[cell]; });
    return heights;
  };
}

// The run-out is that of the footprint's furthest cell, each taken to its nearest point of the line.
void MassFlowSimulation::add_profile(Results& results, const Maps& maps) const {
  const MapFrame& frame = sheet_.terrain.frame();
  const Polyline line = BarrierLine{"", settings_.output.profile, {}}.lines().front();
  Curve ground{"terrain", {}};
  Curve peak{"peak", {}};
  Curve last{"at the end", {}};
  Curve speed{"peak speed", {}};
  double along = 0;
  for_each_station(line, frame.cell(), length(frame.size()), [&](Vec3 point, Vec2 run) {
    const double distance = (along += length(run)) - length(run) / 2;
    const Cell cell = frame.cell_at(point.plan());
    if (!sheet_.terrain.has(cell)) return;
    ground.points.push_back({distance, sheet_.terrain.height(point.plan())});
    peak.points.push_back({distance, value_at(maps.peak_thickness, cell)});
    last.points.push_back({distance, value_at(maps.thickness, cell)});
    speed.points.push_back({distance, value_at(maps.peak_speed, cell)});
  });
  double runout = 0;
  maps.peak_thickness.values.for_each_cell([&](Cell cell) {
    if (maps.peak_thickness.values[cell] > settings_.output.threshold)
      runout = std::max(runout, distance_along(line, frame.centre_of(maps.peak_thickness.south_west + cell)));
  });
  results.figures.push_back({"runout_profile", "Run-out along the profile", runout, "m"});
  results.overlays.push_back({Overlay::Role::screen, "Profile", {line}});
  const char* axis = "distance along the profile (m)";
  results.charts.push_back({"Profile: terrain", "", axis, "elevation (m)", {ground}});
  results.charts.push_back({"Profile: thickness", "", axis, "thickness (m)", {peak, last}});
  results.charts.push_back({"Profile: peak speed", "", axis, "speed (m/s)", {speed}});
}

void MassFlowSimulation::add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                                        Warnings& warnings) {
  add_layers(results, maps);
  const double entrained = sheet_.volume_of(eroded());
  results.budget.added += entrained;
  results.figures.push_back({"entrained_volume", "Volume entrained", entrained, "m³"});
  if (settings_.output.profile.given()) add_profile(results, *maps);
  gauges_.report(results);
  Overlay forest{Overlay::Role::forest, "Forest"};
  for (const Feature& feature : settings_.forest.area.features) {
    for (const Polygon& polygon : feature.polygons) {
      for (const Polyline& ring : polygon.rings) forest.lines.emplace_back(ring).push_back(ring.front());
    }
  }
  if (!forest.lines.empty()) results.overlays.push_back(std::move(forest));
  if (setting_.duration && time_ >= *setting_.duration && settled() < 0.5)
    warnings.add("The flow was still moving when the run ended at {}: it goes further than shown.",
                 readable_time(time_));
}

}  // namespace colluvia::mass_flow
