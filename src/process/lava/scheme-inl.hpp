// What the solver does at one face or to one particle, in what C++ and OpenCL C have in common.
//
// Beside what laws-inl.hpp needs, the includer supplies the type Mask of a comparison, both(), choose(),
// magnitude(), with_sign(), fused() for a b + c, roughly_inverse() and inverse_root(). It includes this once
// for each number type.

/// `thinnest` is the least thickness that moves, and `spacing` the lattice's.
struct Step {
  float dt;
  float spacing;
  float thinnest;
};

/// Both are 0 where nothing moves.
struct Face {
  Real thickness;
  Real load;  ///< the thickness of the particles that its velocity moves
};

/// A face is as thick as its two nodes on average. Its load is what the kernels of the particles on either
/// side imply, which is near 0 until one of them comes close.
COLLUVIA_LAW struct Face face_between(Real here, Real next, Real slope, float thinnest) {
  const Real thickness = (here + next) * real(0.5);
  const Real higher = choose(slope > real(0), next, here);
  const Real load = smaller(thickness, smaller(square_root(here * next), higher) * real(2));
  const Mask moves = both(load > real(1e-5 * thinnest), thickness > real(thinnest));
  const struct Face face = {choose(moves, thickness, real(0)), choose(moves, load, real(0))};
  return face;
}

/// Mends a face's mobility at the lava's edge. `contrast` is how much thicker its `higher` node is than the
/// other, from -1 to 1, and `drained` the thickness that it would take from that node in the step.
///
/// At a front, the kernel's tail is thinner than the lava that it stands for, and would hold the first
/// particles back. On a steep bank, the tail lies high above a pond, and would seem to pour into it for ever.
COLLUVIA_LAW Real edge_factor(Real higher, Real contrast, Real drained) {
  const Real front = fused(contrast * larger(contrast, real(0)), real(3), real(1));
  const Real bank = smaller(real(1.2) * higher * roughly_inverse(drained + real(1e-30)), real(1));
  return choose(contrast < real(-0.3), bank, front);
}

struct Mobility {
  Real velocity;
  Real yielded;      ///< the share of the thickness that shears
  Real wave;         ///< how the flux answers to the thickness, m/s
  Real diffusivity;  ///< how the flux answers to the slope, m2/s
};

/// Of a face between nodes of the thicknesses `here` and `next`. `cooled` is the sum of those, each times its
/// cooling.
///
/// With the flux q = h u, the base's shear rate a and the slope s: dq/dh = h a, and dq/ds = (h^2 a - 2 q) / s
/// down the slope and q / s across it. A column of which under 3 % shears is at rest; without such a limit it
/// would creep for ever, ever more slowly.
COLLUVIA_LAW struct Mobility mobility_of(const struct Lava* lava, struct Step by, struct Face face,
                                         Real slope, Real cross_slope, Real here, Real next, Real cooled) {
  const Real squared = fused(slope, slope, fused(cross_slope, cross_slope, real(1e-14)));
  const Real per_slope = inverse_root(squared);
  const Real h = larger(face.thickness, real(by.thinnest));
  const Real per_both = real(1) / (here + next + real(by.thinnest));
  const struct Creep free_creep =
      creep(lava, h, squared * per_slope, real(lava->eruption_temperature) - cooled * per_both);
  const Real drained = free_creep.speed * magnitude(slope) * per_slope * face.load * real(by.dt / by.spacing);
  const Real factor =
      edge_factor(choose(slope > real(0), next, here), (next - here) * with_sign(per_both, slope), drained);
  const Real speed = free_creep.speed * factor;
  const Real rate = free_creep.shear_rate * factor;
  const Real per_flowing_slope =
      choose(both(face.thickness > real(0), free_creep.yielded > real(0.03)), per_slope, real(0));
  const Real downhill = (real(0) - slope) * per_flowing_slope;
  const Real steepening = larger(fused(real(-3), speed, h * rate), real(0));
  const struct Mobility mobility = {
      speed * downhill, free_creep.yielded, face.load * rate * downhill,
      face.load * fused(steepening, magnitude(downhill), speed) * per_flowing_slope};
  return mobility;
}

/// The implicit step solves d = dt (inflow - div(h u - D' grad d)) for the change d of the thickness, with
/// D' = dq/ds + dt (dq/dh)^2 / 2. This is dt D' over a cell's area. Its first part keeps long steps stable in
/// a pond, and the second damps waves that would outrun the step on a cliff.
COLLUVIA_LAW Real implicit_link(struct Step by, Real wave, Real diffusivity) {
  const Real courant = wave * real(by.dt / by.spacing);
  return fused(smaller(courant * courant, real(2)), real(0.5),
               diffusivity * real(by.dt / by.spacing / by.spacing));
}

struct Correction {
  Real velocity;  ///< over the step
  Real way;       ///< in cells
  Real uphill;    ///< the way that the correction sends the plug up the new surface
};

/// The velocity that brings that change about, which `rise`s so much across the face. The correction vanishes
/// in a steady flow.
COLLUVIA_LAW struct Correction corrected_by(struct Step by, Real link, Real rise, Real velocity, Real load,
                                            Real slope, Real yielded) {
  const float cells = by.dt / by.spacing;
  const Real flux = link * real(1 / cells) * rise;
  const Real corrected =
      choose(load > real(0), velocity - flux / larger(load, real(1e-5 * by.thinnest)), real(0));
  const Real climbs = corrected * with_sign(real(1), fused(rise, real(1 / by.spacing), slope));
  const Real uphill = larger(climbs - larger(velocity * with_sign(real(1), slope), real(0)), real(0));
  const struct Correction correction = {corrected, corrected * real(cells),
                                        uphill * real(cells) * (real(1) - yielded)};
  return correction;
}

/// The coupling is a balance of forces, u / h - div(2/5 h grad u) = u0 / h: the stresses between columns add
/// up to nothing, so no heap can drive itself along. The drag 1 / h grows as less of a column yields, so what
/// is at rest stays so.
COLLUVIA_LAW Real drag_of(struct Step by, Real h, Real yielded) {
  return real(1) / larger(h * yielded * yielded, real(1e-3 * by.thinnest));
}

/// Between two faces of these thicknesses.
COLLUVIA_LAW Real coupling_link(struct Step by, Real h, Real other) {
  return smaller(h, other) * coupling_area(real(1)) * real(1 / (by.spacing * by.spacing));
}

/// A face that few particles feel need not shorten the step; it is held to a cell's way instead.
COLLUVIA_LAW Real felt_speed(struct Step by, struct Face face, Real velocity) {
  return magnitude(velocity) *
         smaller(face.load * roughly_inverse(face.thickness + real(by.thinnest)), real(1));
}

COLLUVIA_LAW Real held_to_a_cell(struct Step by, Real velocity) {
  const float most = 0.95F * by.spacing / by.dt;
  return smaller(larger(velocity, real(-most)), real(most));
}

/// From a node's two faces along one axis. `resolved` is the thickness of one particle in a cell.
COLLUVIA_LAW Real velocity_at_node(Real load, Real velocity, Real load_before, Real velocity_before,
                                   float resolved) {
  return fused(load, velocity, load_before * velocity_before) *
         roughly_inverse(load + load_before + real(0.01 * resolved));
}

/// How far a particle has `cooled` after the step, at most to the solidus. Around it are the thickness h,
/// that times its mean cooling, and the speed.
///
/// The kernel there and back has a variance of half a cell squared, so its mean differs from a value by a
/// quarter of the Laplacian.
COLLUVIA_LAW Real cooled_after(const struct Lava* lava, struct Step by, Real cooled, Real age, Real h,
                               Real total, Real speed) {
  const Real per_h = real(1) / larger(h, real(by.thinnest));
  const Real mixed = smaller(mixing(lava, h, speed) * real(4 * by.dt / (by.spacing * by.spacing)), real(1));
  const Real loss = heat_loss(lava, real(lava->eruption_temperature) - cooled, age, real(by.dt));
  return smaller(
      fused(loss * per_h, real(1 / lava->heat_capacity), fused(total * per_h - cooled, mixed, cooled)),
      real(lava->eruption_temperature - lava->solidus));
}
