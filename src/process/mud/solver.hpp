#pragma once

#include "process/mud/cluster.hpp"
#include "process/shared/mass_flow/ground.hpp"

namespace colluvia::mud {

/// Moves the particles, a round of about two dozen steps at a time. Between rounds they are a plain list, in
/// which they can be added, removed, split and merged.
class Solver {
 public:
  /// No particle goes much further in a round than so many spacings.
  static constexpr double most_travel = 3;

  Solver(const Site& site, const mass_flow::Ground& ground, const RheologySettings& material, Sizes sizes,
         double step);

  struct Round {
    double time = 0;
    std::uint64_t particle_steps = 0;
    int most_levels = 0;         ///< between the longest and the shortest step that were taken at once
    std::vector<Vec3> impulses;  ///< on each structure from the waking particles, over the density
    bool stable = true;
  };
  /// Lasts exactly `longest`, or less. Some particle must be awake.
  Round run(std::vector<Particle>& particles, double longest, double sound_speed);

 private:
  void form_clusters(const std::vector<Particle>& particles);
  void fill_cluster(std::size_t index, const std::vector<Particle>& particles);
  void find_near();
  [[nodiscard]] double wave_limit(const Cluster& cluster) const;
  [[nodiscard]] double common_step() const;
  /// Returns the highest.
  int choose_levels(double common);
  std::uint64_t take_step(double common, int top);
  void hand_back(std::vector<Particle>& particles, Round& round) const;

  const mass_flow::Ground& ground_;
  Sizes sizes_;
  double step_;
  Clusters clusters_;
  std::size_t awake_ = 0;  ///< these clusters come first
  bool mixed_ = false;     ///< whether some of them are coarse
  std::vector<std::uint32_t> due_;
};

}  // namespace colluvia::mud
