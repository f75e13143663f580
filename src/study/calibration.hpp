#pragma once

#include "study/many_runs.hpp"
#include "study/observation.hpp"
#include "study/search.hpp"

namespace colluvia {

inline constexpr const char* trials_file = "trials.csv";

/// `[calibrate]`: each piece is a trial, the scenario with numbers in place of the chosen keys'
/// distributions.
class Calibration final : public ManyRuns {
 public:
  explicit Calibration(Scenario& base);

  std::optional<std::string> next_piece(std::size_t hands) override;
  [[nodiscard]] std::string work_on(const std::string& piece, const Stopped& stopped) const override;
  void absorb(std::string answer, int rank, Sink& sink) override;

  /// The overrides that make the best scenario so far.
  [[nodiscard]] std::vector<std::string> best() const;
  /// What to add to that scenario's own results.
  Results results(Warnings& warnings) override;
  void transfer(Archive& /*archive*/) override { refuse("a calibration has no checkpoints"); }
  [[nodiscard]] std::vector<std::string> describe() const override;

 private:
  [[nodiscard]] std::size_t runs() const override { return runs_; }
  [[nodiscard]] std::size_t finished() const override { return trials_.size(); }
  [[nodiscard]] std::size_t best_trial() const;
  [[nodiscard]] double value_at(std::size_t key, double share) const;
  [[nodiscard]] std::vector<std::string> assignments(const Search::Point& point) const;
  [[nodiscard]] std::vector<Figure> score(Scenario& scenario, const Stopped& stopped) const;
  [[nodiscard]] Table trial_table() const;
  void add_key(Results& results, Table& table, std::size_t key, Warnings& warnings) const;

  std::vector<Draw> keys_;
  Observation observation_;
  std::size_t runs_;
  double tolerance_;
  Search search_;
  std::vector<Search::Point> points_;  ///< of all batches so far
  std::size_t given_out_ = 0;
  std::vector<Search::Trial> trials_;
  std::vector<std::string> failures_;
  std::vector<Figure> best_scores_;
};

}  // namespace colluvia
