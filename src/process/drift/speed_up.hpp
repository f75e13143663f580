#pragma once

#include "process/shared/wind/bed.hpp"

namespace colluvia::drift {

/// One direction of the map as the Fourier transform sees it: longer, unless it repeats and has a length that
/// suits.
struct Axis {
  Axis(int cells, bool periodic);

  int count;
  int size;
  std::vector<float> cosines;  ///< of -2 pi k / size
  std::vector<float> sines;
  /// Each place beyond the map is a blend of two on it, so that the far edge leads smoothly back to the near
  /// one.
  struct Blend {
    int from;
    int to;
    float share;
  };
  std::vector<Blend> beyond;
};

/// The share by which a surface raises the wind's stress on itself, in the linear theory of Jackson and Hunt
/// 1975 as Kroy et al. 2002 reduce it: (A p^2 + i B p |p|) / |k| times its transform, where p is k along the
/// wind.
class SpeedUp {
 public:
  SpeedUp(const MapFrame& frame, bool periodic, double a_value, double b_value)
      : axes{{{frame.columns, periodic}, {frame.rows, periodic}}}, a(a_value), b(b_value) {}

  const wind::Plane<float>& of(const wind::Plane<float>& heights, const wind::Bed& bed);

  // For the kernels.
  std::array<Axis, 2> axes;
  double a;
  double b;
  wind::Plane<float> padded;
  /// The real and the imaginary part, after the transform from line to line.
  std::array<wind::Plane<float>, 2> spectrum;
};

}  // namespace colluvia::drift
