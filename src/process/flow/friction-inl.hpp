// What the bed's stress leaves of a speed in one step. The stress is that of the speed at the step's end, so
// it can stop a particle and hold it, but never turn it back.

#if defined(COLLUVIA_FLOW_FRICTION_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_FLOW_FRICTION_INL_HPP
#undef COLLUVIA_FLOW_FRICTION_INL_HPP
#else
#define COLLUVIA_FLOW_FRICTION_INL_HPP
#endif

#include "process/shared/mass_flow/power-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// The u of u + dt (hold + drag u^2) = speed, or 0.
HWY_INLINE Real after_friction(Real speed, Real hold, Real drag, Real dt) {
  const Real left = hn::ZeroIfNegative(hn::NegMulAdd(hold, dt, speed));
  return left / (real(0.5) + root(hn::MulAdd(drag * dt, left, real(0.25))));
}

/// The same for a laminar Herschel-Bulkley layer of thickness h. Stresses are over the density.
///
/// With the bed's stress s = strength + e, its shear rate is a = (e / consistency)^(1/n), the share y = e / s
/// of the layer shears, and the mean speed is u = h a y n / (n + 1) (1 - n y / (2 n + 1)). Newton's method
/// solves u + dt s / h = speed for e, with du/de = (h a - 2 u) / s.
HWY_INLINE Real after_viscosity(Real speed, Real h, Real strength, Real consistency, float n, Real dt) {
  const Real per_stress = dt / h;
  const Real left = hn::Max(hn::NegMulAdd(strength, per_stress, speed), real(1e-12));
  // It starts from what the layer would need if all of it sheared, and from what a thin base would.
  const Real sheared = consistency * power(left * real((2 * n + 1) / n) / h, n);
  Real excess = hn::Min(left / per_stress, sheared + power(sheared * power(strength, n), 1 / (n + 1)));
  const Real per_consistency = real(1) / consistency;
  for (int iteration = 0; iteration < 4; ++iteration) {
    const Real inverse_stress = real(1) / (strength + excess + real(1e-20));
    const Real share = excess * inverse_stress;
    const Real slip = h * power(excess * per_consistency, 1 / n);
    const Real mean = slip * share * real(n / (n + 1)) * hn::NegMulAdd(share, real(n / (2 * n + 1)), real(1));
    const Real gain = hn::MulAdd(hn::NegMulAdd(real(2), mean, slip), inverse_stress, per_stress);
    excess = hn::Max(excess - (hn::MulAdd(excess, per_stress, mean) - left) / gain, excess * real(0.1));
  }
  return hn::ZeroIfNegative(hn::NegMulAdd(strength + excess, per_stress, speed));
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
