#pragma once

#include "process/flow/settings.hpp"
#include "process/shared/mass_flow/ground.hpp"

namespace colluvia::flow {

using mass_flow::Ground;

/// What a particle carries: its velocity along the ground, in m/s.
enum Column : std::uint8_t { east, north, up, columns };

/// The forces on a sheet of particles with inertia, and their motion.
struct Solver {
  Solver(Sheet& on, const Bed& over, const Ground& under, const Settings& given);

  /// Gives a strip the ground's coefficients and its erodible layer.
  void prepare(std::int32_t strip);

  struct Survey {
    double thickest;  ///< m, vertically
    double momentum;  ///< the sum of thickness times speed
    double reached;   ///< the sum of how far the peaks have just grown, up to their resolved thickness
  };
  /// Finds the slopes and the mean velocity on the lattice, and notes the peaks.
  Survey survey(Peaks& peaks, double time);
  /// Takes from the erodible layer what the particles will pick up in this step.
  void erode(double dt);

  struct Motion {
    const std::vector<Sheet::Move>& moves;
    double fastest;  ///< along an axis
    std::uint64_t moving;
  };
  Motion accelerate_and_move(double dt);

  Sheet& sheet;
  const Bed& bed;
  const Ground& ground;
  const Settings& settings;
  Quad uniform;  ///< the coefficients, if they do not vary

  Nodes<float> erodible;  ///< all vertically
  Nodes<float> eroded;
  Nodes<float> lowered;  ///< by erosion, and where a release was cut out
  Nodes<float>& speed;
  /// For the particles: the surface's slope on the two faces, the thickness, and the share by which it grows.
  Nodes<Quad> surface;
  /// The mean velocity to the east and the north, and the bed's slope in those directions.
  Nodes<Quad> stream;
  Nodes<Quad> coefficients;
};

}  // namespace colluvia::flow
