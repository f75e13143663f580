#include "process/lava/lava.hpp"

#include "process/lava/device/simulation.hpp"

namespace colluvia::lava {
namespace {

// The default resolution: the flow's likely area in so many cells, with so many particles in each.
constexpr double default_cells = 5000;
constexpr double particles_per_cell = 5;

/// The mean slope within `reach` of the sources.
double slope_around(const Terrain& terrain, const std::vector<Source>& sources, double reach) {
  double sum = 0;
  int count = 0;
  for (const Source& source : sources) {
    for (int k = 0; k < 200; ++k) {
      const double angle = 2.39996 * k;
      const Vec2 point =
          source.centre() + Vec2{std::cos(angle), std::sin(angle)} * (reach * std::sqrt(k / 200.0));
      if (!terrain.has(point)) continue;
      sum += length(terrain.at(point).slope);
      ++count;
    }
  }
  return sum / std::max(count, 1);
}

/// About how thick the flow will be: what the viscosity holds, (3 nu Q / g)^(1/4) after Lister 1992, and what
/// the yield stress holds on the slope or as a dome.
double typical_thickness(const Setting& setting, const std::vector<Source>& sources, const Lava& lava,
                         double volume) {
  double flowing = 0;
  double area = 0;
  for (const Source& source : sources) {
    flowing = std::max(flowing, source.sudden() ? 86400 : source.end() - source.start());
    area += source.area();
  }
  if (setting.duration && (lava.solidus == 0 || flowing > *setting.duration)) flowing = *setting.duration;
  // What comes all at once has the whole time to spread.
  const double share = std::ranges::all_of(sources, &Source::sudden) ? 0.5 : 1;
  const double viscous = share * std::pow(3 * lava.viscosity / lava.weight * volume / flowing, 0.25);
  const double held = lava.yield_stress / lava.weight;
  const double dome = volume / pi / std::pow(volume * 15 / (8 * pi * std::sqrt(2 * held)), 0.8);
  const double slope = slope_around(*setting.terrain, sources, 2 * std::sqrt(volume / (viscous + dome)));
  const double thickness = viscous + (held > 0 ? std::min(held / slope, dome) : 0);
  const Vec2 size = setting.terrain->frame().size();
  return std::max(std::min(thickness, volume / area), volume / (size.x * size.y));
}

void choose_resolution(Resolution& model, const Terrain& terrain, double volume, double thickness) {
  if (!model.spacing) {
    const Vec2 size = terrain.frame().size();
    const double finest = std::max(
        {terrain.frame().cell() / 4, thickness / 2, 1.1 * std::sqrt(size.x * size.y / Lattice::most_nodes)});
    model.spacing = model.particle_volume ? std::sqrt(particles_per_cell * *model.particle_volume / thickness)
                                          : std::max(std::sqrt(volume / thickness / default_cells), finest);
  }
  if (!model.particle_volume) {
    const double spacing = Lattice::fitting_spacing(terrain, *model.spacing);
    model.particle_volume = std::min(square(spacing) * thickness / particles_per_cell, volume / 500);
  }
  model.settle(terrain, volume);
}

class LavaProcess final : public Process {
 public:
  [[nodiscard]] std::string name() const override { return "lava"; }
  [[nodiscard]] std::string summary() const override { return "Lava that creeps, cools and freezes"; }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {
        "The maps follow from the vent and the rate that were given. Neither is known well before an "
        "eruption.",
        "Length and width depend strongly on yield stress and cooling. Check them against earlier flows of "
        "the volcano.",
        "Tubes, inflation and the breaching of a crust are not modelled. A long-lived flow can go further "
        "than shown.",
        "Channels and obstacles narrower than about three lattice cells are not resolved.",
        "Arrival times are less certain than the footprint."};
  }

  [[nodiscard]] bool runs_on_devices() const override { return true; }
  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<ResultTable> presets() const override { return {preset_table()}; }

  [[nodiscard]] std::vector<LayerInfo> layers() const override {
    std::vector<LayerInfo> layers = sheet_layers(Measured::vertical);
    layers.push_back(temperature_layer());
    return layers;
  }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    return settings_.output.files(!settings_.barriers.empty());
  }
  [[nodiscard]] Footprint footprint() const override { return settings_.output.footprint(false); }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    const Lava lava = settings_.material.resolve();
    if (!setting.duration && lava.solidus == 0 && lava.yield_stress == 0)
      refuse_key("duration", "is needed: lava with no cooling and no yield stress never comes to rest");
    std::vector<Source> sources = make_sources(setting, settings_.sources, Measured::vertical, warnings);
    double volume = 0;
    for (const Source& source : sources) volume += source.volume();
    const double thickness = typical_thickness(setting, sources, lava, volume);
    choose_resolution(settings_.model, *setting.terrain, volume, thickness);
    if (setting.device != "cpu")
      return std::make_unique<DeviceSimulation>(setting, settings_, std::move(sources), lava, thickness);
    return std::make_unique<LavaSimulation>(setting, settings_, std::move(sources), lava, thickness);
  }

 private:
  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<LavaProcess>(); }

}  // namespace colluvia::lava
