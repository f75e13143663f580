#pragma once

#include "process/shared/mass_flow/settings.hpp"

namespace colluvia::flow {

struct ModelSettings : Resolution {
  bool curvature = true;
  bool adaptive = true;

  void declare(Parameters& p);
};

struct Settings : mass_flow::Settings {
  std::vector<BarrierLine> barriers;
  std::vector<mass_flow::GaugeSettings> gauges;
  ModelSettings model;

  void declare(Parameters& p);
};

}  // namespace colluvia::flow
