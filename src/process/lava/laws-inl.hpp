// The physics of lava, one column at a time: Kedadry 2023, chapter 3, as docs/lava.md corrects it.
//
// It is written in what C++ and OpenCL C have in common. The includer supplies the number type Real, and for
// it real(), larger(), smaller(), exponential(), logarithm() and square_root().

/// How a layer creeps down a surface slope.
struct Creep {
  Real speed;       ///< the mean over its depth
  Real shear_rate;  ///< at its base
  Real yielded;     ///< the share of its thickness that shears
};

/// A Herschel-Bulkley layer of thickness h under a surface slope s, at the temperature T.
///
///   stress = tau + K rate^n,   K and tau both times exp(alpha (T_eruption - T))
///
/// Only the lowest Y = h - tau / (rho g s) shears. With the base's rate a = (rho g s Y / K)^(1/n), the mean
/// speed is a Y n / (n + 1) (1 - n Y / ((2 n + 1) h)). For n = 1 that is rho g s Y^2 (3 h - Y) / (6 mu h).
COLLUVIA_LAW struct Creep creep(const struct Lava* lava, Real h, Real s, Real temperature) {
  const Real colder = larger(real(lava->eruption_temperature) - temperature, real(0));
  const Real stiffening = exponential(smaller(real(lava->stiffening) * colder, real(40)));
  const Real stress_per_depth = real(lava->weight) * s;
  const Real excess = larger(stress_per_depth * h - real(lava->yield_stress) * stiffening, real(0));
  const Real yielded = excess / (stress_per_depth * h);
  const float n = lava->flow_index;
  Real rate = excess / (real(lava->viscosity) * stiffening);
  if (n != 1)
    rate =
        exponential(smaller(larger(logarithm(larger(rate, real(1e-30))) * real(1 / n), real(-60)), real(20)));
  const struct Creep result = {
      rate * yielded * h * real(n / (n + 1)) * (real(1) - real(n / (2 * n + 1)) * yielded), rate, yielded};
  return result;
}

/// The length over which the stresses between columns smooth the mean velocity, squared: the 1 / k^2 of the
/// Green's function k^2 K0(k r) / (2 pi).
COLLUVIA_LAW Real coupling_area(Real h) { return real(0.4) * h * h; }

/// The heat in J/m2 that a column at T loses in dt, from `age` after it left the vent.
///
/// The exposed share of its surface radiates and feeds convection. The base conducts into ground like itself,
/// through a layer that thickens as the root of time.
COLLUVIA_LAW Real heat_loss(const struct Lava* lava, Real temperature, Real age, Real dt) {
  const Real ambient = real(lava->ambient_temperature);
  const Real radiated =
      (temperature * temperature * temperature * temperature - ambient * ambient * ambient * ambient) *
      real(lava->radiation);
  const Real conduction = real(lava->conduction) / (square_root(age + dt) + square_root(age));
  return dt * (radiated + (temperature - ambient) * (real(lava->convection) + conduction));
}

/// The horizontal diffusivity of heat in m2/s: conduction, and the stirring by a column's shear.
COLLUVIA_LAW Real mixing(const struct Lava* lava, Real h, Real speed) {
  return real(lava->diffusivity) + real(0.1) * h * speed;
}
