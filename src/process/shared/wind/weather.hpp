#pragma once

#include "model/simulation.hpp"

namespace colluvia::wind {

/// A wind's strength and direction, as `[wind]` and each `[[wind.rose]]` give them.
struct Blow {
  std::optional<double> speed;
  std::optional<double> friction_speed;
  std::optional<double> from;

  void declare(Parameters& p);
};

struct RoseSettings : Blow {
  std::optional<double> share;

  void declare(Parameters& p);
};

struct WeatherSettings {
  Blow steady;
  double height = 10;
  std::optional<double> roughness;
  std::vector<RoseSettings> rose;
  std::optional<double> period;
  WeatherRecord record;
  std::optional<double> temperature;
  std::optional<double> snowfall;

  /// `[wind]` and `[weather]`.
  void declare(Parameters& p);
};

/// A time in which the weather stays the same.
struct Spell {
  double end = 0;
  double friction_speed = 0;
  double from = 270;
  double temperature = 0;
  double snowfall = 0;  ///< m of water each second

  /// The unit vector along which it blows.
  [[nodiscard]] Vec2 toward() const { return {-std::sin(radians(from)), -std::cos(radians(from))}; }
};

/// The spells of a steady wind, a rose or a record. After the last they start again.
class Weather {
 public:
  /// Fills in the defaults, and the `duration` of a record.  `roughness` is the default.
  Weather(WeatherSettings& settings, std::optional<double>& duration, double roughness, bool snow,
          Warnings& warnings);

  /// With its end as a time of the run.
  [[nodiscard]] Spell at(double time) const;
  [[nodiscard]] const std::vector<Spell>& spells() const { return spells_; }
  /// In m of water, from the start.
  [[nodiscard]] double snowfall(double duration) const;
  [[nodiscard]] const std::string& description() const { return description_; }

 private:
  [[nodiscard]] Spell spell_of(const Blow& blow, const std::string& key) const;
  void add_rose(WeatherSettings& settings, double duration);
  void add_record(const WeatherSettings& settings, Warnings& warnings);

  double per_speed_;  ///< the friction speed over the measured one
  Spell air_;         ///< calm, with the scenario's temperature and snowfall
  std::vector<Spell> spells_;
  std::string description_;
};

inline constexpr double karman = 0.4;

}  // namespace colluvia::wind
