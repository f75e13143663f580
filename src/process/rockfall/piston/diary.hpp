#pragma once

#include "process/rockfall/piston/carpet.hpp"

namespace colluvia::rockfall {

/// Takes down one body's way, step by step: its passages and, if it is in the sample, its trace and its
/// impacts.
class Diary {
 public:
  /// `stop` says which body it is, and its time and path so far. Passages go to `way`, which fragments share.
  Diary(const Site& site, const Body& body, const Stop& stop, bool traced, std::vector<Passage>& way);

  void note_losses(double ground, double friction) {
    passage_.loss_ground += static_cast<float>(ground);
    passage_.loss_friction += static_cast<float>(friction);
  }
  /// Before the load acts.
  void note_load(const Body& body, const Load& load, const SurfacePoint& ground);
  /// After a step of `dt`. Returns false if the body has left the map.
  bool note_move(const Body& body, double dt, double height, double energy);

  [[nodiscard]] const Stop& so_far() const { return trace_.stop; }
  void close(const Body& body, End end, Vec2 origin, Logbook& logbook);

 private:
  void note_peaks(const Body& body, double height, double energy);
  void note_point(const Body& body);
  void end_impact(const Body& body);

  const Site& site_;
  bool traced_;
  std::vector<Passage>& way_;
  Cell cell_;
  Passage passage_;
  Trace trace_;
  std::optional<Impact> impact_;
  double last_normal_ = 0;
};

}  // namespace colluvia::rockfall
