#pragma once

#include <array>
#include <cstdint>

namespace colluvia {

/// What random numbers are for. Each purpose has its own streams, so a new use leaves the others as they are.
/// The values are part of what a seed means: add to the end.
enum class Purpose : std::uint8_t {
  landform,
  placement,
  block,
  roughness,
  orientation,
  forest,
  tree_hit,
  fracture,
  uncertain,
  source,
  grain,
  snowpack,
  collision,
  hypercube,
  member,
  dem_error,
  calibration,
};

/// A counter-based stream (Philox 4x32): its numbers depend on seed, purpose and id alone, and so not on
/// which thread draws them, or when.
class Random {
 public:
  Random(std::uint64_t seed, Purpose purpose, std::uint64_t id);

  std::uint32_t bits();
  /// Uniform strictly between 0 and 1.
  double uniform() { return (bits() + 0.5) * 0x1p-32; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// Standard normal.
  double normal();

 private:
  std::array<std::uint32_t, 2> key_;
  std::array<std::uint32_t, 4> counter_;
  std::array<std::uint32_t, 4> drawn_{};
  unsigned left_ = 0;
};

}  // namespace colluvia
