// Loose cover slides to the four neighbours, to each by how much lower it is. How much slides follows the
// true steepness, so that a heap becomes a cone and not a pyramid.

#include <numeric>

#include "process/shared/wind/transport.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/shared/wind/settle.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/shared/wind/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// Returns by how much its loose cells are too steep at most, as a drop over a cell.
float find_sliding(const wind::Bed& bed, const wind::Drive& drive, double creep, int line,
                   wind::Fluxes& fluxes) {
  const wind::Plane<std::int32_t>* firm = bed.snowpack.firm();
  const float* surface = bed.surface[line];
  const float* before = bed.surface[line - 1];
  const float* after = bed.surface[line + 1];
  float* sliding = fluxes.sliding[line];
  const Real steepest = real(drive.repose * bed.cell);
  // Over 0.35 of the excess at a time, a chequerboard would grow.
  const Real to_quanta = real(0.3 / bed.quantum);
  const Real creeping = real(creep * drive.flux_factor * drive.dt / square(bed.cell) / bed.quantum);
  Real worst = real(0);
  for (int k = 0, width = bed.cover.width(); k < width; k += lane_count) {
    const Real height = get(surface + k);
    const auto drop_to = [&](const float* other) HWY_ATTR { return hn::ZeroIfNegative(height - get(other)); };
    const std::array drops{drop_to(surface + k - 1), drop_to(surface + k + 1), drop_to(before + k),
                           drop_to(after + k)};
    const Real along = hn::Max(drops[0], drops[1]);
    const Real across = hn::Max(drops[2], drops[3]);
    const Real squared = hn::MulAdd(along, along, across * across);
    if (creep == 0 && !any(squared > steepest * steepest)) {
      put(sliding + k, real(0));
      continue;
    }
    const Real excess = hn::ZeroIfNegative(root(squared) - steepest);
    const Real all = (drops[0] + drops[1]) + (drops[2] + drops[3]);
    Int loose = get(bed.cover[line] + k);
    if (firm != nullptr) loose = hn::Max(loose - get((*firm)[line] + k), integer(0));
    const Real wanted = hn::MulAdd(
        excess, to_quanta,
        all * creeping * hn::ZeroIfNegative(get(fluxes.stress[line] + k) - real(drive.least_stress)));
    const Real most = to_real(loose) * real(0.9999);
    put(sliding + k, hn::Min(wanted, most) / hn::Max(all, real(1e-20)));
    worst = hn::Max(worst, hn::Min(excess, most / to_quanta));
  }
  fluxes.sliding.extend(line, bed.periodic());
  return largest(worst);
}

void slide_line(wind::Bed& bed, int line, const wind::Fluxes& fluxes) {
  const std::array surfaces{bed.surface[line], bed.surface[line - 1], bed.surface[line + 1]};
  const std::array sliding{fluxes.sliding[line], fluxes.sliding[line - 1], fluxes.sliding[line + 1]};
  std::int32_t* cover = bed.cover[line];
  const int width = bed.cover.width();
  for (int k = 0; k < width; k += lane_count) {
    const Real height = get(surfaces[0] + k);
    const Real own = get(sliding[0] + k);
    const auto gain_from = [&](std::size_t row, int at) HWY_ATTR {
      const Real rise = get(surfaces[row] + at) - height;
      return to_whole(rise * select(rise > real(0), get(sliding[row] + at), own));
    };
    put(cover + k,
        get(cover + k) + (gain_from(0, k - 1) + gain_from(0, k + 1)) + (gain_from(1, k) + gain_from(2, k)));
  }
  std::fill_n(cover + width, lane_count, 0);
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(find_sliding);
HWY_EXPORT(slide_line);

namespace wind {

// Each pass takes only the lines beside those that slid in the last.
void settle(Bed& bed, const Drive& drive, Fluxes& fluxes) {
  constexpr int most_passes = 200;
  const int lines = bed.cover.lines();
  std::vector<int> active(lines);
  std::iota(active.begin(), active.end(), 0);
  std::vector<std::uint8_t> slides(lines);
  const auto for_each_active = [&](auto work) {
    const auto count = static_cast<int>(active.size());
    for_each_index((count + band - 1) / band, worth_threads(1.0 * count * bed.cover.width()),
                   [&](std::size_t index) {
                     for (int k = static_cast<int>(index) * band;
                          k < std::min(count, static_cast<int>(index + 1) * band); ++k)
                       work(active[k]);
                   });
  };
  for (int pass = 0; pass < most_passes && !active.empty(); ++pass) {
    const double creep = pass == 0 ? drive.creep : 0;
    for_each_active([&](int line) {
      const float excess = HWY_DYNAMIC_DISPATCH(find_sliding)(bed, drive, creep, line, fluxes);
      slides[line] = creep > 0 || excess > (pass == 0 ? 0 : 0.05 * bed.cell) ? 1 : 0;
      if (slides[line] == 0) std::fill_n(fluxes.sliding[line] - 2, bed.cover.width() + 4, 0.F);
    });
    fluxes.sliding.extend_ends(bed.periodic());
    active.clear();
    for (int line = 0; line < lines; ++line) {
      if (slides[line] + slides[(line + 1) % lines] + slides[(line + lines - 1) % lines] > 0)
        active.push_back(line);
    }
    for_each_active([&](int line) { HWY_DYNAMIC_DISPATCH(slide_line)(bed, line, fluxes); });
    for_each_active([&](int line) { bed.raise_surface(line); });
    bed.surface.extend_ends(bed.periodic());
  }
}

}  // namespace wind
}  // namespace colluvia
#endif
