#pragma once

#include "process/shared/mass_flow/gauges.hpp"
#include "process/shared/mass_flow/ground.hpp"

namespace colluvia::mass_flow {

/// Those of every sheet, then peak_pressure, intensity and erosion.
std::vector<LayerInfo> all_layers(const OutputSettings& output);

/// What `flow` and `mud` have in common. Both keep a sheet whose particles carry their velocity to the east,
/// to the north and up; the maps, the gauges and the end of the run come from that.
class MassFlowSimulation : public SheetSimulation {
 public:
  /// `settings` must be resolved, and `resolution` settled.
  MassFlowSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                     std::vector<BarrierLine>& barriers, std::vector<GaugeSettings> gauges,
                     const Resolution& resolution, Warnings& warnings);

  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] Stage stage() const override;

 protected:
  /// How deep the ground was eroded, and that with what was cut out of it; both vertically.
  [[nodiscard]] virtual const Nodes<float>& eroded() const = 0;
  [[nodiscard]] virtual const Nodes<float>& lowered() const = 0;

  /// In plan.
  [[nodiscard]] Vec2 starting_velocity(std::size_t source, const Source::Spot& spot) const;
  /// Adds a spot's volume to a field of thicknesses.
  void spread_over(Nodes<float>& field, Vec2 point, double volume) const;
  /// How long nothing will happen, if all is at rest and no source flows; otherwise 0.
  [[nodiscard]] double idle_time(double longest) const;

  /// After a survey: the sum of thickness times speed, and of how far the peaks have just grown.
  void note_survey(double momentum, double reached);
  void note_step(double dt, bool at_rest);
  [[nodiscard]] double settled() const final;
  [[nodiscard]] float cover(std::int32_t node) const final { return sheet_.thickness[node]; }
  [[nodiscard]] float tint(std::int32_t node) const final { return speed_at(node); }
  [[nodiscard]] double laid_down() const final { return 0; }
  /// Averaged over the depth.
  [[nodiscard]] float speed_at(std::int32_t node) const;
  void add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const override;
  void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps, Warnings& warnings) override;

  Ground ground_;
  Gauges gauges_;

  struct Course {
    bool at_rest = false;
    double momentum = 0;
    double travelled = 0;  ///< the momentum's integral over time
    double reached = 0;    ///< the sum of the surveys'
    double last_reached = 0;
    double spreading = 0;  ///< the rate at which that has lately grown
  } course_;

 private:
  void add_layers(Results& results, const std::shared_ptr<const Maps>& maps) const;
  void add_profile(Results& results, const Maps& maps) const;

  const Settings& settings_;
};

}  // namespace colluvia::mass_flow
