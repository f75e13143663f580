#include "process/ripples/ripples.hpp"

#include "core/strings.hpp"
#include "process/ripples/relief.hpp"
#include "process/ripples/saltation.hpp"
#include "process/shared/wind/simulation.hpp"

namespace colluvia::ripples {
namespace {

/// The grains get so long to adapt to a new wind, in which the bed waits.
constexpr double settling_time = 3;
/// A hop up a slope is shorter by this times the slope.
constexpr double uphill_loss = 2.2;

struct Settings : wind::Settings {
  std::int64_t grains = 20'000;
  std::optional<double> flight_step;
  std::optional<double> acceleration;
  std::optional<double> creep;
  bool particles = true;

  void declare(Parameters& p) {
    wind::Settings::declare(p);
    Parameters& model = p.section("model", "");
    model.add("grains", grains, "About how many are in the air. Each stands for many real ones")
        .within(1000, 1e7);
    model.add("flight_step", flight_step, "The grains' time step")
        .in(Unit::time)
        .within(1e-5, 0.005)
        .otherwise("1 ms for 0.25 mm");
    model.add("acceleration", acceleration, "How much faster the bed's time runs than the grains'")
        .within(1, 1e9)
        .otherwise("lets the grains fly for 20 s");
    model.add("creep", creep, "Grains roll downhill at this times the slope and the splash's flux")
        .within(0.1, 10)
        .otherwise("1.2; 1.5 for snow");
    p.section("output", "").add("particles", particles, "With frames: the grains, for ParaView");
  }
};

class RipplesSimulation final : public wind::WindSimulation {
 public:
  RipplesSimulation(Setting& setting, Settings& settings, Warnings& warnings)
      : WindSimulation(setting, settings, {}, warnings),
        acceleration_(
            settings.acceleration.emplace(settings.acceleration.value_or(std::max(1.0, duration_ / 20)))),
        creep_(settings.creep.emplace(settings.creep.value_or(material_.snow ? 1.5 : 1.2))),
        grains_(static_cast<double>(settings.grains)),
        saltation_(material_, static_cast<std::size_t>(settings.grains),
                   settings.flight_step.emplace(settings.flight_step.value_or(
                       1e-3 * std::sqrt(material_.grain_size(zero_celsius) / 0.25e-3))),
                   seed_) {
    const double grain = material_.grain_size(zero_celsius);
    if (bed_.cell > 200 * grain)
      refuse_key(
          "terrain.cell",
          R"(ripples need cells of a few millimetres, such as {} mm; for larger forms, use process = "drift")",
          readable(8000 * grain, 1));
    if (bed_.cell > 20 * grain)
      warnings.add("Cells over {} mm are longer than a splashed grain's hop, and make the ripples too long.",
                   readable(20'000 * grain, 2));
  }

  [[nodiscard]] Frame frame() const override {
    Frame frame = WindSimulation::frame();
    frame.attributes = {{"speed"}};
    for_each_grain(1, [&](Vec3 place, float speed) {
      frame.particles.push_back(place);
      frame.attributes[0].values.push_back(speed);
    });
    return frame;
  }

  [[nodiscard]] Stage stage() const override {
    Stage stage = WindSimulation::stage();
    stage.tint = {"speed", "Speed of the grains", "m/s", "", Palette::viridis};
    stage.dots = "Grains in the air";
    return stage;
  }

  [[nodiscard]] Scene scene() const override {
    Scene scene = WindSimulation::scene();
    for_each_grain(1 + static_cast<std::uint32_t>(grains_ / 2500), [&](Vec3 place, float speed) {
      scene.dots.push_back(Dot::at(place, bed_.cell / 2, speed));
    });
    return scene;
  }

  Results results(Warnings& warnings) override {
    Results results = WindSimulation::results(warnings);
    results.particle_steps = saltation_.parcel_steps();
    if (const Hops hops = saltation_.hops(); hops.flux > 0) {
      results.figures.insert(
          results.figures.end(),
          {{"splash_flux", "Flux of the splash, at the end", hops.splash_flux * material_.density, "kg/m/s"},
           {"splash_length", "Mean hop of a splashed grain", hops.splash_length, "m"},
           {"impact_angle", "Mean angle of the impacts", degrees(std::atan(hops.impact_slope)), "degrees"}});
    }
    return results;
  }

  void transfer(Archive& archive) override {
    WindSimulation::transfer(archive);
    archive(saltation_, unsettled_);
  }
  [[nodiscard]] double memory() const override { return WindSimulation::memory() + 200 * grains_; }

 private:
  /// Calls `visit(place, speed)` for one in `every` of the parcels in the air.
  template <class Visit>
  void for_each_grain(std::uint32_t every, Visit visit) const {
    const Flying& flying = saltation_.flying();
    const Vec2 size = terrain_.frame().size();
    const Vec2 toward = weather_.at(time()).toward();
    for (std::size_t k = 0; k < flying.count; ++k) {
      // Each was lifted at a place of its own, from a sequence that fills the map evenly.
      const std::uint32_t name = saltation_.names()[k] / 2;
      if (name % every != 0) continue;
      Vec2 at = Vec2{0.7548776662 * size.x, 0.5698402910 * size.y} * name + toward * flying.way[k];
      at = {at.x - size.x * std::floor(at.x / size.x), at.y - size.y * std::floor(at.y / size.y)};
      if (!terrain_.has(at)) continue;
      const double bed =
          terrain_.height(at) + bed_.at(bed_.cover, terrain_.frame().cell_at(at)) * bed_.quantum;
      visit(Vec3{at.x, at.y, bed + flying.height[k]}, std::hypot(flying.forward[k], flying.upward[k]));
    }
  }

  Blown blow(const wind::Spell& spell, double longest) override {
    if (saltation_.set_wind(spell)) unsettled_ = settling_time;
    if (unsettled_ > 0) {
      fly_for(0.1);
      unsettled_ -= 0.1;
      return {0, 0};
    }
    const Hops hops = saltation_.hops();
    if (hops.splash_flux == 0) {
      // Just over the threshold, the grains take longer to get going.
      const double wait = saltation_.flying().count > 0 ? std::min(longest, 0.1 * acceleration_) : longest;
      fly_for(std::min(0.1, wait / acceleration_));
      return {wait, 0};
    }
    wind::Drive drive = start_step(spell);
    drive.least_stress = std::min(drive.least_stress, 0.9 * drive.stress);
    drive.flux_factor = hops.splash_flux / (drive.stress - drive.least_stress);
    drive.length = hops.splash_length;
    drive.creep = creep_;
    drive.shortening = uphill_loss * hops.impact_slope;
    // Creep is a diffusion, and the shortest waves must not outrun a cell.
    const double stable =
        bed_.cell / hops.splash_flux *
        std::min(bed_.cell / (6 * creep_), 0.3 * hops.impact_slope * std::max(drive.length, bed_.cell));
    drive.dt = even_step(std::min(stable, acceleration_), longest);
    drive.shelter = &relief_.lee(bed_);
    drive.impacts = drive.abrasion = &relief_.exposure(bed_, hops.impact_slope);
    find_stress(bed_, drive, fluxes_);
    finish_step(drive);
    fly_for(drive.dt / acceleration_);
    return {drive.dt, hops.flux};
  }

  void fly_for(double time) {
    const std::uint64_t before = saltation_.parcel_steps();
    saltation_.run(time);
    work_ += static_cast<double>(saltation_.parcel_steps() - before) / 4;
  }

  [[nodiscard]] wind::Unevenness unevenness() const override {
    const double grain = material_.grain_size(zero_celsius);
    return {grain / 2, 60 * grain};
  }

  double acceleration_;
  double creep_;
  double grains_;
  Saltation saltation_;
  Relief relief_{bed_};
  double unsettled_ = 0;
};

class RipplesProcess final : public wind::WindProcess {
 public:
  [[nodiscard]] std::string name() const override { return "ripples"; }
  [[nodiscard]] std::string summary() const override {
    return "Ripples under hopping grains of sand or snow";
  }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {"All grains have one size, so there is no sorting and there are no megaripples.",
            "The grains fly as over a level bed that always has more to give. They follow the terrain, which "
            "does not speed the wind up.",
            "Ripples go on growing slowly for as long as the wind blows. Real ones stop after an hour or so.",
            "The splash of snow is that of sand, scaled by its threshold. It has not been checked against "
            "measurements."};
  }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    std::vector<FileInfo> files = WindProcess::files();
    files.push_back(
        {particles_file,
         "With an interval: the grains in the air against time, in one particles_N.vtp for each frame",
         settings_.interval && settings_.particles});
    return files;
  }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    return std::make_unique<RipplesSimulation>(setting, settings_, warnings);
  }

 private:
  [[nodiscard]] const wind::Settings& settings() const override { return settings_; }

  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<RipplesProcess>(); }

}  // namespace colluvia::ripples
