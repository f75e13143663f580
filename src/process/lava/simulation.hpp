#pragma once

#include "process/lava/solver.hpp"
#include "process/shared/sheet_simulation.hpp"

namespace colluvia::lava {

struct Settings {
  std::vector<BulkSourceSettings> sources;
  MaterialSettings material;
  std::vector<BarrierLine> barriers;
  Resolution model;
  SheetOutput output;

  void declare(Parameters& p);
};

LayerInfo temperature_layer();

class LavaSimulation : public SheetSimulation {
 public:
  /// `typical` is about how thick the flow will be; `settings.model` must be settled.
  LavaSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources, const Lava& lava,
                 double typical);

  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] const Solver& solver() const { return solver_; }

 protected:
  /// The number of particles.
  [[nodiscard]] virtual std::size_t molten() const { return sheet_.swarm.count(); }
  /// The longest step in which fresh lava cools little.
  [[nodiscard]] double cooling_step() const;
  [[noreturn]] void give_up() const;

  double step(double longest) override;
  [[nodiscard]] double gentle_step(double dt) const;
  double solve_velocity(double longest);
  void freeze(std::size_t row);

  void add_particle(std::size_t source, const Source::Spot& spot) override;
  void survey() override { solver_.note_thickness(peaks_, time_); }
  [[nodiscard]] double settled() const override;
  [[nodiscard]] float cover(std::int32_t node) const override {
    return sheet_.thickness[node] + solver_.frozen[node];
  }
  /// The temperature, and the thickness that it stands for.
  [[nodiscard]] float tint(std::int32_t node) const override;
  [[nodiscard]] float heat_weight(std::int32_t node) const;
  [[nodiscard]] double laid_down() const override { return sheet_.volume_of(solver_.frozen); }
  [[nodiscard]] Patchwork temperature(const Maps& maps) const;
  void add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const override;
  void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps, Warnings& warnings) override;
  void transfer_own(Archive& archive) override;

  Solver solver_;
  double typical_;
  double first_step_;
  std::vector<std::vector<Solver::Inflow>> vents_;  ///< for each source, its nodes' shares of its rate

  struct State {
    double next_step = 1e10;
    double last_inflow = 0;  ///< m3 in the last step
    double frozen = 0;       ///< m3
    double speed = 0;        ///< the highest in the last step
    double top_speed = 0;
    std::uint64_t unsolved = 0;
  } state_;
};

}  // namespace colluvia::lava
