#pragma once

#include "model/simulation.hpp"
#include "process/lava/constants.hpp"

namespace colluvia::lava {

enum class Preset : std::uint8_t { basalt_aa, basalt_pahoehoe, andesite };

/// `[material]`
struct MaterialSettings {
  std::optional<Preset> preset;
  std::optional<double> density;
  std::optional<double> viscosity;
  std::optional<double> yield_stress;
  double flow_index = 1;
  bool cooling = true;
  std::optional<double> temperature;
  std::optional<double> solidus;
  std::optional<double> stiffening;
  std::optional<double> exposed_fraction;
  double emissivity = 0.9;
  double convection = 50;
  double conductivity = 1.5;
  double specific_heat = 1150;
  double ambient_temperature = 290;

  void declare(Parameters& p);
  /// Fills in what was left to the preset, and checks the whole.
  Lava resolve();
};

ResultTable preset_table();

}  // namespace colluvia::lava
