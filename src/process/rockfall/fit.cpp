#include "process/rockfall/fit.hpp"

#include "core/strings.hpp"
#include "process/rockfall/simulation.hpp"
#include "terrain/landform.hpp"

namespace colluvia::rockfall {
namespace {

struct Experiment {
  const char* key;
  double GroundMaterial::* coefficient;
  double most;
  bool raises;  ///< whether more of the coefficient gives more of the measure
  const char* measure;
  double slope;
  double drop;
  double along;  ///< the initial velocity, along the slope and straight down
  double down;
  double duration;
};

constexpr std::array<Experiment, 3> experiments{
    {{"normal_restitution", &GroundMaterial::normal_restitution, 0.95, true, "rebound (m)", 0, 0.5, 16, 7.4,
      1.2},
     {"tangential_restitution", &GroundMaterial::tangential_restitution, 1, false, "loss, bounding (m/m)", 35,
      1, 10, 0, 6},
     {"rolling_resistance", &GroundMaterial::rolling_resistance, 2, true, "loss, rolling (m/m)", 15, 0.1, 4,
      0, 6}}};

/// How high the centre rises again after its first fall, over one radius.
double rebound_height(const Trace& trace, double radius) {
  const auto rising =
      std::ranges::find_if(trace.points, [](const TracePoint& point) { return point.velocity.z > 0; });
  double height = radius;
  for (auto point = rising; point != trace.points.end() && point->velocity.z > 0; ++point) {
    height = std::max(height, point->position.z + square(point->velocity.z) / (2 * gravity));
  }
  return height - radius;
}

class Bench final : public Discard {
 public:
  Bench(const Experiment& experiment, const Block& block, const ModelSettings& model)
      : experiment_(experiment), radius_(block.radius) {
    LandformSettings plane{Landform::plane, {240, 160}, experiment.slope, {}};
    setting_ = {std::make_shared<Terrain>(make_landform(plane, 4)), 1, experiment.duration};
    settings_.model = model;
    settings_.block.shape = block.shape->solid;
    settings_.block.length = Field(block.axes.x);
    settings_.block.width = Field(block.axes.y);
    settings_.block.height = Field(block.axes.z);
    settings_.block.density = Field(block.mass / (4 * pi / 3 * std::pow(block.radius, 3)));
    SourceSettings& source = settings_.sources.emplace_back();
    source.at.features = {{{{20, 80, nodata}}, {}, {}, {}}};
    source.radius = 4;
    source.drop = Field(experiment.drop);
    const double angle = radians(experiment.slope);
    source.velocity = {experiment.along * std::cos(angle), 0,
                       -experiment.along * std::sin(angle) - experiment.down};
    settings_.ground.material = "rock";
  }

  double measure(const GroundMaterial& material, Contact contact) {
    for (std::size_t i = 0; i < material_properties.size(); ++i) {
      settings_.ground.materials["rock"].values[i] = material.*material_properties[i].member;
    }
    settings_.model.contact = contact;
    settings_.sources[0].count = settings_.output.trajectories = contact == Contact::piston ? 300 : 1000;
    Warnings unused;
    RockfallSimulation simulation(setting_, settings_, unused);
    while (simulation.advance(*this)) {
    }
    double sum = 0;
    double per = 0;
    for (const Trace& trace : simulation.traces()) {
      const auto head = [&](const TracePoint& point) {
        return point.position.z + point.energy / (trace.stop.mass * gravity);
      };
      const bool blow = experiment_.down > 0;
      sum += blow ? rebound_height(trace, radius_) : head(trace.points.front()) - head(trace.points.back());
      per += blow ? 1 : length(trace.points.back().position.plan() - trace.points.front().position.plan());
    }
    return sum / per;
  }

 private:
  const Experiment& experiment_;
  double radius_;
  Setting setting_;
  Settings settings_;
};

}  // namespace

// Each measure depends mostly on its own coefficient, so a few sweeps of bisection settle all three.
Fit fit_bounce(const GroundMaterial& material, const Block& block, const ModelSettings& model) {
  std::array benches{Bench(experiments[0], block, model), Bench(experiments[1], block, model),
                     Bench(experiments[2], block, model)};
  Fit fit{material};
  for (std::size_t i = 0; i < 3; ++i) {
    fit.piston[i] = benches[i].measure(material, Contact::piston);
    fit.material.*experiments[i].coefficient = experiments[i].raises ? 0.25 : 0.8;
  }
  for (std::size_t turn = 0; turn < 4 * experiments.size(); ++turn) {
    const std::size_t i = turn % experiments.size();
    double& coefficient = fit.material.*experiments[i].coefficient;
    Range left{0, experiments[i].most};
    while (left.high - left.low > 0.004) {
      coefficient = (left.low + left.high) / 2;
      const bool too_much =
          (benches[i].measure(fit.material, Contact::bounce) >= fit.piston[i]) == experiments[i].raises;
      (too_much ? left.high : left.low) = coefficient;
    }
    coefficient = std::round(50 * (left.low + left.high)) / 100;
  }
  for (std::size_t i = 0; i < 3; ++i) fit.bounce[i] = benches[i].measure(fit.material, Contact::bounce);
  return fit;
}

std::string scenario_text(const std::string& name, const Fit& fit) {
  std::string text =
      fmt::format("[ground.materials.\"{}\"]\n", replace_all(replace_all(name, "\\", "\\\\"), "\"", "\\\""));
  for (std::size_t i = 0; i < 3; ++i) {
    text +=
        fmt::format("{:32}# {}: piston {:.2f}, bounce {:.2f}\n",
                    fmt::format("{} = {:.2f}", experiments[i].key, fit.material.*experiments[i].coefficient),
                    experiments[i].measure, fit.piston[i], fit.bounce[i]);
  }
  return text + "\n";
}

}  // namespace colluvia::rockfall
