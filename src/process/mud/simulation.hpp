#pragma once

#include "process/mud/adapt.hpp"
#include "process/mud/loads.hpp"
#include "process/mud/release.hpp"
#include "process/mud/solver.hpp"
#include "process/shared/mass_flow/simulation.hpp"

namespace colluvia::mud {

/// What a particle takes at most, with its cluster, its neighbours and its image on the sheet.
inline constexpr double bytes_per_particle = 800;

/// Particles in space. After each round of steps they are laid onto the sheet, which makes the maps.
class MudSimulation final : public mass_flow::MassFlowSimulation {
 public:
  /// `lattice` is the sheet's resolution.
  MudSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                Structures& structures, const Resolution& lattice, Warnings& warnings);

  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] double memory() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] Scene scene() const override;

  std::vector<Particle>& particles() { return particles_; }
  [[nodiscard]] const Site& site() const { return site_; }

 private:
  double step(double longest) override;
  void choose_sound_speed();
  void note_moves(double dt);
  void entrain(double dt);
  void record_loads(std::vector<Vec3> impulses, double dt);

  void add_particle(std::size_t source, const Source::Spot& spot) override;
  void project() override;
  void survey() override;
  [[nodiscard]] double depth_at(Vec2 point) const;
  /// In Pa.
  [[nodiscard]] double pressure_at(Vec3 point) const;

  [[nodiscard]] const Nodes<float>& eroded() const override { return eroded_; }
  [[nodiscard]] const Nodes<float>& lowered() const override { return lowered_; }
  void add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const override;
  void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps, Warnings& warnings) override;
  void transfer_own(Archive& archive) override;

  const Settings& given_;
  const std::vector<Mesh>& solids_;
  Sizes sizes_;
  double density_;
  Site site_;
  Solver solver_;
  Release release_;
  Loads loads_;
  Adapter adapter_;
  std::vector<Particle> particles_;
  std::vector<Vec3> starts_;  ///< where each was before the round
  Nodes<float> eroded_;
  Nodes<float> lowered_;
  double deepest_ = 0;
  /// The volume that rates have poured onto each node since the sheet was summed.
  std::map<std::int32_t, double> poured_;

  struct Tally {
    double sound_speed = 0;
    double highest_mach = 0;
    double blocked = 0;  ///< m3 that were not released, for lying in a structure
    std::uint64_t most_particles = 0;
    Adapter::Counts counts;
  } tally_;
};

}  // namespace colluvia::mud
