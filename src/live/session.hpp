#pragma once

#include <chrono>

#include "live/controls.hpp"
#include "scenario/scenario.hpp"

namespace colluvia::live {

using Clock = std::chrono::steady_clock;

/// A scenario that is watched and steered. It writes no file, and one thread uses it at a time.
///
/// Every change is made by reading the scenario again with that change, so it is checked as a file would be.
/// One that is refused throws InputError and leaves all as it was. The new simulation takes over the old
/// one's state if the key is steerable, and otherwise starts again.
class Session {
 public:
  Session(Path path, std::vector<std::string> overrides);

  /// Simulates what so many seconds of watching show, as far as it gets by the deadline, and at least a step.
  /// Returns false once it has ended.
  bool advance(double seconds, Clock::time_point deadline);
  /// If the duration is over, adds as much again.
  void prolong();
  void reset();
  void set(const std::string& key, const Json& value);
  void touch(const Touch& touch);

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] Json controls() const;
  [[nodiscard]] std::vector<std::string> warnings() const { return scenario_->warnings().messages(); }

  /// The viewer's packets.
  [[nodiscard]] std::string stage_packet() const;
  [[nodiscard]] std::string layer_packet(std::size_t index) const;
  std::string scene_packet();

  /// Each grows whenever that may have changed.
  struct Revisions {
    std::uint64_t stage = 0;
    std::uint64_t scene = 0;
    std::uint64_t controls = 0;
  } revisions;

 private:
  void start(const std::map<std::string, std::string>& changes);
  void carry_on(const std::vector<std::string>& assignments);
  [[nodiscard]] std::vector<std::string> longer() const;
  [[nodiscard]] Results results() const;

  Path path_;
  std::vector<std::string> overrides_;
  std::map<std::string, std::string> changes_;  ///< the assignment for each key
  std::unique_ptr<Scenario> scenario_;
  std::vector<std::string> keys_;  ///< of the controls that it started with
  Stage stage_;
  std::optional<double> first_duration_;
  double time_ = 0;
  bool more_ = true;
  double top_tint_ = 0;
  std::map<std::uint64_t, double> track_starts_;
  double tracks_end_ = 0;
};

}  // namespace colluvia::live
