#include "scenario/scenario.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"
#include "io/crs.hpp"
#include "process/registry.hpp"
#include "scenario/binder.hpp"
#include "scenario/resolved.hpp"
#include "scenario/values.hpp"

namespace colluvia {

Parameters CommonSettings::declare(Process& kind) {
  Parameters p;
  p.add("process", process, "What moves").require();
  p.add("title", title, "The report's heading").otherwise("the file's name");
  p.add("seed", seed, "The same seed gives the same results").range.low = 0;
  p.add("duration", setting.duration, "How long the movement may last")
      .in(Unit::time)
      .within(1e-6, 1e10)
      .otherwise("until it ends by itself");
  terrain.declare(p.section("terrain", "The ground's shape: a dem or a landform"));
  kind.declare(p);
  p.section("output", "What is written").add("report", report, "Write report.html");
  return p;
}

Scenario::Scenario(const Path& path, const std::vector<std::string>& overrides, const std::string& text) {
  Document document(path, overrides, text);
  toml::table& root = document.root();
  try {
    process_ = for_key("process", [&] {
      if (!root.contains("process"))
        refuse(R"(is missing; start the scenario with process = "rockfall", for one)");
      return make_process(to_text(*root.get("process")));
    });
    parameters_ = common_.declare(*process_);
    check_keys(root, parameters_);

    // The terrain comes before all that must be placed on it.
    Binder binder(document, placement_, common_.seed, warnings_);
    for (const Parameter& parameter : parameters_.all()) {
      if (toml::node* node = root.get(parameter.key)) binder.bind(*node, parameter, parameter.key);
      if (parameter.key != "terrain") continue;
      placement_ =
          on_terrain()
              ? for_key("terrain", [&] { return load_terrain(common_.terrain, warnings_); })
              : Placement{std::make_shared<const Terrain>(MapFrame{2, 2, {0, 2}}, Grid<float>(2, 2)), ""};
    }
    if (common_.title.empty()) common_.title = path.stem().string();
    if (on_terrain()) common_.setting.terrain = placement_.terrain;
    common_.setting.seed = static_cast<std::uint64_t>(common_.seed);
    simulation_ = process_->start(common_.setting, warnings_);
    placement_.terrain = common_.setting.terrain;

    draws_ = binder.draws();
    inputs_ = binder.inputs();
    inputs_.insert(inputs_.begin(), std::filesystem::canonical(path));
    resolved_ = resolved_text(root, parameters_);
  } catch (const SettingError& error) {
    refuse("{}: {}: {}", document.place(error.key()), error.key(), error.what());
  }
  require_memory(memory(), path.string() + ": the run");
}

bool Scenario::on_terrain() const {
  return process_->needs_terrain() || !common_.terrain.dem.path.empty() || common_.terrain.landform.landform;
}

std::vector<std::string> Scenario::describe() const {
  const MapFrame& frame = terrain().frame();
  float low = nodata;
  float high = nodata;
  double missing = 0;
  for (const float value : terrain().elevation().values()) {
    missing += std::isnan(value) ? 1 : 0;
    if (!(value >= low) && !std::isnan(value)) low = value;
    if (!(value <= high) && !std::isnan(value)) high = value;
  }
  std::vector<std::string> lines{
      fmt::format(
          "Terrain: {} x {} cells of {:g} m, from {} to {} m high{}", frame.columns, frame.rows, frame.cell(),
          readable(low, 4), readable(high, 4),
          missing > 0 ? fmt::format(", {} % nodata", readable(100 * missing / frame.cell_count(), 2)) : ""),
      fmt::format("Extent: {}; {}", frame.describe_extent(), crs_name(frame.crs))};
  if (!on_terrain()) lines.clear();
  std::ranges::move(simulation_->describe(), std::back_inserter(lines));
  if (!draws_.empty()) lines.push_back("Drawn for this run: " + join(draws_, "; "));
  return lines;
}

// The program and its libraries, the terrain twice, a layer or two on their way to the disk, and the replay.
double Scenario::memory() const {
  return (common_.report ? 180e6 : 80e6) + terrain().frame().cell_count() * 5 * sizeof(float) +
         simulation_->memory();
}

}  // namespace colluvia
