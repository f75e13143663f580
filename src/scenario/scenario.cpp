#include "scenario/scenario.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"
#include "device/device.hpp"
#include "io/crs.hpp"
#include "process/registry.hpp"
#include "scenario/binder.hpp"
#include "scenario/offset.hpp"
#include "scenario/resolved.hpp"
#include "scenario/values.hpp"
#include "terrain/dem_error.hpp"

namespace colluvia {

namespace {

[[noreturn]] void refuse_at(const Document& document, const SettingError& error) {
  const std::string where = document.place(error.key());
  refuse("{}{}: {}", where.empty() ? "" : where + ": ", error.key(), error.what());
}

}  // namespace

Placement terrain_of(const Path& path, const std::vector<std::string>& overrides, const std::string& text) {
  Document document(path, overrides, text);
  TerrainSettings settings;
  Parameters parameters;
  settings.declare(parameters.section("terrain", ""));
  Warnings warnings;
  try {
    if (toml::node* node = document.root().get("terrain")) {
      check_keys(toml::table{{"terrain", *node}}, parameters);
      const Placement none;
      Binder(
          document, none,
          [](const std::string& /*key*/, const Distribution& spread) { return spread.typical(); }, warnings)
          .bind(*node, parameters.all().front(), "terrain");
    }
    return for_key("terrain", [&] { return load_terrain(settings, warnings); });
  } catch (const SettingError& error) {
    refuse_at(document, error);
  }
}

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
  Parameters& output = p.section("output", "What is written");
  output.add("report", report, "Write report.html");
  if (output.find("percentiles") == nullptr)
    output.add("percentiles", percentiles, "Of an ensemble's maps").within(1, 99.9);
  output.add("checkpoint_interval", checkpoint_interval, "Time on the clock between checkpoints")
      .in(Unit::time)
      .within(0, 1e10);
  ensemble.declare(p.section(
      "ensemble", "Many runs over the uncertain values. Any number with decimals may be a distribution"));
  calibration.declare(p.section("calibrate", "For `colluvia calibrate`"));
  return p;
}

Scenario::Scenario(Origin origin, const Placement* known) : origin_(std::move(origin)) {
  check_device_key(origin_.device);
  Document document(origin_.path, origin_.overrides, origin_.text);
  origin_.text = document.text();
  try {
    read(document, known);
    unstarted_ = resolved_text(document.root(), parameters_);
    if (origin_.device != "cpu" && !process_->runs_on_devices())
      refuse_key("process", "{} runs on the processor only; leave out --device", process_->name());
    common_.setting.device = origin_.device;
    if (on_terrain()) common_.setting.terrain = placement_.terrain;
    simulation_ = process_->start(common_.setting, warnings_);
    placement_.terrain = common_.setting.terrain;
    resolved_ = resolved_text(document.root(), parameters_);
  } catch (const SettingError& error) {
    refuse_at(document, error);
  }
  require_memory(memory(), origin_.path.empty() ? "the run" : origin_.path.string() + ": the run");
}

void Scenario::read(Document& document, const Placement* known) {
  toml::table& root = document.root();
  process_ = for_key("process", [&] {
    if (!root.contains("process"))
      refuse(R"(is missing; start the scenario with process = "rockfall", for one)");
    return make_process(to_text(*root.get("process")));
  });
  parameters_ = common_.declare(*process_);
  check_keys(root, parameters_);

  const auto pick = [&](const std::string& key, const Distribution& distribution) {
    return common_.ensemble.value_for(key, distribution, static_cast<std::uint64_t>(common_.seed));
  };
  Binder binder(document, placement_, pick, warnings_);
  const auto bind = [&](const Parameter& parameter) {
    if (toml::node* node = root.get(parameter.key)) binder.bind(*node, parameter, parameter.key);
  };
  // These two come before all that is drawn, and the terrain before all that is placed on it.
  for (const char* key : {"seed", "ensemble"}) bind(*parameters_.find(key));
  common_.ensemble.check();
  common_.setting.seed = common_.ensemble.own_seed(static_cast<std::uint64_t>(common_.seed));
  for (const Parameter& parameter : parameters_.all()) {
    bind(parameter);
    if (parameter.key == "terrain") place(known);
  }
  move_sources(parameters_, terrain());

  if (common_.title.empty())
    common_.title = path().empty() ? capitalised(process_->name()) : path().stem().string();
  draws_ = binder.draws();
  given_ = given_values(root);
  inputs_ = binder.inputs();
  if (!path().empty()) inputs_.insert(inputs_.begin(), std::filesystem::canonical(path()));
}

void Scenario::place(const Placement* known) {
  const EnsembleSettings& ensemble = common_.ensemble;
  if (!on_terrain()) {
    if (ensemble.dem_error) refuse_key("ensemble.dem_error", "the scenario has no terrain");
    as_read_ = {std::make_shared<const Terrain>(MapFrame{2, 2, {0, 2}}, Grid<float>(2, 2)), ""};
  } else {
    as_read_ = known != nullptr
                   ? *known
                   : for_key("terrain", [&] { return load_terrain(common_.terrain, warnings_); });
  }
  placement_ = as_read_;
  if (!ensemble.member || !ensemble.dem_error) return;
  const double length = ensemble.dem_error_length.value_or(10 * terrain().frame().cell());
  placement_.terrain = std::make_shared<const Terrain>(
      with_error(terrain(), *ensemble.dem_error, length, common_.setting.seed));
}

std::unique_ptr<Scenario> Scenario::changed(const std::vector<std::string>& assignments) const {
  Origin origin = origin_;
  origin.overrides.insert(origin.overrides.end(), assignments.begin(), assignments.end());
  const bool uncertain_terrain =
      std::ranges::any_of(draws_, [](const Draw& draw) { return draw.key.starts_with("terrain."); });
  return std::unique_ptr<Scenario>(new Scenario(std::move(origin), uncertain_terrain ? nullptr : &as_read_));
}

// With every default filled in, nothing that was chosen to suit the old values changes, such as a spacing.
std::unique_ptr<Scenario> Scenario::carried_on(const std::vector<std::string>& assignments) const {
  std::unique_ptr<Scenario> next(
      new Scenario({origin_.path, assignments, resolved_, origin_.device}, nullptr));
  Archive::read(Archive::of(*simulation_), *next->simulation_);
  return next;
}

std::optional<Parameter> Scenario::parameter(const std::string& key) const {
  Parameters table = parameters_;
  const std::vector<std::string_view> parts = split(key, '.');
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (table.find(parts[k]) == nullptr) break;
    Parameter found = *table.find(parts[k]);
    if (k + 1 == parts.size()) return found;
    const auto* repeated = std::get_if<Repeated>(&found.target);
    if (const auto* section = std::get_if<Section>(&found.target)) {
      table = *section->parameters;
    } else if (repeated != nullptr && std::ranges::count(repeated->entries(), parts[++k]) > 0) {
      table = repeated->entry(std::string(parts[k]));
    } else {
      break;
    }
  }
  return std::nullopt;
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
  if (!drawn().empty())
    lines.push_back(
        (common_.ensemble.is_whole() ? "That is with the typical values: " : "Drawn for this run: ") +
        drawn());
  return lines;
}

std::string Scenario::drawn() const {
  std::vector<std::string> parts;
  for (const Draw& draw : draws_) {
    if (!draw.per_block)
      parts.emplace_back(
          trim(fmt::format("{} = {} {}", draw.key, readable(draw.value, 4), symbol(draw.unit))));
  }
  return join(parts, "; ");
}

// The program and its libraries, the terrain twice, a layer or two on their way to the disk, and the replay.
double Scenario::memory() const {
  return (common_.report ? 180e6 : 80e6) + terrain().frame().cell_count() * 5 * sizeof(float) +
         simulation_->memory();
}

}  // namespace colluvia
