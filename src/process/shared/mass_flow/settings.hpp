#pragma once

// What a flow is given, whether it is averaged over its depth or followed in three dimensions.

#include "process/shared/rheology.hpp"
#include "process/shared/sheet_simulation.hpp"

namespace colluvia::mass_flow {

struct SourceSettings : BulkSourceSettings {
  bool cut = false;
  std::vector<double> velocity;

  void declare(Parameters& p);
};

struct EntrainmentSettings {
  Field depth;
  Geometry area;
  double unmapped_depth = 0;
  double rate = 0.01;
  double min_speed = 1;

  void declare(Parameters& p);
};

struct ForestSettings {
  Geometry area;
  Field stems_per_hectare;
  Field diameter;

  void declare(Parameters& p);
  [[nodiscard]] bool given() const { return area.given() || stems_per_hectare.given(); }
};

struct GaugeSettings {
  std::string name;
  Geometry at;
  Geometry line;

  void declare(Parameters& p);
};

struct OutputSettings : SheetOutput {
  std::vector<double> intensity_classes{3e3, 30e3};
  std::vector<double> thickness_classes;
  std::vector<double> speed_classes;
  Geometry profile;

  void declare(Parameters& p);
};

struct Settings {
  std::vector<SourceSettings> sources;
  RheologySettings material;
  EntrainmentSettings entrainment;
  ForestSettings forest;
  OutputSettings output;

  /// All but the output, which comes after a process's own tables.
  void declare(Parameters& p);
  /// Fills in the material, and checks the settings against each other.
  void resolve(const Setting& setting);
};

}  // namespace colluvia::mass_flow
