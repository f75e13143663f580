#include "process/ripples/relief.hpp"

namespace colluvia::ripples {

const wind::Shelter& Relief::lee(const wind::Bed& bed) {
  if (toward_ == bed.heading.toward && transposed_ == bed.transposed) return lee_;
  toward_ = bed.heading.toward;
  if (std::exchange(transposed_, bed.transposed) != bed.transposed) datum_.transpose();
  datum_.extend_all(bed.periodic());
  cast_shadow(bed, datum_, wind::bubble_slope, shadow_);
  lee_ = {bed.plane(), bed.plane(), bed.plane()};
  for (int line = 0; line < datum_.lines(); ++line) {
    for (int k = 0; k < datum_.width(); ++k) {
      const float envelope = shadow_.envelope[line][k];
      lee_.height[line][k] = envelope - datum_[line][k];
      lee_.deficit[line][k] = std::min(1.F, lee_.height[line][k] / static_cast<float>(bed.cell));
      lee_.top[line][k] = envelope - bed.ground[line][k];
    }
  }
  return lee_;
}

const wind::Plane<float>& Relief::exposure(const wind::Bed& bed, double slope) {
  fit(grown_, bed);
  wind::for_each_line(grown_, [&](int line) {
    std::transform(bed.surface[line], bed.surface[line] + grown_.width(), datum_[line], grown_[line],
                   std::minus());
  });
  grown_.extend_all(bed.periodic());
  cast_shadow(bed, grown_, slope, shadow_);
  return shadow_.exposure;
}

}  // namespace colluvia::ripples
