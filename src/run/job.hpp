#pragma once

#include "report/report.hpp"
#include "run/checkpoint.hpp"
#include "study/calibration.hpp"
#include "study/ensemble.hpp"

namespace colluvia {

/// What there is to run and to write: a scenario's own simulation, its ensemble or its calibration.
class Job {
 public:
  Job(std::unique_ptr<Scenario> scenario, bool calibrate);

  [[nodiscard]] Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] Simulation& simulation() const { return many_ ? *many_ : scenario_->simulation(); }
  [[nodiscard]] bool is_single() const { return !many_; }
  [[nodiscard]] Calibration* calibration() const { return dynamic_cast<Calibration*>(many_.get()); }

  /// Makes it the run of a calibration's best trial, whose results also have what that has `found`.
  void add(Results found, const Warnings& warnings);
  /// Sets a steerable key from now on, which is at `time`.
  void steer(const std::string& assignment, double time);

  [[nodiscard]] std::vector<LayerInfo> layers() const;
  /// Of all but the layers.
  [[nodiscard]] std::vector<std::string> files() const;
  /// The layer that says which part of the terrain the maps should show.
  [[nodiscard]] std::string footprint() const;
  [[nodiscard]] Results results(Warnings& warnings) const;

  [[nodiscard]] std::vector<std::string> describe() const;
  [[nodiscard]] double memory() const { return scenario_->memory() + (many_ ? many_->memory() : 0); }
  [[nodiscard]] ReportText report_text() const;
  /// They are hashed when first asked for.
  const std::vector<InputFile>& inputs();
  Identity identity() { return identity_of(*scenario_, inputs()); }

 private:
  [[nodiscard]] const Ensemble* ensemble() const { return dynamic_cast<const Ensemble*>(many_.get()); }

  std::unique_ptr<Scenario> scenario_;
  std::unique_ptr<ManyRuns> many_;
  std::optional<Results> found_;
  std::vector<InputFile> inputs_;
  std::map<std::string, std::pair<double, int>> steered_;  ///< for each key, when first and how often
};

}  // namespace colluvia
