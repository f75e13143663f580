#pragma once

#include "process/shared/mass_flow/settings.hpp"

namespace colluvia::mud {

struct BarrierSettings : BarrierLine {
  std::optional<double> width;

  void declare(Parameters& p);
};

struct StructureSettings {
  std::string name;
  Geometry box;
  std::optional<double> height;
  Solid mesh;
  Geometry at;

  void declare(Parameters& p);
};

struct GaugeSettings : mass_flow::GaugeSettings {
  double height = 0;

  void declare(Parameters& p);
};

struct ModelSettings {
  std::optional<double> spacing;
  bool adaptive = true;
  double split = 1;
  std::optional<double> sound_speed;
  double step = 1;
  /// `flow`'s own.
  std::optional<double> particle_volume;
  bool curvature = true;

  void declare(Parameters& p);
};

enum class SurfaceFormat : std::uint8_t { vtk, ply, none };

struct Settings : mass_flow::Settings {
  std::vector<BarrierSettings> barriers;
  std::vector<StructureSettings> structures;
  std::vector<GaugeSettings> gauges;
  ModelSettings model;
  SurfaceFormat surface = SurfaceFormat::vtk;
  std::optional<double> averaging;

  void declare(Parameters& p);
};

}  // namespace colluvia::mud
