// For the power laws of rheology.

#if defined(COLLUVIA_MASS_FLOW_POWER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_MASS_FLOW_POWER_INL_HPP
#undef COLLUVIA_MASS_FLOW_POWER_INL_HPP
#else
#define COLLUVIA_MASS_FLOW_POWER_INL_HPP
#endif

#include <hwy/contrib/math/math-inl.h>

#include "core/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

HWY_INLINE Real power(Real base, float exponent) {
  if (exponent == 1) return base;
  if (exponent == 0.5F) return root(base);
  return hn::Exp(
      floats, hn::Clamp(hn::Log(floats, hn::Max(base, real(1e-30))) * real(exponent), real(-40), real(40)));
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
