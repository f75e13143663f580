#pragma once

#include "core/mesh.hpp"

namespace colluvia::rockfall {

inline const std::vector<std::string> shape_names{"sphere", "ellipsoid", "box", "disc", "eota"};

/// A block's form, about its centre of mass and along its principal axes, with an extent of 1 along each.
/// Stretching it by a block's three axes gives that block.
struct Shape {
  /// A plane of the surface: dot(normal, p) = offset.
  struct Face {
    Vec3 normal;
    double offset = 0;
  };

  bool sphere = false;  ///< stays round, whatever the axes
  double volume = 1;
  Vec3 spread;  ///< the means of x^2, y^2 and z^2 over the volume
  /// Held in any orientation on a plane, a body touches it off the normal through its centre. This is the
  /// mean square of that lean's tangent, in each of two directions.
  double lean = 0;
  Vec3 axes{1, 1, 1};  ///< the proportions where the scenario gives none; of a scan, its size in metres

  /// The convex surface that meets the ground. An ellipsoid has no faces, and a hull only to be broken.
  Mesh hull{};
  std::vector<Face> faces{};

  Solid solid{};  ///< what it was made from; nothing for a fragment

  static Shape of(const Solid& solid);
  /// The body within `mesh`, which has these moments.
  static Shape of(const Mesh& mesh, const Moments& moments);

  /// The principal moments of inertia over the mass, of the body with these axes.
  [[nodiscard]] Vec3 gyration(Vec3 stretch) const;
  /// How far the body with these axes reaches in a unit direction of its own frame.
  [[nodiscard]] double reach(Vec3 stretch, Vec3 direction) const;
  /// The most in any direction.
  [[nodiscard]] double outer_radius(Vec3 stretch) const;
  /// The hull's vertices.
  [[nodiscard]] std::vector<Vec3> corners(Vec3 stretch) const;
};

}  // namespace colluvia::rockfall
