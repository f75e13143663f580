#pragma once

#include "process/shared/place.hpp"
#include "process/shared/wind/material.hpp"
#include "process/shared/wind/weather.hpp"

namespace colluvia::wind {

struct LayerSettings {
  Field thickness;
  double hardness = 0.7;
  double variation = 0.5;
  double patch = 1;

  void declare(Parameters& p);
};

struct HeapSettings : PlaceSettings {
  double thickness = 0;

  void declare(Parameters& p);
};

/// What `ripples` and `drift` share.
struct Settings {
  MaterialSettings material;
  WeatherSettings weather;
  Field cover;
  std::optional<double> roughness;
  std::vector<LayerSettings> layers;
  std::vector<HeapSettings> heaps;
  std::optional<double> supply;
  Field vegetation;
  Field vegetation_height;
  double step = 1;
  std::optional<double> interval;
  std::optional<double> contours;
  double threshold = 0.1;

  void declare(Parameters& p);
};

}  // namespace colluvia::wind
