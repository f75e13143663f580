#pragma once

#include <map>

#include "io/frame_file.hpp"
#include "report/replay.hpp"
#include "run/result_folder.hpp"
#include "run/summary.hpp"

namespace colluvia {

/// Writes one run's files: the tables and frames that grow as it advances, and all else at its end.
class Writer final : public Sink {
 public:
  Writer(const Path& folder, Scenario& scenario);

  void append(const std::string& file, std::span<const Table> parts) override;
  void record(const Frame& frame) override;
  bool look(double time) override;

  /// `checkpoint` is called between files, and may throw to abandon them. Returns the files' names.
  std::vector<std::string> finish(const Results& results, const std::function<Work()>& work,
                                  const std::function<void()>& checkpoint);

 private:
  /// Returns the inputs.
  std::vector<InputFile> write_maps(const Results& results, Pictures& pictures,
                                    const std::function<void()>& checkpoint);
  void write_layer(const LayerInfo& info, Grid<float> values) const;
  [[nodiscard]] ReportText report_text(std::vector<InputFile> inputs) const;

  Scenario& scenario_;
  ResultFolder folder_;
  std::map<std::string, OutputFile> growing_;
  std::optional<FrameFile> frames_;
  Replay replay_;
  std::size_t frame_count_ = 0;
  /// For each .pvd file, the times and names of its frames.
  std::map<std::string, std::vector<std::pair<double, std::string>>> collections_;
};

}  // namespace colluvia
