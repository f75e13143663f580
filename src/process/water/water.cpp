#include "process/water/water.hpp"

#include "process/shared/barrier.hpp"
#include "process/water/simulation.hpp"

namespace colluvia::water {
namespace {

class WaterProcess final : public Process {
 public:
  [[nodiscard]] std::string name() const override { return "water"; }
  [[nodiscard]] std::string summary() const override {
    return "Water in a vertical section: dam breaks, impact waves, floating bodies";
  }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {
        "The section is infinitely wide. A real wave spreads sideways and gets lower, or is funnelled and "
        "gets higher.",
        "Bodies are rigid. A slide of loose rock makes a lower wave than a block of its mass.",
        "There is no air, so nothing cushions an impact. Peaks of pressure depend on the cell.",
        "Both ends of the section are walls, from which waves come back.",
        "Water under about a cell deep is not resolved. Repeat the run with smaller cells before you rely on "
        "a run-up."};
  }
  [[nodiscard]] bool needs_terrain() const override { return false; }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<ResultTable> presets() const override { return {}; }
  [[nodiscard]] std::vector<LayerInfo> layers() const override { return {}; }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    return {{series_file,
             "Against time: the front without spray, the area that the water takes up, the energy in J/m, "
             "each gauge's level and pressure, and each body's centre and angle"},
            {final_particles_file, "Each particle at the end"},
            {particles_file,
             "With output.particles: the particles against time, in one particles_N.vtp for each row",
             settings_.particles}};
  }
  [[nodiscard]] Footprint footprint() const override { return {}; }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    if (!setting.duration) refuse_key("duration", "is needed: water takes very long to come to rest");
    if (settings_.viscosity && (settings_.angle || settings_.angle_spread > 0))
      refuse_key("model", "the angle follows from material.viscosity; give only one of the two");
    name_entries(settings_.sources, "source");
    name_entries(settings_.bodies, "body");
    name_entries(settings_.gauges, "gauge");
    auto simulation = std::make_unique<WaterSimulation>(setting, settings_, warnings);
    if (!setting.terrain) {
      const Section& section = simulation->section();
      const MapFrame floor{section.columns, 2, {0, 2 * section.cell}, {section.cell, section.cell}};
      setting.terrain = std::make_shared<const Terrain>(floor, Grid<float>(floor.columns, floor.rows));
    }
    return simulation;
  }

 private:
  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<WaterProcess>(); }

}  // namespace colluvia::water
