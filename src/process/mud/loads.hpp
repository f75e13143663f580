#pragma once

#include "process/mud/structures.hpp"

namespace colluvia::mud {

inline constexpr const char* forces_file = "forces.csv";

/// The force on each structure and the volume that has passed it, against time.
class Loads {
 public:
  explicit Loads(const std::vector<BarrierLine>& gates);

  void count_crossings(Vec2 from, Vec2 to, double volume);
  /// The mean forces since the last call, in N.
  void record(double time, const std::vector<Vec3>& forces);
  /// A peak is the greatest mean over the time `averaging`.
  void report(Results& results, double averaging) const;
  void transfer(Archive& archive) { archive(passed_, rows_); }

 private:
  struct Row {
    double time;
    Vec3 force;
    double passed;
  };
  [[nodiscard]] double peak_force(std::size_t gate, double averaging) const;

  const std::vector<BarrierLine>& gates_;
  std::vector<std::vector<Polyline>> lines_;
  std::vector<Bounds> bounds_;
  std::vector<double> passed_;
  std::vector<std::vector<Row>> rows_;
};

}  // namespace colluvia::mud
