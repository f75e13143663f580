#include "process/mud/mud.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"
#include "process/mud/simulation.hpp"

namespace colluvia::mud {
namespace {

constexpr double usual_particles = 20'000;

/// Rounded up to two digits.
double rounded_up(double value) {
  const double digit = std::pow(10.0, std::floor(std::log10(value)) - 1);
  return std::ceil(value / digit) * digit;
}

/// Settles the particles' spacing, and returns that of the lattice on which they are mapped.
Resolution choose_resolution(ModelSettings& model, const Terrain& terrain, double released) {
  const Vec2 size = terrain.frame().size();
  const double widest = std::min(size.x, size.y) / (terrain.edges() == Edges::open ? 1 : 2 * support);
  const double spacing =
      model.spacing.value_or(std::min(widest, rounded_up(std::cbrt(released / usual_particles))));
  model.spacing = spacing;
  if (spacing > widest)
    refuse_key("model.spacing", "is too coarse for a terrain of this size; it must be under {:.2g} m",
               0.95 * widest);
  const double count = released / Sizes{spacing}.unit();
  const double room = 0.9 * available_memory() - 6 * sizeof(float) * terrain.frame().cell_count() - 100e6;
  // A particle's number has 32 bits.
  const double most = std::clamp(room / bytes_per_particle, 1.0, 2e9);
  if (count > most) {
    refuse_key("model.spacing",
               "makes {} particles, which need {}; this machine has {}. A spacing of {:g} m would fit",
               readable(count, 2), readable_bytes(count * bytes_per_particle),
               readable_bytes(available_memory()), rounded_up(std::cbrt(released / most)));
  }
  Resolution lattice{std::max(2 * spacing, 1.001 * Resolution::finest(terrain)), Sizes{spacing}.unit()};
  lattice.settle(terrain, released);
  return lattice;
}

class MudProcess final : public Process {
 public:
  [[nodiscard]] std::string name() const override { return "mud"; }
  [[nodiscard]] std::string summary() const override {
    return "Mud in three dimensions: overtopping, and the force on structures";
  }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {"The results say what this release does. They say nothing of how often it happens.",
            "The mud is one uniform material. Boulders, logs, sorting and draining are not in it, and a "
            "boulder's blow can exceed the mud's force.",
            "Structures are rigid and never fail. A force is an estimate for a design, not a design load.",
            "Mud under three particles deep is not resolved. Repeat the run with a finer spacing before you "
            "rely on it.",
            "Pressure peaks that are shorter than the averaging time depend on the model's speed of sound."};
  }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<ResultTable> presets() const override { return {rheology_presets()}; }
  [[nodiscard]] std::vector<LayerInfo> layers() const override {
    return mass_flow::all_layers(settings_.output);
  }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    const bool structures = !settings_.barriers.empty() || !settings_.structures.empty();
    const bool frames = settings_.output.interval.has_value();
    std::vector<FileInfo> files = settings_.output.files(structures);
    files.back().description =
        "With barriers or structures: the volume that passes each in m³, and the peak of the horizontal "
        "force on it in N";
    files.insert(
        files.end(),
        {{forces_file,
          "With barriers or structures: the force on each in N, and the volume that has passed it, against "
          "time",
          structures},
         {mass_flow::gauges_file,
          "With gauges: thickness, speed, discharge and, at a point, pressure in Pa against time",
          !settings_.gauges.empty()},
         {surfaces_file,
          "With an interval: the smooth surface against time, in one surface_N.vtp for each frame",
          frames && settings_.surface == SurfaceFormat::vtk},
         {first_ply_file,
          "With surface = \"ply\": the first of those frames, in metres from the terrain's south-west corner",
          frames && settings_.surface == SurfaceFormat::ply}});
    return files;
  }
  [[nodiscard]] Footprint footprint() const override { return settings_.output.footprint(true); }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    settings_.resolve(setting);
    name_entries(settings_.gauges, "gauge");
    ModelSettings& model = settings_.model;
    if (model.particle_volume)
      warnings.add("model.particle_volume has no effect on mud; model.spacing sets the particles' size.");
    if (!model.curvature)
      warnings.add("model.curvature has no effect on mud: in three dimensions the curvature always acts.");
    std::vector<Source> sources = make_sources(setting, settings_.sources, Measured::normal, warnings);
    double released = 0;
    for (const Source& source : sources) released += source.volume();
    lattice_ = choose_resolution(model, *setting.terrain, released);
    if (!settings_.averaging) settings_.averaging = std::sqrt(model.spacing.value_or(0) / gravity);
    structures_ = make_structures(*setting.terrain, settings_, warnings);
    return std::make_unique<MudSimulation>(setting, settings_, std::move(sources), structures_, lattice_,
                                           warnings);
  }

 private:
  Settings settings_;
  Resolution lattice_;
  Structures structures_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<MudProcess>(); }

}  // namespace colluvia::mud
