#pragma once

// Particles take their steps in clusters of 16 that lie close together. A cluster's particles sit side by
// side in SIMD lanes and meet one neighbour at a time, so nothing is gathered and no sum crosses lanes.

#include "process/mud/particle.hpp"
#include "process/mud/site.hpp"

namespace colluvia::mud {

inline constexpr std::size_t cluster_size = 16;

/// What a particle has only while it is in a cluster, after what it carries.
enum Working : std::uint8_t {
  place = carried_count,  ///< x, y, z from the cluster's origin
  half_reach = place + 3,
  new_pressure,
  slant,                     ///< x, y, z: the gradient of `fill`
  new_velocity = slant + 3,  ///< x, y, z
  nudge = new_velocity + 3,  ///< x, y, z: a speed that moves it clear of a solid, and is not kept
  coefficients = nudge + 3,  ///< mass_flow::Coefficient's four
  column_count = coefficients + 4,
};

using Column = std::array<float, cluster_size>;

/// A lane that is left over repeats the first particle, with no volume.
struct alignas(64) Columns {
  std::array<Column, column_count> of;
};

/// A particle within reach of any of a cluster's: 16 times its cluster's place in `near`, plus its lane.
using Neighbour = std::uint32_t;

/// A solid near each of a cluster's particles, as the plane through its nearest point.
struct alignas(64) Contact {
  std::array<Column, 3> normal;
  Column distance;
  Column structure;  ///< its number, or one of these:
  static constexpr float ground = -1;
  static constexpr float map_edge = -2;
};
inline constexpr std::size_t most_contacts = 5;

struct Cluster {
  Vec3 origin;
  Box box;  ///< around its particles, from the origin
  double least_size = 0;
  double most_size = 0;
  std::array<std::uint32_t, cluster_size> members{};
  std::uint32_t count = 0;
  bool coarse = false;
  bool awake = true;
  /// Its neighbours are sought again when this is 1.
  float stale = 1;
  float speed_nearby = 0;  ///< the most in any near cluster, when they were last sought
  int level = 0;           ///< it halves the common step so often

  struct Near {
    std::uint32_t cluster;
    std::array<float, 3> offset;  ///< to its origin, or to an image of that
  };
  std::vector<Near> near;
  std::vector<std::uint32_t> facets;
  std::array<std::vector<Neighbour>, 2>
      neighbours;  ///< of each half, or all in the first if a vector holds both
  std::vector<Contact> contacts;
  std::vector<Vec3> impulses;  ///< on each structure, over the density

  /// The most that any of its particles has.
  float speed = 0;
  float acceleration = 0;
  float viscosity = 0;
};

/// What the kernels work on.
struct Clusters {
  const Site& site;
  double spacing;
  bool viscous;  ///< and not frictional
  double flow_index;
  double sound_speed = 0;
  std::vector<Columns> columns{};
  std::vector<Cluster> all{};
};

// The SIMD kernels, in kernels.cpp. Each changes one cluster, and reads of the others only what the other
// two write: so each can run on all clusters at once.

/// Finds the neighbours and the solids, and brings pressure and stress up to date.
void deform(Clusters& clusters, std::size_t index);
/// Finds the velocity for the next step.
void accelerate(Clusters& clusters, std::size_t index, double dt);
void drift(Clusters& clusters, std::size_t index, double dt);

}  // namespace colluvia::mud
