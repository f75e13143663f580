// SIMD lanes along the lines of a Plane.

#if defined(COLLUVIA_WIND_LINES_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_WIND_LINES_INL_HPP
#undef COLLUVIA_WIND_LINES_INL_HPP
#else
#define COLLUVIA_WIND_LINES_INL_HPP
#endif

#include "core/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

inline constexpr int lane_count = static_cast<int>(lanes);

HWY_INLINE Real get(const float* first) { return hn::LoadU(floats, first); }
HWY_INLINE Int get(const std::int32_t* first) { return hn::LoadU(ints, first); }
HWY_INLINE void put(float* first, Real value) { hn::StoreU(value, floats, first); }
HWY_INLINE void put(std::int32_t* first, Int value) { hn::StoreU(value, ints, first); }

HWY_INLINE Real to_real(Int value) { return hn::ConvertTo(floats, value); }
/// Toward 0.
HWY_INLINE Int to_whole(Real value) { return hn::ConvertTo(ints, value); }
/// 0 in the lanes from `count` on.
HWY_INLINE Real first_only(int count, Real value) {
  return count >= lane_count ? value
                             : hn::IfThenElseZero(hn::FirstN(floats, static_cast<std::size_t>(count)), value);
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
