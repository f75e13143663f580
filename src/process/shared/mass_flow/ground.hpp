#pragma once

#include "process/shared/mass_flow/settings.hpp"

namespace colluvia::mass_flow {

/// The bed's coefficients at one place, per unit mass, in the order of a Quad.
enum Coefficient : std::uint8_t {
  friction,    ///< mu, or for a viscous material the consistency over the density
  turbulence,  ///< g / xi
  strength,    ///< cohesion or yield stress, over the density
  tree_drag,   ///< deceleration over speed squared, in 1/m
};

/// The scenario's numbers, maps and areas, as what a flow meets at a point.
class Ground {
 public:
  Ground(const Terrain& terrain, Settings& settings, Warnings& warnings);

  /// Whether `coefficients` differs from place to place.
  [[nodiscard]] bool varies() const { return varies_; }
  [[nodiscard]] Quad coefficients(Vec2 point) const;
  /// Measured vertically.
  [[nodiscard]] double erodible(Vec2 point) const;

 private:
  /// A field, with a value for where its map has none.
  struct Filled {
    const Field* field = nullptr;
    double otherwise = 0;
    [[nodiscard]] double at(Cell cell) const;
  };
  [[nodiscard]] Filled filled(const Field& field, const char* key, Warnings& warnings);

  const Terrain& terrain_;
  const Settings& settings_;
  bool varies_ = false;
  Filled friction_;
  Filled xi_;
  Filled strength_;
  Grid<float> forest_;
  Grid<float> layer_;
};

}  // namespace colluvia::mass_flow
