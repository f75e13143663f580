#include "process/drift/drift.hpp"

#include "process/drift/speed_up.hpp"
#include "process/drift/structures.hpp"
#include "process/shared/wind/simulation.hpp"

namespace colluvia::drift {
namespace {

/// Hard snow is not worn in a lee that falls at 8 degrees.
constexpr double abrasion_slope = 0.1405;
/// z0 of rippled sand under hopping grains, which is what an anemometer in a dune field sees.
constexpr double rippled_roughness = 1e-3;

struct Settings : wind::Settings {
  std::vector<FenceSettings> fences;
  std::vector<BuildingSettings> buildings;
  std::optional<double> saturation_length;
  double speed_up = 3.2;
  std::optional<double> speed_up_lead;
  std::optional<double> side_slope;

  void declare(Parameters& p) {
    wind::Settings::declare(p);
    p.list("barrier", fences, "Fences and walls");
    p.list("building", buildings, "Blocks that raise the hard terrain: area or box");
    Parameters& model = p.section("model", "");
    model
        .add("saturation_length", saturation_length,
             "Over which the flux adapts. The smallest dunes are about 15 times as long")
        .in(Unit::length)
        .within(0.01, 1000)
        .otherwise(
            "2.2 grain sizes times the density of the grains over the air's: 1.2 m for 0.25 mm sand, 0.3 m "
            "for snow");
    model.add("speed_up", speed_up, "A: how much a crest raises the stress. More makes flatter dunes")
        .within(0, 8);
    model.add("speed_up_lead", speed_up_lead, "B: how much a windward slope does")
        .within(0, 4)
        .otherwise("2.2; 1.3 for snow");
    model
        .add("side_slope", side_slope,
             "How far a slope across the wind turns the flux. More makes wider dunes")
        .within(0, 2)
        .otherwise("0.38; 0.25 for snow");
  }

  [[nodiscard]] double tallest() const {
    double height = 0;
    for (const FenceSettings& fence : fences) height = std::max(height, fence.height.value_or(5));
    for (const BuildingSettings& building : buildings) height = std::max(height, building.height);
    return height;
  }
};

class DriftSimulation final : public wind::WindSimulation {
 public:
  DriftSimulation(Setting& setting, Settings& settings, Warnings& warnings)
      : WindSimulation(setting, settings,
                       {building_heights(*setting.terrain, settings.buildings, warnings), settings.tallest(),
                        rippled_roughness},
                       warnings),
        given_(settings),
        turning_(settings.side_slope.emplace(settings.side_slope.value_or(material_.snow ? 0.25 : 0.38))),

        speed_up_(
            terrain_.frame(), bed_.periodic(), settings.speed_up,
            settings.speed_up_lead.emplace(settings.speed_up_lead.value_or(material_.snow ? 1.3 : 2.2))),
        fences_(terrain_, settings.fences) {
    if (bed_.cell < saturation_length(weather_.at(0)) / 100)
      warnings.add(R"(Cells this small take very many steps. For ripples, use process = "ripples".)");
    for (const FenceSettings& fence : settings.fences) {
      if (bed_.cell > 2 * fence.height.value_or(HUGE_VAL))
        warnings.add("The cells are too large for the drift of {}: make them as small as it is high.",
                     fence.name);
    }
  }

  Results results(Warnings& warnings) override {
    Results results = WindSimulation::results(warnings);
    // Beside structures, wavelength and migration say little.
    for (Figure& figure : results.figures)
      figure.headline &=
          given_.tallest() == 0 || figure.key == "thickness_max" || figure.key == "deposited_volume";
    if (!given_.fences.empty()) {
      const Table drifts = fences_.drifts(change(), resultant());
      results.tables.push_back({"", "", drifts, barriers_file});
      results.tables.push_back({"Fences",
                                "The drift behind the middle of each, along the resultant wind, in m and m².",
                                drifts, "", true});
      Overlay& overlay = results.overlays.emplace_back(Overlay{Overlay::Role::barrier, "Fence"});
      for (const FenceSettings& fence : given_.fences)
        std::ranges::move(fence.lines(), std::back_inserter(overlay.lines));
    }
    if (!structures_.empty()) {
      Overlay& overlay = results.overlays.emplace_back(Overlay{Overlay::Role::screen, "Building"});
      structures_.for_each_cell([&](Cell cell) {
        if (structures_[cell] > 0) overlay.cells.push_back(cell);
      });
    }
    return results;
  }

  [[nodiscard]] Stage stage() const override {
    Stage stage = WindSimulation::stage();
    for (const FenceSettings& fence : given_.fences)
      (fence.porosity > 0 ? stage.screens : stage.solids).push_back(wall_of(terrain_, fence));
    return stage;
  }

  void transfer(Archive& archive) override {
    WindSimulation::transfer(archive);
    archive(highest_speed_up_);
  }

 private:
  Blown blow(const wind::Spell& spell, double longest) override {
    const double threshold = square(material_.threshold(spell.temperature));
    if (square(spell.friction_speed) * std::min(1.2 * highest_speed_up_, wind::most_speed_up) <= threshold)
      return {longest, 0};
    wind::Drive drive = start_step(spell);
    drive.flux_factor = material_.flux_factor(spell.temperature);
    drive.over_speed = material_.snow;
    // A length that the cells cannot resolve would differ with the wind's direction.
    drive.length = std::max(saturation_length(spell), bed_.cell / std::numbers::sqrt2);
    drive.turning = turning_;
    // The change of the flux with the speed-up sets how fast the shortest waves move.
    const double response = drive.flux_factor * (material_.snow ? spell.friction_speed : drive.stress);
    drive.dt = even_step(bed_.cell * std::min(0.1 * drive.length, 0.4 * bed_.cell) / response /
                             std::max({1.0, speed_up_.a / 4, 2 * turning_}),
                         longest);

    cast_shadow(bed_, bed_.surface, wind::bubble_slope, bubble_);
    drive.bubble = &bubble_.envelope;
    drive.speed_up = &speed_up_.of(bubble_.envelope, bed_);
    drive.shelter = fences_.wakes(bed_);
    const double highest = find_stress(bed_, drive, fluxes_);
    highest_speed_up_ = std::max(1.0, highest / drive.stress);
    if (highest <= threshold) {
      work_ += bed_.cells();
      return {material_.snow ? drive.dt : longest, 0};
    }
    if (!bed_.snowpack.layers.empty()) {
      cast_shadow(bed_, bed_.surface, abrasion_slope, abrasion_);
      drive.abrasion = &abrasion_.exposure;
    }
    finish_step(drive);
    return {drive.dt, material_.flux(spell.friction_speed, spell.temperature)};
  }

  // The way that a grain needs to reach the wind's speed (Andreotti et al. 2010).
  [[nodiscard]] double saturation_length(const wind::Spell& spell) const {
    return given_.saturation_length.value_or(2.2 * material_.grain_size(spell.temperature) *
                                             material_.grain_density / material_.air_density);
  }

  [[nodiscard]] wind::Unevenness unevenness() const override {
    const double length = saturation_length(weather_.at(0));
    return {length / 12, 10 * length};
  }

  const Settings& given_;
  double turning_;

  SpeedUp speed_up_;
  Fences fences_;
  wind::Shadow bubble_;
  wind::Shadow abrasion_;
  double highest_speed_up_ = wind::most_speed_up;
};

class DriftProcess final : public wind::WindProcess {
 public:
  [[nodiscard]] std::string name() const override { return "drift"; }
  [[nodiscard]] std::string summary() const override { return "Dunes, sastrugi and drifts of sand or snow"; }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {
        "The wind keeps one direction over the whole map. It is not steered by valleys, and does not swirl "
        "around buildings.",
        "On slopes over about 15 degrees, the wind's speed-up is only a bounded guess.",
        "Only what hops near the ground is carried. In a gale, suspended snow can be many times that, so "
        "drifts fill faster than shown.",
        "Snow does not melt, settle or sublimate, and sand is dry and of one size.",
        "The pattern of forms is typical of this wind. It does not tell where a particular dune will be."};
  }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    std::vector<FileInfo> files = WindProcess::files();
    files.push_back({barriers_file,
                     "With fences: the length, depth and section of the drift behind the middle of each",
                     !settings_.fences.empty()});
    return files;
  }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    name_entries(settings_.fences, "barrier");
    name_entries(settings_.buildings, "building");
    return std::make_unique<DriftSimulation>(setting, settings_, warnings);
  }

 private:
  [[nodiscard]] const wind::Settings& settings() const override { return settings_; }

  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<DriftProcess>(); }

}  // namespace colluvia::drift
