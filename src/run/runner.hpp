#pragma once

#include <chrono>
#include <ctime>

#include "colluvia/colluvia.hpp"
#include "core/threads.hpp"
#include "run/writer.hpp"
#include "study/crew.hpp"

namespace colluvia {

/// Takes a job from its scenario to its results: with its threads and ranks, its clock and its checkpoints.
/// `Run` is its public face, and says what the functions of the same names do.
class Runner final : Sink {
 public:
  /// With `ranks`, it must be rank 0, and the others must `assist`.
  Runner(Path scenario, RunOptions options, Ranks* ranks = nullptr);
  static void assist(const Path& scenario, const RunOptions& options, Ranks& ranks);

  [[nodiscard]] std::vector<std::string> describe() const;
  /// What the user should know of this attempt, but is no part of the results.
  [[nodiscard]] const Warnings& notes() const { return notes_; }
  [[nodiscard]] const Job& job() const { return *job_; }

  bool advance(double until = HUGE_VAL);
  [[nodiscard]] double progress() const;
  [[nodiscard]] double time() const { return time_; }
  void steer(const std::string& assignment);
  Summary finish();
  /// Gives `use` the results so far.
  void read(const std::function<void(const Results&)>& use) const;
  /// Whether `--resume` could go on from here or from earlier.
  [[nodiscard]] bool has_checkpoint() const { return writer_ && writer_->checkpoint().exists(); }

 private:
  using Clock = std::chrono::steady_clock;

  void append(const std::string& file, std::span<const Table> parts) override;
  void record(const Frame& frame) override;
  bool look(double time) override;

  void start(const std::vector<std::string>& overrides, bool calibrate);
  void start_best_trial();
  void transfer(Archive& archive);
  void save();
  void stop_if_asked() const;
  /// Runs `work` on the threads, and leaves a checkpoint if that is interrupted.
  void attempt(const std::function<void()>& work);
  [[nodiscard]] Work work() const;

  Path path_;
  RunOptions options_;
  Clock::time_point wall_start_ = Clock::now();
  std::clock_t cpu_start_ = std::clock();
  Work earlier_;  ///< before the checkpoint
  std::optional<Fleet> fleet_;
  Threads threads_;
  Warnings notes_;
  std::unique_ptr<Job> job_;
  std::unique_ptr<Writer> writer_;
  std::unique_ptr<Crew> crew_;
  double time_ = 0;
  double until_ = HUGE_VAL;
  Clock::time_point saved_ = Clock::now();
  bool unsaved_ = false;
  std::optional<Summary> summary_;
};

}  // namespace colluvia
