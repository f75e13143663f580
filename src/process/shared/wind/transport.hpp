#pragma once

// The passes of a step over the bed, in their order. Each is a SIMD kernel.

#include "process/shared/wind/bed.hpp"

namespace colluvia::wind {

/// The wind leaves a lee that falls at over 14 degrees.
inline constexpr double bubble_slope = 0.2493;

/// A surface with its lee filled in, up to a slope that falls downwind.
struct Shadow {
  Plane<float> envelope;
  /// How much of a rain of that slope a cell catches: 1 if it is level, more if it faces the wind, and 0 in
  /// the shadow.
  Plane<float> exposure;
};
void cast_shadow(const Bed& bed, const Plane<float>& heights, double slope, Shadow& shadow);

/// What moves the cover in a step. Stresses are squares of friction speeds.
struct Drive {
  double dt = 0;
  double stress = 0;        ///< over level ground
  double least_stress = 0;  ///< that carries anything
  /// The saturated flux in m2/s is this times the stress beyond the least; if `over_speed`, over the friction
  /// speed.
  double flux_factor = 0;
  bool over_speed = false;
  double length = 0;  ///< over which the flux approaches that
  double supply = 0;  ///< the share of it that enters at an open edge
  /// The flux turns toward the lower side by this times the slope across the wind.
  double turning = 0;
  /// Beside the flux, the cover creeps downhill at this times the slope and the saturated flux, `impacts`
  /// aside.
  double creep = 0;
  /// Hops up a slope are shorter: by this share for each unit of `impacts` over 1.
  double shortening = 0;
  double repose = 0;

  /// Snow: the thresholds of fresh and of hard snow, as friction speeds.
  double threshold = 0;
  double sintered_threshold = 0;

  // Each may be null.
  const Plane<float>* speed_up = nullptr;  ///< the stress gains this share of itself
  const Plane<float>* bubble = nullptr;    ///< there is no stress under this envelope
  const Shelter* shelter = nullptr;        ///< beside the bed's plants
  const Plane<float>* impacts = nullptr;   ///< a factor on the saturated flux
  const Plane<float>* abrasion = nullptr;  ///< the exposure of hard snow
};

/// The linear theory of the speed-up fails on steep ground; the stress is kept under this multiple.
inline constexpr double most_speed_up = 4;

/// The fields between the passes. Fluxes are the quanta that cross to the next line in a step.
struct Fluxes {
  Plane<float> stress;
  Plane<float> saturated;

  Plane<float> sliding;  ///< the quanta that go to each lower neighbour, for each metre that it is lower
};

/// Sets `stress` and `saturated`. Returns the highest stress.
double find_stress(const Bed& bed, const Drive& drive, Fluxes& fluxes);
/// Follows the wind over the bed, which gives and takes.
void carry(Bed& bed, const Drive& drive, Fluxes& fluxes);
/// Creep, and avalanches until no loose slope is more than about 2 degrees over the angle of repose.
void settle(Bed& bed, const Drive& drive, Fluxes& fluxes);

/// Gives a plane the shape that the bed has now.
inline void fit(Plane<float>& plane, const Bed& bed) {
  if (plane.lines() != bed.cover.lines() || plane.width() != bed.cover.width()) plane = bed.plane();
}

}  // namespace colluvia::wind
