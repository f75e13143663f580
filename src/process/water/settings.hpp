#pragma once

#include "model/simulation.hpp"

// In the section, a Vec2's x is along it and its y is the elevation.

namespace colluvia::water {

enum class Walls : std::uint8_t { bounce, adhere };
enum class Shape : std::uint8_t { disc, box, polygon };

struct SectionSettings {
  std::vector<double> size;
  Geometry line;
  std::optional<double> top;
  std::optional<double> level;
  std::optional<double> cell;
  Walls walls = Walls::bounce;

  void declare(Parameters& p);
};

struct SourceSettings {
  std::string name;
  std::vector<double> box;
  std::vector<double> at;
  std::optional<double> radius;
  std::optional<double> density;
  std::vector<double> velocity;
  std::optional<double> swirl;
  std::string colour;

  void declare(Parameters& p);
};

struct BodySettings {
  std::string name;
  Shape shape = Shape::disc;
  std::vector<double> at;
  std::optional<double> radius;
  std::vector<double> size;
  std::vector<double> points;
  double angle = 0;
  double density = 0;
  std::vector<double> velocity{0, 0};
  double spin = 0;
  double friction = 0.4;

  void declare(Parameters& p);
};

struct GaugeSettings {
  std::string name;
  double x = 0;
  std::optional<double> z;

  void declare(Parameters& p);
};

struct Settings {
  double gravity = colluvia::gravity;
  SectionSettings section;
  double density = 1000;
  std::optional<double> viscosity;
  std::vector<SourceSettings> sources;
  std::vector<BodySettings> bodies;
  std::vector<GaugeSettings> gauges;
  std::optional<double> angle;
  double angle_spread = 0;
  std::int64_t repulsion = 0;
  double step = 1;
  std::optional<double> interval;
  bool particles = false;

  void declare(Parameters& p);
};

inline Vec2 point_of(const std::vector<double>& numbers, std::size_t first = 0) {
  return {numbers[first], numbers[first + 1]};
}

}  // namespace colluvia::water
