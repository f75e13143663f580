#pragma once

#include "report/replay.hpp"
#include "run/job.hpp"
#include "run/journal.hpp"
#include "run/result_folder.hpp"
#include "run/summary.hpp"

namespace colluvia {

/// Writes one run's files: the tables and frames that grow as it advances, and all else at its end.
class Writer final : public Sink {
 public:
  Writer(const Path& folder, Job& job, bool resume, Warnings& notes);

  void append(const std::string& file, std::span<const Table> parts) override;
  void record(const Frame& frame) override;
  bool look(double time) override;

  [[nodiscard]] const Checkpoint& checkpoint() const { return checkpoint_; }
  void transfer(Archive& archive) { archive(journal_, frame_count_, collections_, frame_files_, replay_); }

  /// `pause` is called between files, and may throw to abandon them. Returns the files' names.
  std::vector<std::string> finish(const Results& results, const std::function<Work()>& work,
                                  const std::function<void()>& pause);

 private:
  [[nodiscard]] const Scenario& scenario() const { return job_.scenario(); }
  [[nodiscard]] bool wanted(const std::string& file) const {
    return std::ranges::count(folder_.names(), file) > 0;
  }
  void write_maps(const Results& results, Pictures& pictures, const std::function<void()>& pause);
  void write_layer(const LayerInfo& info, Grid<float> values) const;

  Job& job_;
  ResultFolder folder_;
  Checkpoint checkpoint_;
  Journal journal_;
  Replay replay_;
  std::uint64_t frame_count_ = 0;
  /// For each .pvd file, the times and names of its frames.
  std::map<std::string, std::vector<std::pair<double, std::string>>> collections_;
  std::vector<std::string> frame_files_;
};

}  // namespace colluvia
