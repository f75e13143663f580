#pragma once

#include "process/rockfall/variants.hpp"

namespace colluvia::rockfall {

/// Blocks do not meet each other, so each is followed from its release to its end. One `advance` is a round:
/// all threads follow blocks into logbooks of their own, and then all add the logbooks to the maps.
class RockfallSimulation final : public Simulation {
 public:
  RockfallSimulation(const Setting& setting, Settings& settings, Warnings& warnings);

  bool advance(Sink& sink) override;
  [[nodiscard]] double progress() const override;
  [[nodiscard]] Frame frame() const override;
  Results results(Warnings& warnings) override;
  void transfer(Archive& archive) override;
  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] std::string fit_coefficients() const override;
  [[nodiscard]] double memory() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] Scene scene() const override;
  std::string touch(const Touch& touch) override;

  [[nodiscard]] const std::vector<Trace>& traces() const { return trials_.front().outcome.traces(); }

 private:
  [[nodiscard]] std::uint64_t round_size() const;

  std::shared_ptr<const Terrain> terrain_;
  const Settings& settings_;
  Ground ground_;
  Release release_;
  Obstacles obstacles_;
  std::vector<Variant> variants_;
  std::vector<Trial> trials_;  ///< the scenario as given, and then its variants
  std::vector<Logbook> logbooks_;
  std::vector<Track> dropped_;  ///< the last that `touch` let fall; their ids are odd

  std::uint64_t done_ = 0;
  std::uint64_t rounds_ = 0;
  std::uint64_t steps_ = 0;
  double released_mass_ = 0;
  std::uint64_t last_blocks_ = 0;
  std::uint64_t last_steps_ = 0;
};

/// How long a block may move where the scenario gives no duration, in s.
inline constexpr double default_time_limit = 1800;

}  // namespace colluvia::rockfall
