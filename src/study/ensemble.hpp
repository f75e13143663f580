#pragma once

#include "study/many_runs.hpp"
#include "study/roster.hpp"
#include "study/spread.hpp"

namespace colluvia {

inline constexpr const char* probability_layer = "probability";

/// `[ensemble]`: each piece is a member, which is the scenario with `ensemble.member` set.
class Ensemble final : public ManyRuns {
 public:
  explicit Ensemble(const Scenario& base);

  /// All but the one that failed members add.
  [[nodiscard]] std::vector<LayerInfo> layers() const;

  std::optional<std::string> next_piece(std::size_t hands) override;
  [[nodiscard]] std::string work_on(const std::string& piece, const Stopped& stopped) const override;
  void absorb(std::string answer, int rank, Sink& sink) override;

  Results results(Warnings& warnings) override;
  void transfer(Archive& archive) override { archive(roster_, spread_, course_, members_per_rank_); }
  [[nodiscard]] std::vector<std::string> describe() const override;

 private:
  /// The maps after so many members.
  struct Milestone {
    double members;
    std::array<double, 3> areas;
    double error;
  };

  [[nodiscard]] std::size_t runs() const override { return base_.common().ensemble.runs.value_or(1); }
  [[nodiscard]] std::size_t finished() const override { return roster_.size(); }
  [[nodiscard]] std::vector<Layer> maps() const;
  void add_convergence(Results& results) const;
  void add_failures(Results& results, Warnings& warnings) const;

  Footprint footprint_;
  Roster roster_;
  Spread spread_;
  std::vector<Milestone> course_;
  std::vector<std::uint64_t> members_per_rank_;
  std::size_t given_out_ = 0;
};

}  // namespace colluvia
