#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/vec.hpp"

namespace colluvia::mud {

/// What a particle carries from step to step. Pressures, stresses and viscosities are over the density.
enum Carried : std::uint8_t {
  velocity,               ///< x, y, z
  volume = velocity + 3,  ///< at rest: its mass over the density
  pressure,               ///< as it last pressed on its neighbours; never negative
  squeeze,                ///< the state equation's k (rho - rho0) / rho0
  stress,                 ///< the deviator: xx, yy, zz, xy, xz, yz
  viscosity = stress + 6,
  last_step,        ///< s
  swelling,         ///< the rate at which entrainment adds to its volume, 1/s
  fill,             ///< the share of its kernel that mud fills
  looseness,        ///< the share that neither mud nor a solid fills
  gap,              ///< to the nearest structure, m
  touched,          ///< that structure's number
  load,             ///< x, y, z: the force on it, over the density
  lean = load + 3,  ///< x, y, z: the pressure's gradient less the hydrostatic one, smoothed in time, m/s2
  carried_count = lean + 3,
};

/// A sleeping particle takes no steps; one at the border of the sleeping part is felt by those that do.
enum class Rest : std::uint8_t { awake, border, asleep };

/// A kernel reaches so many times a particle's size.
inline constexpr double support = 2.5;
/// No particle's centre comes nearer to a solid than this share of its size.
inline constexpr double clearance = 0.25;
/// The `gap` of a particle with no structure in reach.
inline constexpr float far_away = 1e9F;

struct Particle {
  Vec3 position;  ///< local metres
  std::array<float, carried_count> values{};
  std::array<float, 3> wander{};  ///< how far it has come while it `waited`
  float waited = 0;
  Rest rest = Rest::awake;
  bool calm = false;

  float& operator[](int column) { return values[static_cast<std::size_t>(column)]; }
  float operator[](int column) const { return values[static_cast<std::size_t>(column)]; }
  [[nodiscard]] Vec3 vector(int first) const {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2]};
  }
  /// The force across an area. Stirred particles lie looser, and the pairs across it go with the square of
  /// their number.
  [[nodiscard]] double borne_pressure() const {
    return (*this)[pressure] * square(1.0 - std::max(0.F, (*this)[looseness]));
  }
  void set(int first, Vec3 value) {
    (*this)[first] = static_cast<float>(value.x);
    (*this)[first + 1] = static_cast<float>(value.y);
    (*this)[first + 2] = static_cast<float>(value.z);
  }
};

/// Particles are fine, about a cube of the spacing, or coarse, about eight of those.
struct Sizes {
  double spacing;

  [[nodiscard]] double unit() const { return spacing * spacing * spacing; }
  [[nodiscard]] bool coarse(const Particle& particle) const { return particle[volume] > 4 * unit(); }
  [[nodiscard]] double of(const Particle& particle) const {
    return particle[volume] > 1.001 * unit() ? std::cbrt(particle[volume]) : spacing;
  }
};

/// Wendland's C2 kernel, at a share `q` of its reach and times that reach cubed.
inline double wendland(double q) {
  return 21 / (2 * pi) * square(square(std::max(0.0, 1 - q))) * (1 + 4 * q);
}

}  // namespace colluvia::mud
