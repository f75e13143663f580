#pragma once

#include "process/water/fields.hpp"

namespace colluvia::water {

/// Draws the section for the report's animation.
class Camera {
 public:
  Camera(const Section& section, Settings& settings);

  /// Faster water is lighter, up to `fast`.
  void shoot(double time, const std::vector<Particle>& particles, const Fields& fields, double fast);
  [[nodiscard]] Film film() const;
  [[nodiscard]] std::size_t count() const { return times_.size(); }
  void transfer(Archive& archive) { archive(times_, shots_); }

 private:
  const Section& section_;
  double zoom_;  ///< pixels for each cell
  Cell size_;
  std::vector<std::uint32_t> colours_;
  std::vector<std::uint8_t> first_shade_;  ///< for each source
  std::vector<double> times_;
  std::vector<std::vector<std::uint8_t>> shots_;
};

}  // namespace colluvia::water
