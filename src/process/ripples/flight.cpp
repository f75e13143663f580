#include "process/ripples/flight.hpp"

#include "core/vec.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/ripples/flight.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/shared/wind/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

void fly_parcels(ripples::Flying& flying, const ripples::Air& air, double dt,
                 std::vector<std::uint32_t>& landed, std::array<double, ripples::slice_count>* drag) {
  const Real step = real(dt);
  const Real turbulent = real(air.turbulent);
  const Real viscous = real(air.viscous);
  float* way = flying.way.data();
  float* heights = flying.height.data();
  float* forward = flying.forward.data();
  float* upward = flying.upward.data();
  for (std::size_t k = 0, count = flying.count; k < count; k += lanes) {
    const Real height = get(heights + k);
    const Real u = get(forward + k);
    const Real w = get(upward + k);
    const Int slice = hn::Clamp(
        hn::ShiftRight<ripples::slice_shift>(hn::BitCast(ints, height)) - integer(ripples::first_slice),
        integer(0), integer(ripples::slice_count - 1));
    const Real lag = hn::GatherIndex(floats, air.speeds.data(), slice) - u;
    const Real fourth_root = hn::ApproximateReciprocalSqrt(
        hn::ApproximateReciprocalSqrt(hn::MulAdd(lag, lag, hn::MulAdd(w, w, real(1e-12)))));
    const Real sum = hn::MulAdd(fourth_root, turbulent, viscous);
    const Real grip = hn::Min(sum * sum * step, real(1));
    const Real next_u = hn::MulAdd(lag, grip, u);
    const Real next_w = hn::NegMulAdd(w, grip, w) - real(gravity * dt);
    const Real next_height = hn::MulAdd(w + next_w, step * real(0.5), height);
    put(forward + k, next_u);
    put(upward + k, next_w);
    put(heights + k, next_height);
    put(way + k, hn::MulAdd(next_u, step, get(way + k)));
    const std::size_t used = std::min(lanes, count - k);
    for (std::uint64_t bits = bits_of(next_height < real(0)) & ((1U << used) - 1); bits != 0;
         bits &= bits - 1)
      landed.push_back(static_cast<std::uint32_t>(k + std::countr_zero(bits)));
    if (drag == nullptr) continue;
    std::array<std::int32_t, lanes> slices{};
    std::array<float, lanes> gains{};
    put(slices.data(), slice);
    put(gains.data(), lag * grip / step);
    for (std::size_t lane = 0; lane < used; ++lane) (*drag)[slices[lane]] += gains[lane];
  }
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(fly_parcels);

namespace ripples {

void fly(Flying& flying, const Air& air, double dt, std::vector<std::uint32_t>& landed,
         std::array<double, slice_count>* drag) {
  HWY_DYNAMIC_DISPATCH(fly_parcels)(flying, air, dt, landed, drag);
}

}  // namespace ripples
}  // namespace colluvia
#endif
