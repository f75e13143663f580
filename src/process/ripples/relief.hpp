#pragma once

#include "process/shared/wind/transport.hpp"

namespace colluvia::ripples {

/// The wind and its grains follow the surface as it was at the start, except into a steep lee. Only what has
/// grown on that surface meets them at another angle.
class Relief {
 public:
  /// The bed must be as it is at the start.
  explicit Relief(const wind::Bed& bed) : datum_(bed.surface) {}

  const wind::Shelter& lee(const wind::Bed& bed);
  /// To impacts of that slope. Call `lee` first.
  const wind::Plane<float>& exposure(const wind::Bed& bed, double slope);

 private:
  wind::Plane<float> datum_;
  wind::Plane<float> grown_;
  wind::Shadow shadow_;
  wind::Shelter lee_;
  Vec2 toward_;
  bool transposed_ = false;
};

}  // namespace colluvia::ripples
