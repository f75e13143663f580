#pragma once

#include "process/water/fields.hpp"

namespace colluvia::water {

/// What can be read from the water as the fields hold it. Places are in cells.
class Survey {
 public:
  explicit Survey(const Fields& fields);

  /// Of the surface over x, or the bed if it is dry.
  [[nodiscard]] double level(double x) const;
  /// As `Pressure::head`, carried hydrostatically from the nearest wet cell.
  [[nodiscard]] double head(const std::vector<float>& heads, Vec2 place, double gravity) const;
  /// The area that the water takes up over that of its particles: less than 1 if it has been squeezed.
  [[nodiscard]] double bulking() const;
  /// The greatest x, and the highest bed, that the water reaches.
  [[nodiscard]] Vec2 reach(const std::vector<Particle>& particles) const;

 private:
  [[nodiscard]] double column_level(int column) const;

  const Fields& fields_;
  /// The cells of the larger bodies of water. The rest is spray.
  std::vector<bool> bulk_;
};

}  // namespace colluvia::water
