#include "process/shared/mass_flow/settings.hpp"

namespace colluvia::mass_flow {

void SourceSettings::declare(Parameters& p) {
  BulkSourceSettings::declare(p);
  p.add("cut", cut, "Takes a sudden release out of the terrain, instead of laying it on top");
  p.add("velocity", velocity, "At the start: east, north")
      .in(Unit::speed)
      .within(-200, 200)
      .of_length(2)
      .otherwise("at rest; through a line, downhill at the critical speed");
}

void EntrainmentSettings::declare(Parameters& p) {
  p.add("depth", depth, "Of the layer that the flow can pick up, normal to the slope")
      .in(Unit::length)
      .within(0, 1000)
      .accepts(mapped)
      .otherwise("no entrainment");
  p.add("area", area, "Where the layer lies").accepts(as_area).otherwise("everywhere");
  p.add("unmapped_depth", unmapped_depth, "Where a map of the depth has no value")
      .in(Unit::length)
      .within(0, 1000);
  p.add("rate", rate, "The share by which the flow grows for each metre that it travels over the layer")
      .within(0, 1);
  p.add("min_speed", min_speed, "A slower flow picks nothing up").in(Unit::speed).within(0, 200);
}

void ForestSettings::declare(Parameters& p) {
  p.add("area", area, "Where it stands")
      .accepts(as_area)
      .otherwise("everywhere, if stems_per_hectare is given");
  p.add("stems_per_hectare", stems_per_hectare, "In plan").within(0, 20000).accepts(mapped).otherwise("600");
  p.add("diameter", diameter, "Of the stems").in(Unit::length).within(0, 3).accepts(mapped).otherwise("0.3");
}

void GaugeSettings::declare(Parameters& p) {
  p.add("name", name, "Starts its columns in gauges.csv").otherwise("its number");
  p.add("at", at, "A point. Its discharge is for each metre of width").accepts(as_points);
  p.add("line", line, "A section. Its thickness is the greatest, and its speed the mean").accepts(as_lines);
}

void OutputSettings::declare(Parameters& p) {
  SheetOutput::declare(p);
  p.add("intensity_classes", intensity_classes,
        "Rising peak pressures that part the classes of intensity.tif")
      .in(Unit::pressure)
      .within(1e-3, 1e9);
  p.add("thickness_classes", thickness_classes,
        "The same by peak thickness; a cell gets the highest of its classes")
      .in(Unit::length)
      .within(1e-4, 1e3);
  p.add("speed_classes", speed_classes, "The same by peak speed").in(Unit::speed).within(1e-4, 1e3);
  p.add("profile", profile, "A line along which the report shows the flow, and measures its run-out")
      .accepts(as_lines);
}

void Settings::declare(Parameters& p) {
  p.list("source", sources, "Releases and hydrographs: one of at, line, area and box").require();
  material.declare(p.section("material", "What flows"));
  entrainment.declare(p.section("entrainment", "A layer on the ground that the flow picks up"));
  forest.declare(p.section("forest", "Trees, which add drag"));
}

void Settings::resolve(const Setting& setting) {
  material.resolve();
  for (const auto& [limits, key] : {std::pair{&output.intensity_classes, "output.intensity_classes"},
                                    std::pair{&output.thickness_classes, "output.thickness_classes"},
                                    std::pair{&output.speed_classes, "output.speed_classes"}}) {
    if (limits->size() > 8 || std::ranges::adjacent_find(*limits, std::greater_equal()) != limits->end())
      refuse_key(key, "needs at most eight rising values");
  }
  if (output.profile.given()) {
    const BarrierLine profile{"", output.profile, {}};
    if (profile.lines().size() > 1)
      refuse_key("output.profile", "needs one line, and has {}", profile.lines().size());
    bool on_terrain = false;
    for_each_station(
        profile.lines().front(), setting.terrain->frame().cell(), length(setting.terrain->frame().size()),
        [&](Vec3 point, Vec2 /*run*/) { on_terrain = on_terrain || setting.terrain->has(point.plan()); });
    if (!on_terrain)
      refuse_key("output.profile", "is outside the terrain, which covers {}",
                 setting.terrain->frame().describe_extent());
  }
  for (std::size_t k = 0; k < sources.size(); ++k) {
    if (sources[k].cut && sources[k].rate.given())
      refuse_key(fmt::format("source.{}.cut", k), "goes with a sudden release, not with a rate");
  }
  const auto holds = [](const Field& field) {
    return field.raster() != nullptr || (field.given() && *field.constant() > 0);
  };
  const bool comes_to_rest =
      (holds(material.mu) || holds(material.strength())) && setting.terrain->edges() != Edges::periodic;
  if (!setting.duration && !comes_to_rest)
    refuse_key(
        "duration",
        "is needed: with periodic edges, or with no friction or yield stress, a flow may never come to rest");
}

}  // namespace colluvia::mass_flow
