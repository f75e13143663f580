#include "process/flow/flow.hpp"

#include "process/flow/simulation.hpp"

namespace colluvia::flow {
namespace {

// The lattice is the terrain's own grid while a release covers between so many of its cells.
constexpr double fewest_cells = 300;
constexpr double most_cells = 20'000;
constexpr double particles_per_cell = 4;

void choose_resolution(Resolution& model, const Terrain& terrain, const std::vector<Source>& sources) {
  double volume = 0;
  double area = 0;
  for (const Source& source : sources) {
    volume += source.volume();
    // A hydrograph is taken to spread as thick as the critical depth of its mean rate through a square.
    area += source.sudden()
                ? source.area()
                : source.volume() /
                      std::pow(square(source.volume() / (source.end() - source.start())) / gravity, 0.2);
  }
  const double cell = terrain.frame().cell();
  const double thickness = volume / area;
  if (!model.spacing) {
    const double cells = area / square(cell);
    const double finest = std::sqrt(Lattice::most_nodes / 2 / terrain.frame().cell_count());
    model.spacing = cells > most_cells
                        ? cell * std::ceil(std::sqrt(cells / most_cells))
                        : cell / std::max(1.0, std::min({std::ceil(std::sqrt(fewest_cells / cells)), 4.0,
                                                         std::floor(finest)}));
  }
  if (!model.particle_volume)
    model.particle_volume =
        square(Lattice::fitting_spacing(terrain, *model.spacing)) * thickness / particles_per_cell;
  model.settle(terrain, volume);
}

class FlowProcess final : public Process {
 public:
  [[nodiscard]] std::string name() const override { return "flow"; }
  [[nodiscard]] std::string summary() const override {
    return "Mud flows, debris flows and dense avalanches over whole valleys";
  }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {"The maps say where this release goes. They say nothing of how often it happens.",
            "The friction coefficients are fitted values, not properties that can be measured. Calibrate "
            "them on events of the region.",
            "The flow is averaged over its depth and stays on the ground: no powder cloud, no jets, no "
            "sorting of boulders.",
            "A barrier is raised ground. Its overtopping and its force are estimates, and no basis for its "
            "design.",
            "Channels and dams narrower than about three lattice cells are not resolved."};
  }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<ResultTable> presets() const override { return {rheology_presets()}; }

  [[nodiscard]] std::vector<LayerInfo> layers() const override {
    return mass_flow::all_layers(settings_.output);
  }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    std::vector<FileInfo> files = settings_.output.files(!settings_.barriers.empty());
    files.back().description += " in m³, and the peak force on it in N";
    files.push_back({mass_flow::gauges_file, "With gauges: thickness, speed and discharge at each step",
                     !settings_.gauges.empty()});
    return files;
  }
  [[nodiscard]] Footprint footprint() const override { return settings_.output.footprint(true); }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    settings_.resolve(setting);
    name_entries(settings_.gauges, "gauge");
    std::vector<Source> sources = make_sources(setting, settings_.sources, Measured::normal, warnings);
    choose_resolution(settings_.model, *setting.terrain, sources);
    return std::make_unique<FlowSimulation>(setting, settings_, std::move(sources), warnings);
  }

 private:
  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<FlowProcess>(); }

}  // namespace colluvia::flow
