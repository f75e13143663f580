#pragma once

#include "process/rockfall/variants.hpp"

namespace colluvia::rockfall {

/// Blocks do not meet each other, so each is followed from its release to its end. One `advance` is a round:
/// all threads follow blocks into logbooks of their own, and then all add the logbooks to the maps.
/// Over several ranks, a piece is some rounds with maps of their own.
class RockfallSimulation final : public Simulation, public Divisible {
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

  Divisible* divisible() override { return this; }
  std::optional<std::string> next_piece(std::size_t hands) override;
  [[nodiscard]] std::string work_on(const std::string& piece, const Stopped& stopped) const override;
  void absorb(std::string answer, int rank, Sink& sink) override;
  [[nodiscard]] std::size_t at_once() const override { return release_.size(); }

  [[nodiscard]] const std::vector<Trace>& traces() const { return trials_.front().outcome.traces(); }

 private:
  /// What the last blocks cost.
  struct Pace {
    std::uint64_t blocks = 0;
    std::uint64_t steps = 0;
  };

  [[nodiscard]] std::uint64_t round_size(Pace pace, std::uint64_t threads) const;
  /// Follows the blocks from `first` to before `end`, with a thread for each logbook. Returns their masses.
  [[nodiscard]] std::vector<double> follow(const Trial& trial, std::uint64_t first, std::uint64_t end,
                                           std::span<Logbook> logbooks) const;
  /// Takes what is in a round's logbooks beside the maps.
  void account(Trial& trial, std::span<Logbook> logbooks, std::span<const double> masses, Sink& sink);
  void close_round(std::uint64_t end);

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
  Pace pace_;
  std::uint64_t given_out_ = 0;
  std::vector<std::uint64_t> blocks_per_rank_;
};

/// How long a block may move where the scenario gives no duration, in s.
inline constexpr double default_time_limit = 1800;

}  // namespace colluvia::rockfall
