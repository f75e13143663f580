#include "process/rockfall/rockfall.hpp"

#include "process/rockfall/layers.hpp"
#include "process/rockfall/simulation.hpp"

namespace colluvia::rockfall {
namespace {

class Rockfall final : public Process {
 public:
  [[nodiscard]] std::string name() const override { return "rockfall"; }
  [[nodiscard]] std::string summary() const override {
    return "Single blocks that fall, bounce, roll and slide";
  }
  [[nodiscard]] std::vector<std::string> limits() const override {
    return {"The maps say where blocks go if they are released. They say nothing of how often that happens.",
            "Run-out depends strongly on the ground materials. Check them against blocks and scars found on "
            "the site.",
            "Blocks do not meet each other: this is no model of a rock avalanche.",
            "Overhangs, walls and ditches that the DEM does not resolve are not there.",
            "A cell that no simulated block reached is not thereby safe: rare paths need many blocks."};
  }

  void declare(Parameters& parameters) override { settings_.declare(parameters); }
  [[nodiscard]] std::vector<ResultTable> presets() const override {
    return {material_table(builtin_materials(), Contact::piston, "Built-in materials, piston"),
            material_table(builtin_materials(), Contact::bounce, "Built-in materials, bounce")};
  }

  [[nodiscard]] std::vector<LayerInfo> layers() const override {
    std::vector<LayerInfo> layers;
    for (LayerRecipe& recipe : layer_recipes(settings_.output)) layers.push_back(std::move(recipe.info));
    for (const Variant& variant : variants_of(settings_)) layers.push_back(variant.layer);
    return layers;
  }
  [[nodiscard]] std::vector<FileInfo> files() const override {
    return {{stops_file, "Where, when and why each block ended"},
            {trajectories_file, "The paths of a sample of blocks, as 3D lines"},
            {impacts_file, "Piston: each impact of that sample, with scar depth, peak force and contact time",
             settings_.model.contact == Contact::piston},
            {barriers_file, "With barriers: what arrives at each, and what it does",
             !settings_.barriers.empty()}};
  }
  [[nodiscard]] Footprint footprint() const override {
    return {"passages", 0, {"reach_probability", "energy_max", "speed_max", "height_max"}};
  }

  std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) override {
    if (setting.terrain->edges() != Edges::open) {
      refuse_key("terrain.edges", "rockfall needs \"open\" edges: a block that reaches one has left the map");
    }
    const std::vector<double>& limits = settings_.output.intensity_classes;
    if (limits.empty() || limits.size() > 8 ||
        std::ranges::adjacent_find(limits, std::greater_equal()) != limits.end()) {
      refuse_key("output.intensity_classes",
                 R"(needs one to eight rising energies, such as ["30 kJ", "300 kJ"])");
    }
    // A lane's clock is a float, in which longer times would swallow short steps.
    if (setting.duration.emplace(setting.duration.value_or(default_time_limit)) > 7200) {
      refuse_key("duration", "is how long one block may move, and can be at most 2 h");
    }
    return std::make_unique<RockfallSimulation>(setting, settings_, warnings);
  }

 private:
  Settings settings_;
};

}  // namespace

std::unique_ptr<Process> make_process() { return std::make_unique<Rockfall>(); }

}  // namespace colluvia::rockfall
