// The maps and figures of a sheet's run.

#include "core/strings.hpp"
#include "process/shared/sheet_simulation.hpp"

namespace colluvia {
namespace {

double largest(const Patchwork& map) {
  float most = 0;
  for (const float value : map.values.values()) most = std::fmax(most, value);
  return most;
}

}  // namespace

std::vector<LayerInfo> sheet_layers(Measured measured) {
  const std::string way =
      measured == Measured::vertical ? ", measured vertically" : ", measured normal to the slope";
  return {{.name = "thickness",
           .title = "Final thickness",
           .unit = "m",
           .description = "Thickness at the end, with what is frozen or at rest" + way,
           .palette = Palette::blues,
           .featured = true},
          {.name = "peak_thickness",
           .title = "Peak thickness",
           .unit = "m",
           .description = "Greatest thickness at any time" + way,
           .palette = Palette::blues,
           .featured = true},
          {.name = "peak_speed",
           .title = "Peak speed",
           .unit = "m/s",
           .description = "Highest speed, averaged over the depth",
           .palette = Palette::magma,
           .featured = true},
          {.name = "arrival_time",
           .title = "Arrival time",
           .unit = "s",
           .description = "When the material first came",
           .featured = true},
          {.name = "surface",
           .title = "New surface",
           .unit = "m",
           .description = "Elevation of the terrain and what lies on it at the end",
           .palette = Palette::earth,
           .mapped = false}};
}

std::shared_ptr<const SheetSimulation::Maps> SheetSimulation::paint() const {
  const Painter painter(sheet_, sharp_);
  Patchwork thickness;
  Patchwork peak;
  parallel_for(2, [&](std::size_t k) {
    if (k == 0) thickness = painter.thickness([&](std::int32_t node) { return cover(node); });
    if (k == 1) peak = painter.thickness([&](std::int32_t node) { return peaks_.thickness[node]; });
  });
  peak.values.for_each_cell([&](Cell cell) {
    const Cell at = peak.south_west + cell;
    const bool reached = std::max(peak.values[cell], thickness.values[cell]) > 0;
    const auto ratio =
        static_cast<float>(reached && measured_ == Measured::normal ? sheet_.terrain.surface_ratio(at) : 1);
    peak.values[cell] = reached ? std::max(peak.values[cell], thickness.values[cell]) / ratio : nodata;
    thickness.values[cell] = reached ? thickness.values[cell] / ratio : nodata;
  });
  Patchwork speed = painter.mean([&](std::int32_t node) { return peaks_.speed[node]; },
                                 [&](std::int32_t node) { return peaks_.thickness[node]; }, peak);
  return std::make_shared<const Maps>(Maps{painter, std::move(thickness), std::move(peak), std::move(speed)});
}

Layer SheetSimulation::layer(LayerInfo info, std::function<Patchwork()> paint) const {
  return {std::move(info), [this, paint = std::move(paint)] { return paint().on(sheet_.terrain.frame()); }};
}

Frame SheetSimulation::frame() const {
  fetch();
  Frame frame;
  frame.time = time_;
  Frame::Attribute volume{"volume"};
  for_each_particle([&](std::size_t row) {
    const Place place = sheet_.swarm.place(row);
    const Vec2 point = sheet_.lattice.point_of(place);
    frame.particles.push_back({point.x, point.y, sheet_.terrain.height(point) + cover(place.node)});
    volume.values.push_back(sheet_.swarm.volume[row]);
  });
  frame.attributes.push_back(std::move(volume));
  const auto maps = paint();
  frame.layers.push_back(layer({"thickness", "Thickness", "m", ""}, [maps] {
    Patchwork now = maps->thickness;
    for (float& value : now.values.values()) value = value > 0 ? value : nodata;
    return now;
  }));
  add_to_frame(frame, maps);
  return frame;
}

void SheetSimulation::add_figures(Results& results, const Maps& maps) const {
  const MapFrame& frame = sheet_.terrain.frame();
  const Patchwork& peak = maps.peak_thickness;
  const double threshold = largest(peak) > output_.threshold ? output_.threshold : 0;
  double area = 0;
  double runout = 0;
  std::vector<float> speeds;
  peak.values.for_each_cell([&](Cell cell) {
    if (!(peak.values[cell] > threshold)) return;
    area += square(frame.cell());
    runout = std::max(runout, distance_from_sources(frame.centre_of(peak.south_west + cell)));
    speeds.push_back(std::fmax(maps.peak_speed.values[cell], 0.F));
  });
  std::ranges::sort(speeds);
  Vec2 centre;
  double released = 0;
  for (const Source& source : sources_) {
    centre = centre + source.centre() / static_cast<double>(sources_.size());
    released += source.released();
  }
  results.figures = {{"volume", "Volume released", released, "m³", true},
                     {"area_reached", "Area reached", area, "m²", true},
                     {"runout_max", "Longest run-out", runout, "m", true},
                     {"thickness_max", "Greatest thickness", largest(peak), "m", true},
                     {"speed_p99", "Peak speed, 99th percentile",
                      speeds.empty() ? 0 : speeds[speeds.size() * 99 / 100], "m/s", true},
                     {"speed_max", "Highest speed", speeds.empty() ? 0 : speeds.back(), "m/s"},
                     {"time", "Time simulated", time_, "s"},
                     {"origin_x", "Centre of the sources, x", frame.to_map(centre).x},
                     {"origin_y", "Centre of the sources, y", frame.to_map(centre).y}};
}

Results SheetSimulation::results(Warnings& warnings) {
  fetch();
  const auto maps = paint();
  const std::vector<LayerInfo> infos = sheet_layers(measured_);
  Results results;
  results.layers = {
      layer(infos[0], [maps] { return maps->thickness; }),
      layer(infos[1], [maps] { return maps->peak_thickness; }),
      layer(infos[2], [maps] { return maps->peak_speed; }),
      layer(infos[3],
            [this, maps] {
              return maps->painter.mean(
                  [&](std::int32_t node) { return peaks_.arrival_time(node); },
                  [&](std::int32_t node) { return std::min(peaks_.thickness[node], peaks_.resolved); },
                  maps->peak_thickness);
            }),
      {infos[4], [this, maps] {
         Grid<float> surface = sheet_.terrain.elevation();
         maps->thickness.values.for_each_cell([&](Cell cell) {
           const Cell at = maps->thickness.south_west + cell;
           const double thickness = maps->thickness.values[cell];
           if (thickness > 0)
             surface[at] += static_cast<float>(
                 measured_ == Measured::normal ? thickness * sheet_.terrain.surface_ratio(at) : thickness);
         });
         return surface;
       }}};
  add_figures(results, *maps);

  const auto [unit, seconds] = time_unit(time_);
  Curve front{"front", front_};
  for (Vec2& point : front.points) point.x /= seconds;
  results.charts.push_back({"The front",
                            "Its greatest distance so far from the nearest source's centre, in plan",
                            fmt::format("time ({})", unit),
                            "distance (m)",
                            {front}});

  results.budget = {
      .unit = "m³", .on_map = sheet_.swarm.total_volume() + laid_down(), .left_map = sheet_.left_volume()};
  for (const Source& source : sources_) {
    (source.sudden() && source.start() == 0 ? results.budget.initial : results.budget.added) +=
        source.released();
    results.overlays.push_back(source.overlay());
  }
  for (const BarrierLine& barrier : barriers_)
    results.overlays.push_back({Overlay::Role::barrier, barrier.name, barrier.lines()});
  if (sheet_.left_volume() > 0) {
    warnings.add("{} m³ left the map or reached nodata: the hazard goes on beyond it.",
                 readable(sheet_.left_volume()));
  }
  results.steps = steps_;
  results.particle_steps = particle_steps_;
  add_to_results(results, maps, warnings);
  return results;
}

}  // namespace colluvia
