#pragma once

#include "process/shared/mass_flow/settings.hpp"

namespace colluvia::mass_flow {

inline constexpr const char* gauges_file = "gauges.csv";

/// A point, and the length of line that it stands for as a vector across that line.
struct Station {
  Vec2 point;
  Vec2 across;
  double crest = 0;  ///< over the ground
};
std::vector<Station> stations_along(const Sheet& sheet, const std::vector<Polyline>& lines);

/// The vertical thickness, and that times the velocity in plan.
struct Reading {
  double thickness = 0;
  Vec2 flux;
};
Reading reading(const Sheet& sheet, Vec2 point);

/// What is read off the lattice at every step.
class Gauges {
 public:
  /// The pressure at a gauge, in Pa, or NaN if it has no probe.
  using Probe = std::function<double(std::size_t gauge)>;

  /// The gauges must have their names.
  Gauges(const Sheet& sheet, std::vector<GaugeSettings> gauges);

  void read(double time, const Probe& pressure = {});
  /// Adds gauges.csv, and the gauges' charts, figures and marks.
  void report(Results& results) const;
  void transfer(Archive& archive) { archive(rows_); }

 private:
  const Sheet& sheet_;
  std::vector<GaugeSettings> settings_;
  std::vector<std::vector<Station>> gauges_;
  std::vector<double> rows_;  ///< the time, and each gauge's quantities
};

}  // namespace colluvia::mass_flow
