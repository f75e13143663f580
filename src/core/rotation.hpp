#pragma once

#include <array>

#include "core/vec.hpp"

namespace colluvia {

/// Component by component.
constexpr Vec3 scaled(Vec3 a, Vec3 by) { return {a.x * by.x, a.y * by.y, a.z * by.z}; }
constexpr Vec3 reciprocal(Vec3 a) { return {1 / a.x, 1 / a.y, 1 / a.z}; }

/// x, y, z and w. It keeps a rotation small, for pictures.
using Quaternion = std::array<float, 4>;

/// A body's own three axes, as seen from outside.
struct Rotation {
  Vec3 x{1, 0, 0};
  Vec3 y{0, 1, 0};
  Vec3 z{0, 0, 1};

  [[nodiscard]] constexpr Vec3 to_world(Vec3 own) const { return x * own.x + y * own.y + z * own.z; }
  [[nodiscard]] constexpr Vec3 to_body(Vec3 world) const {
    return {dot(x, world), dot(y, world), dot(z, world)};
  }
  /// `inner` is given in this body's axes.
  [[nodiscard]] constexpr Rotation then(const Rotation& inner) const {
    return {to_world(inner.x), to_world(inner.y), to_world(inner.z)};
  }

  /// Turned about `angle`'s direction by its length, which should be under half a radian. This is Cayley's
  /// formula with the first terms of the tangent: an exact rotation, without a sine.
  [[nodiscard]] constexpr Rotation turned(Vec3 angle) const {
    const double squared = dot(angle, angle);
    const Vec3 half = angle * (0.5 + squared * (1. / 24 + squared / 240));
    const double scale = 2 / (1 + dot(half, half));
    const auto turn = [&](Vec3 axis) { return axis + cross(half, axis + cross(half, axis)) * scale; };
    return {turn(x), turn(y), turn(z)};
  }

  [[nodiscard]] Quaternion quaternion() const;

  /// With z along `up`, and x as near to `forward` as that allows.
  static Rotation facing(Vec3 up, Vec3 forward) {
    const Vec3 z = normalized(up);
    const Vec3 y = normalized(cross(z, forward));
    return {cross(y, z), y, z};
  }
};

}  // namespace colluvia
