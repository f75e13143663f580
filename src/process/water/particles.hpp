#pragma once

#include <cstring>

#include "core/random.hpp"
#include "process/water/body.hpp"

namespace colluvia::water {

/// Four floats that are added and multiplied at once.
using Four = float __attribute__((vector_size(16)));

struct Particle {
  float x, z;  ///< cells
  float u, w;  ///< m/s
  float mass;  ///< a cell of water has 1
  float volume;
  std::uint32_t source;  ///< the water of the section's level comes after the sources

  [[nodiscard]] Vec2 place() const { return {x, z}; }
  /// x, z, u and w.
  [[nodiscard]] Four motion() const {
    Four all;
    std::memcpy(&all, this, sizeof all);
    return all;
  }
  void set_motion(Four all) { std::memcpy(this, &all, sizeof all); }
  /// What it gives to the grid: its momentum, its mass and its volume.
  [[nodiscard]] Four load() const {
    return __builtin_shufflevector(motion(), Four{1, 1, 1, 1}, 2, 3, 4, 5) * Four{mass, mass, mass, volume};
  }
};

/// Refuses a source that adds nothing.
std::vector<Particle> make_particles(const Section& section, const Settings& settings,
                                     const std::vector<Body>& bodies, Warnings& warnings);

/// The stochastic rotation: in cells that are shifted at random, the velocities turn about their mean.
class Rotation {
 public:
  /// The share of a particle's departure from the mean that a step takes away, on average.
  static double mixing(double angle) { return 1 - std::cos(angle) * std::abs(std::cos(angle)); }
  /// In cells squared for each step and each unit of `mixing`.
  static constexpr double diffusion = (1 - 1.0 / (per_side * per_side)) / 12;

  void collide(std::vector<Particle>& particles, const Section& section, double angle, double spread,
               Walls walls, Random& random);

 private:
  std::vector<Four> cells_;  ///< all 0 between steps
  std::vector<int> homes_;   ///< each particle's
  std::vector<int> used_;
};

/// Row by row, so that neighbours lie together in memory. Returns where each cell's particles start.
std::vector<std::uint32_t> sort_by_cell(std::vector<Particle>& particles, const Section& section);

/// Pushes apart the particles that are closer than those of the lattice.
void repel(std::vector<Particle>& particles, const Section& section);

}  // namespace colluvia::water
