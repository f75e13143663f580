// The flux on its way downwind: dq/ds = (q_sat - q) / L, as far as the cover can supply it. It is counted in
// whole quanta, and what a cell does not keep it hands on.

#include "process/shared/wind/transport.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/shared/wind/carry.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/shared/wind/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// Blown snow wears this thickness off a level, soft surface, for each m2 of it that passes: 1/m.
constexpr double abrasiveness = 0.15;

class Sweep {
 public:
  Sweep(wind::Bed& bed, const wind::Drive& drive, wind::Fluxes& fluxes)
      : bed_(bed),
        drive_(drive),
        fluxes_(fluxes),
        width_(bed.cover.width()),
        firm_(bed.snowpack.firm()),
        rows_(4, width_) {
    // What leaves a cell lags its saturated flux by the drive's length, if that spans half a cell.
    const double way = bed.cell / bed.heading.cosine;
    const double length = std::max(drive.length - (drive.impacts != nullptr ? way / 2 : 0), way / 2);
    approach_ = 2 * way / (2 * length + way);
  }

  std::int32_t* flux() { return rows_[0]; }

  /// Takes the flux across a line. Returns how many of its cells are loose.
  template <bool Rehearsal>
  HWY_INLINE std::size_t cross(int line) {
    std::int32_t* cover = bed_.cover[line];
    std::size_t loose_cells = 0;
    for (int k = 0; k < width_; k += lane_count) {
      const Int in = get(flux() + k);
      const Int thickness = get(cover + k);
      const Int loose =
          firm_ == nullptr ? thickness : hn::Max(thickness - get((*firm_)[line] + k), integer(0));
      const Real turn = turn_at(line, k);
      // A flux that is turned along the lines crosses them less.
      const Real crossing =
          hn::NegMulAdd(turn, real(bed_.heading.shift * square(bed_.heading.cosine)), real(1));
      const Real wanted =
          hn::MulSub(get(fluxes_.saturated[line] + k), crossing, to_real(in)) * real(approach_);
      Int taken = hn::Max(hn::Min(hn::NearestInt(wanted), loose), hn::Neg(in));
      if (!Rehearsal) {
        if (!bed_.snowpack.layers.empty())
          taken = hn::Min(taken, integer(0)) +
                  eroded(line, k, thickness, hn::ZeroIfNegative(wanted), to_real(in));
        put(cover + k, thickness - taken);

        loose_cells += hn::CountTrue(ints, loose > integer(0));
      }
      share_out(k, in + taken, turn);
    }
    gather<Rehearsal>(line);
    return loose_cells;
  }

  /// The flux that enters at an open edge, beside a cell.
  [[nodiscard]] std::int32_t supplied(int line, int k) const {
    return static_cast<std::int32_t>(drive_.supply * fluxes_.saturated[line][k]);
  }

 private:
  /// Goes down through the snow for the length of the step. Fresh snow gives all that is `wanted`. Harder
  /// snow gives less, and only to a stress over its threshold or to the grains that strike it.
  HWY_INLINE Int eroded(int line, int k, Int thickness, Real wanted, Real in) {
    const Real stress = get(fluxes_.stress[line] + k);
    const Real exposure = drive_.abrasion != nullptr ? get((*drive_.abrasion)[line] + k) : real(1);
    const Real blown =
        wanted * hn::Min(exposure, real(1)) / hn::Max(stress - real(drive_.least_stress), real(1e-9));
    const Real worn = in * exposure * real(abrasiveness * bed_.cell / bed_.heading.cosine);
    Real time = real(1);
    Int level = thickness;
    Real rate = wanted;
    const auto dig_to = [&](Int floor) HWY_ATTR {
      const Int taken = hn::Min(hn::NearestInt(rate * time), hn::Max(level - floor, integer(0)));
      level = level - taken;
      time = hn::IfThenZeroElse(hn::RebindMask(floats, level > floor),
                                hn::ZeroIfNegative(time - to_real(taken) / hn::Max(rate, real(1e-9))));
    };
    std::vector<wind::Snowpack::Layer>& layers = bed_.snowpack.layers;
    for (std::size_t index = layers.size(); index-- > 0;) {
      const wind::Snowpack::Layer& layer = layers[index];
      dig_to(get(layer.top[line] + k));
      if (!any(time > real(0))) break;
      const Real soft = layer.patches.empty()
                            ? real(layer.softness())
                            : hn::Min(get(layer.patches[line] + k) * real(layer.softness()), real(1));
      const Real threshold = blend(real(drive_.sintered_threshold), real(drive_.threshold), soft);
      rate = hn::Min(
          wanted, soft * hn::MulAdd(hn::ZeroIfNegative(hn::NegMulAdd(threshold, threshold, stress)) * blown,
                                    soft * soft, worn));
    }
    dig_to(integer(0));
    for (wind::Snowpack::Layer& layer : layers)
      put(layer.top[line] + k, hn::Min(get(layer.top[line] + k), level));
    return thickness - level;
  }

  /// What the slope across the wind adds to the heading's shift.
  HWY_INLINE Real turn_at(int line, int k) {
    if (drive_.turning == 0) return real(0);
    const wind::Heading& heading = bed_.heading;
    const Real ahead =
        get(bed_.surface[line + heading.step] + k) - get(bed_.surface[line - heading.step] + k);
    const Real beside = get(bed_.surface[line] + k + 1) - get(bed_.surface[line] + k - 1);
    return hn::Clamp(hn::MulSub(ahead, real(heading.shift), beside) *
                         real(drive_.turning / (2 * bed_.cell * heading.cosine)),
                     real(-0.5), real(0.5));
  }

  /// As `Heading::shares`, for a flux that is turned.
  HWY_INLINE void share_out(int k, Int out, Real turn) {
    const wind::Heading& heading = bed_.heading;
    const Real rest = turn + real(heading.shift - heading.whole_shift());
    const Real outer = hn::Clamp(hn::MulAdd(rest, rest, real(heading.variance())), hn::Abs(rest), real(1));
    const Real half = to_real(out) * real(0.499999);
    const Int before = to_whole((outer - rest) * half);
    const Int after = to_whole((outer + rest) * half);
    put(rows_[1] + k, before);
    put(rows_[2] + k, out - before - after);
    put(rows_[3] + k, after);
  }

  template <bool Rehearsal>
  HWY_INLINE void gather(int line) {
    const int shift = bed_.heading.whole_shift();
    const auto arriving = [&](int k) {
      return rows_[1][k - shift + 1] + rows_[2][k - shift] + rows_[3][k - shift - 1];
    };
    std::int32_t* next = flux();
    for (int k = 0; k < width_; k += lane_count)
      put(next + k,
          get(rows_[1] + k - shift + 1) + get(rows_[2] + k - shift) + get(rows_[3] + k - shift - 1));
    std::fill_n(next + width_, lane_count, 0);
    for (const int side : {-1, 1}) {
      const int edge = side < 0 ? 0 : width_ - 1;
      const std::int32_t spilt = arriving(edge + side) + arriving(edge + 2 * side);
      if (bed_.periodic()) {
        next[width_ - 1 - edge] += arriving(edge + side);
        next[width_ - 1 - edge + side] += arriving(edge + 2 * side);
      } else if (bed_.edges == Edges::wall) {
        next[edge] += spilt;
      } else if (!Rehearsal) {
        exchange_at(line, side, edge, spilt);
      }
    }
  }

  /// Only the wind takes the flux across an open side, and not its blurring.
  HWY_INLINE void exchange_at(int line, int side, int edge, std::int32_t spilt) {
    const wind::Heading& heading = bed_.heading;
    const std::array shares = heading.shares();
    const double outward = heading.shift * side;
    const bool whole = heading.whole_shift() != 0;
    const double own = rows_[1][edge] + rows_[2][edge] + rows_[3][edge];
    std::int32_t back =
        whole ? 0 : std::min(spilt, static_cast<std::int32_t>(std::min(shares[0], shares[2]) * own));
    if (outward <= 0) back = spilt;
    flux()[edge] += back;
    bed_.left += spilt - back;
    if (outward >= 0) return;
    const auto all = static_cast<std::int32_t>(-outward * supplied(line, edge));
    const auto further = whole ? static_cast<std::int32_t>(shares.at(1 - side) * supplied(line, edge)) : 0;
    flux()[edge] += all - further;
    flux()[edge - side] += further;
    bed_.added += all;
  }

  wind::Bed& bed_;
  const wind::Drive& drive_;
  wind::Fluxes& fluxes_;
  int width_;
  double approach_;  ///< the share of its way to saturation that the flux goes in a cell
  const wind::Plane<std::int32_t>* firm_;
  wind::Plane<std::int32_t> rows_;  ///< the flux into a line, and its three shares of the flux out
};

/// The flux into a periodic map is found by rehearsing the last lines. By how much that misses the true flux
/// out of them stays airborne, and enters when the wind has room for it.
HWY_INLINE void enter_periodic(wind::Bed& bed, const wind::Drive& drive, const wind::Fluxes& fluxes,
                               Sweep& sweep) {
  const int lines = bed.cover.lines();
  for (auto count = static_cast<int>(std::max(0.0, lines - 4 - 10 * drive.length / bed.cell)); count < lines;
       ++count)
    sweep.cross<true>(bed.heading.line(count, lines));
  const float* saturated = fluxes.saturated[bed.heading.line(lines - 1, lines)];
  for (int k = 0; k < bed.cover.width(); ++k) {
    std::int32_t& in = sweep.flux()[k];
    std::int64_t& airborne = bed.airborne[k];
    const std::int64_t room = std::max<std::int64_t>(0, static_cast<std::int64_t>(saturated[k]) - in);
    in += static_cast<std::int32_t>(std::clamp<std::int64_t>(airborne, -in, room + std::abs(airborne) / 16));
    airborne -= in;
  }
}

void carry_lines(wind::Bed& bed, const wind::Drive& drive, wind::Fluxes& fluxes) {
  const int lines = bed.cover.lines();
  const int width = bed.cover.width();
  Sweep sweep(bed, drive, fluxes);
  std::int32_t* flux = sweep.flux();
  if (bed.periodic()) enter_periodic(bed, drive, fluxes, sweep);
  for (int k = 0; bed.edges == Edges::open && k < width; ++k)
    bed.added += flux[k] = sweep.supplied(bed.heading.line(0, lines), k);
  std::size_t loose = 0;
  for (int count = 0; count < lines; ++count) loose += sweep.cross<false>(bed.heading.line(count, lines));
  bed.loose_share = static_cast<double>(loose) / bed.cells();
  for (int k = 0; k < width; ++k) {
    if (bed.edges == Edges::periodic) bed.airborne[k] += flux[k];
    if (bed.edges == Edges::open) bed.left += flux[k];
    if (bed.edges == Edges::wall) bed.cover[bed.heading.line(lines - 1, lines)][k] += flux[k];
  }
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(carry_lines);

namespace wind {

void carry(Bed& bed, const Drive& drive, Fluxes& fluxes) {
  HWY_DYNAMIC_DISPATCH(carry_lines)(bed, drive, fluxes);
  bed.raise_surface();
}

}  // namespace wind
}  // namespace colluvia
#endif
