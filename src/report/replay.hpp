#pragma once

#include "model/simulation.hpp"

namespace colluvia {

/// Scenes at even times through a run whose length is not known: whenever it is full, it keeps every other.
class Replay {
 public:
  /// Takes a scene if one is due.
  void look(const Simulation& simulation, double time);
  /// Adds the last scene. Returns as many as a report has room for, packed and compressed.
  [[nodiscard]] std::vector<std::string> finish(const Simulation& simulation, const Stage& stage) const;
  void transfer(Archive& archive);

 private:
  [[nodiscard]] bool is_due(double time, double last) const;

  std::vector<Scene> scenes_;
  double interval_ = 0;
};

}  // namespace colluvia
