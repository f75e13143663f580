// The smoothing kernel along one axis.
//
// It is written in what C++ and OpenCL C have in common, and is included once for each number type. The
// includer supplies that as Real, with real() and COLLUVIA_LAW.

/// Of the node before a particle's cell, of that cell's own, and of the one after.
struct Shares {
  Real before;
  Real own;
  Real after;
};

/// For a particle so far `across` its cell, from 0 to 1. A `curve` of 1/2 is the kernel, a quadratic
/// B-spline. With 0 it is linear between the cell's two faces, as the kernel's derivative is.
COLLUVIA_LAW struct Shares shares_at(Real across, Real curve) {
  const Real before = (real(1) - across) * (real(1) - curve - curve * across);
  const Real after = across * across * curve;
  const struct Shares shares = {before, real(1) - before - after, after};
  return shares;
}
