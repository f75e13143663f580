#pragma once

#include "process/flow/forces.hpp"
#include "process/flow/solver.hpp"
#include "process/shared/mass_flow/simulation.hpp"

namespace colluvia::flow {

class FlowSimulation final : public mass_flow::MassFlowSimulation {
 public:
  /// `settings` must be resolved, and `settings.model` settled.
  FlowSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources, Warnings& warnings);

 private:
  double step(double longest) override;
  [[nodiscard]] double stable_step() const;
  void meet_edges_and_barriers(const std::vector<Sheet::Move>& moves);

  void add_particle(std::size_t source, const Source::Spot& spot) override;
  void prepare(std::int32_t strip) override { solver_.prepare(strip); }
  void survey() override;
  [[nodiscard]] const Nodes<float>& eroded() const override { return solver_.eroded; }
  [[nodiscard]] const Nodes<float>& lowered() const override { return solver_.lowered; }
  void add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const override;
  void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps, Warnings& warnings) override;
  void transfer_own(Archive& archive) override;

  const Settings& given_;
  Solver solver_;
  Forces forces_;
  double thickest_ = 0;
  double fastest_ = 0;
};

}  // namespace colluvia::flow
