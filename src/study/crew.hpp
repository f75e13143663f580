#pragma once

#include <deque>

#include "study/fleet.hpp"

namespace colluvia {

/// Hands a run's pieces to this machine's threads and to a fleet as they become free, and gives the run the
/// answers in order.
class Crew {
 public:
  Crew(Divisible& work, int threads, Fleet* fleet) : work_(work), hands_(work, threads), fleet_(fleet) {}

  /// For about a tenth of a second. Returns false once nothing is left to do.
  bool advance(Sink& sink);
  /// The leading thread's CPU time for absorbing answers, which no number of hands shortens.
  [[nodiscard]] double merge_seconds() const { return merge_seconds_; }

 private:
  void hand_out();
  void gather();

  Divisible& work_;
  Hands hands_;
  Fleet* fleet_;
  std::deque<std::optional<Answer>> out_;  ///< in order, from the piece numbered `first_` on
  std::uint64_t first_ = 0;
  double merge_seconds_ = 0;
};

}  // namespace colluvia
