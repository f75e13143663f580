#pragma once

#include "model/simulation.hpp"

namespace colluvia::wind {

/// z0 of a field of snow.
inline constexpr double snow_roughness = 1e-4;

enum class Grains : std::uint8_t { sand, snow };

struct MaterialSettings {
  Grains preset = Grains::sand;
  std::optional<double> grain_size;
  std::optional<double> grain_density;
  std::optional<double> density;
  std::optional<double> repose;
  std::optional<double> threshold;
  std::optional<double> sintered_threshold;
  std::optional<double> sintering_time;
  std::optional<double> air_density;

  void declare(Parameters& p);
};

ResultTable grain_presets();

/// Sand or snow, and its laws. Temperatures are in K, and thresholds are friction speeds.
class Material {
 public:
  /// Fills in the settings' defaults.
  explicit Material(MaterialSettings& settings);

  [[nodiscard]] double grain_size(double temperature) const;
  /// At which the wind lifts loose grains.
  [[nodiscard]] double threshold(double temperature) const;
  /// Down to which grains that hop keep others hopping.
  [[nodiscard]] double impact_threshold(double temperature) const {
    return threshold(temperature) * (snow ? 1 : 0.8);
  }
  /// The saturated flux in m2/s of bulk is this times u*^2 less the impact threshold's square; for snow, over
  /// u*.
  [[nodiscard]] double flux_factor(double temperature) const;
  [[nodiscard]] double flux(double friction_speed, double temperature) const;
  /// In 1/s: how fast what is left of its softness goes.
  [[nodiscard]] double sintering_rate(double temperature) const;

  bool snow;
  double grain_density;
  double density;
  double repose;  ///< its tangent
  double sintered_threshold = 0;
  double air_density;

 private:
  std::optional<double> grain_size_;
  std::optional<double> threshold_;
  double sintering_time_ = HUGE_VAL;
};

}  // namespace colluvia::wind
