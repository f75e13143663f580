// Shadows, and the stress and the saturated flux that are left at the surface.

#include "process/shared/wind/transport.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/shared/wind/stress.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/shared/wind/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// Returns whether the line's envelope has changed.
bool shade_line(const wind::Bed& bed, const wind::Plane<float>& heights, double slope, int line, int upwind,
                wind::Shadow& shadow) {
  const double before = bed.heading.shares()[0];
  const double after = bed.heading.shares()[2];
  const double drop = slope * bed.cell / bed.heading.cosine;
  const float* from = shadow.envelope[upwind] - bed.heading.whole_shift();
  const float* surface = heights[line];
  float* envelope = shadow.envelope[line];
  float* exposure = shadow.exposure[line];
  Real change = real(0);
  for (int k = 0, width = bed.cover.width(); k < width; k += lane_count) {
    const Real centre = get(from + k);
    const Real carried = centre + hn::MulAdd(get(from + k + 1) - centre, real(before),
                                             hn::MulSub(get(from + k - 1) - centre, real(after), real(drop)));
    const Real height = hn::Max(get(surface + k), carried);
    change = hn::Max(change, first_only(width - k, hn::Abs(height - get(envelope + k))));
    put(envelope + k, height);
    put(exposure + k, (height - carried) * real(1 / drop));
  }
  shadow.envelope.extend(line, bed.periodic());
  return any(change > real(0));
}

/// The share of the wind's speed that a shelter leaves. It fades as the cover nears its top.
HWY_INLINE Real speed_left(const wind::Shelter& shelter, int line, int k, Real cover) {
  const Real free = (get(shelter.top[line] + k) - cover) / hn::Max(get(shelter.height[line] + k), real(1e-9));
  const Real buried = hn::Clamp(real(1) - free, real(0), real(1));
  const Real squared = buried * buried;
  return hn::NegMulAdd(get(shelter.deficit[line] + k), hn::NegMulAdd(squared, squared, real(1)), real(1));
}

float stress_line(const wind::Bed& bed, const wind::Drive& drive, int line, wind::Fluxes& fluxes) {
  const Real to_quanta = real(drive.flux_factor * drive.dt * bed.heading.cosine / bed.cell / bed.quantum);
  const Real level = real(drive.stress);
  const Real least = real(drive.least_stress);
  // The stress fades out over the first eighth of a cell under the bubble.
  const Real fading = real(8 / bed.cell);
  const std::array shelters{bed.plants.top.empty() ? nullptr : &bed.plants, drive.shelter};
  Real highest = real(0);
  for (int k = 0, width = bed.cover.width(); k < width; k += lane_count) {
    Real stress = level;
    if (drive.speed_up != nullptr)
      stress =
          stress * hn::Clamp(get((*drive.speed_up)[line] + k) + real(1), real(0), real(wind::most_speed_up));
    if (drive.bubble != nullptr)
      stress = stress * hn::ZeroIfNegative(hn::MulAdd(
                            get(bed.surface[line] + k) - get((*drive.bubble)[line] + k), fading, real(1)));
    for (const wind::Shelter* shelter : shelters) {
      if (shelter == nullptr) continue;
      const Real left = speed_left(*shelter, line, k, to_real(get(bed.cover[line] + k)) * real(bed.quantum));
      stress = stress * left * left;
    }
    stress = first_only(width - k, stress);
    Real saturated = hn::ZeroIfNegative(stress - least) * to_quanta;
    if (drive.over_speed) saturated = saturated * inverse_root(stress);
    if (drive.impacts != nullptr) {
      // Beyond the slope that carries most, the flux stays as it is.
      const Real impacts =
          hn::Min(get((*drive.impacts)[line] + k), real((1 + drive.shortening) / (2 * drive.shortening)));
      saturated = saturated * impacts * hn::NegMulAdd(impacts - real(1), real(drive.shortening), real(1));
    }
    put(fluxes.stress[line] + k, stress);
    put(fluxes.saturated[line] + k, saturated);
    highest = hn::Max(highest, stress);
  }
  return largest(highest);
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(shade_line);
HWY_EXPORT(stress_line);

namespace wind {

void cast_shadow(const Bed& bed, const Plane<float>& heights, double slope, Shadow& shadow) {
  fit(shadow.envelope, bed);
  fit(shadow.exposure, bed);
  const int lines = bed.cover.lines();
  const int outside = bed.heading.line(-1, lines);
  const auto shade = [&](int count, int upwind) {
    return HWY_DYNAMIC_DISPATCH(shade_line)(bed, heights, slope, bed.heading.line(count, lines), upwind,
                                            shadow);
  };
  std::copy_n(heights[outside] - 2, bed.cover.width() + 4, shadow.envelope[outside] - 2);
  for (int count = 0; count < lines; ++count) shade(count, bed.heading.line(count - 1, lines));
  // Shadows that cross a periodic edge go on until they end.
  for (int count = 0;
       bed.periodic() && count < lines && shade(count, bed.heading.line((count + lines - 1) % lines, lines));)
    ++count;
}

double find_stress(const Bed& bed, const Drive& drive, Fluxes& fluxes) {
  for (Plane<float>* plane : {&fluxes.stress, &fluxes.saturated, &fluxes.sliding}) fit(*plane, bed);
  std::vector<float> highest(bed.cover.lines());
  for_each_line(bed.cover, [&](int line) {
    highest[line] = HWY_DYNAMIC_DISPATCH(stress_line)(bed, drive, line, fluxes);
  });
  return std::ranges::max(highest);
}

}  // namespace wind
}  // namespace colluvia
#endif
