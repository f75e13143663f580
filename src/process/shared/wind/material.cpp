#include "process/shared/wind/material.hpp"

#include "process/shared/wind/weather.hpp"

namespace colluvia::wind {
namespace {

struct GrainPreset {
  const char* name;
  double grain_density, density, repose, air_density;
};

constexpr std::array<GrainPreset, 2> grain_rows{{{"sand", 2650, 1600, 33, 1.2}, {"snow", 917, 300, 35, 1.3}}};

double settled(std::optional<double>& value, double otherwise) {
  return value.emplace(value.value_or(otherwise));
}

/// Within the range in which dry snow was observed.
double frost(double temperature) { return std::clamp(temperature - zero_celsius, -27.0, 0.0); }

}  // namespace

void MaterialSettings::declare(Parameters& p) {
  const auto add = [&](const char* key, std::optional<double>& member, const char* help,
                       Unit unit) -> Parameter& {
    return p.add(key, member, help).in(unit).otherwise("the preset's");
  };
  p.choose("preset", preset, {"sand", "snow"}, "Chooses the laws, and supplies what is left out");
  add("grain_size", grain_size, "The diameter", Unit::length)
      .within(5e-5, 3e-3)
      .otherwise("0.25 mm; for snow, 0.3 mm at 0 C and finer when colder");
  add("grain_density", grain_density, "Of one grain", Unit::density).within(100, 20000);
  add("density", density, "Of the cover's bulk", Unit::density).within(20, 15000);
  add("repose", repose, "The steepest slope of loose cover", Unit::angle).within(20, 80);
  add("threshold", threshold, "The u* that lifts loose grains", Unit::speed)
      .within(0.05, 3)
      .otherwise("follows the grain size; for snow, the temperature");
  add("sintered_threshold", sintered_threshold, "Snow: the u* that erodes it once it is fully hard",
      Unit::speed)
      .within(0.05, 10)
      .otherwise("0.9");
  add("sintering_time", sintering_time, "Snow: in which it gains 63 % of its hardness, at -10 C", Unit::time)
      .within(1, 1e12)
      .otherwise("12 h");
  add("air_density", air_density, "Less at altitude", Unit::density).within(0.3, 2);
}

ResultTable grain_presets() {
  Table table{{{"preset"}, {"grain_density"}, {"density"}, {"repose"}, {"air_density"}}};
  for (const GrainPreset& row : grain_rows)
    table.add_row({row.name, row.grain_density, row.density, row.repose, row.air_density});
  return {"Materials", "What `material.preset` supplies.", table};
}

Material::Material(MaterialSettings& settings)
    : snow(settings.preset == Grains::snow),
      grain_density(settled(settings.grain_density, grain_rows.at(snow ? 1 : 0).grain_density)),
      density(settled(settings.density, grain_rows.at(snow ? 1 : 0).density)),
      repose(std::tan(radians(settled(settings.repose, grain_rows.at(snow ? 1 : 0).repose)))),
      air_density(settled(settings.air_density, grain_rows.at(snow ? 1 : 0).air_density)),
      grain_size_(snow ? settings.grain_size : settled(settings.grain_size, 0.25e-3)),
      threshold_(settings.threshold) {
  if (density > grain_density)
    refuse_key("material.density", "the bulk cannot be denser than its grains, at {:g} kg/m3", grain_density);
  if (snow) {
    sintered_threshold = settled(settings.sintered_threshold, std::max(0.9, threshold(zero_celsius)));
    sintering_time_ = settled(settings.sintering_time, 12 * 3600);
    if (sintered_threshold < threshold(zero_celsius))
      refuse_key("material.sintered_threshold", "must be at least that of loose snow, {:.3g} m/s",
                 threshold(zero_celsius));
  } else if (settings.sintered_threshold || settings.sintering_time) {
    refuse_key(settings.sintering_time ? "material.sintering_time" : "material.sintered_threshold",
               "sand does not sinter");
  }
}

double Material::grain_size(double temperature) const {
  return grain_size_.value_or(0.3e-3 * std::exp(0.03 * frost(temperature)));
}

// Li and Pomeroy 1997 give snow's as a speed at 10 m. Sand's is Shao and Lu's of 2000, the thesis's
// equation 3.1.
double Material::threshold(double temperature) const {
  const double t = frost(temperature);
  const double d = grain_size(temperature);
  return threshold_.value_or(
      snow ? (9.43 + 0.18 * t + 0.0033 * t * t) * karman / std::log(10 / snow_roughness)
           : std::sqrt(0.0123 * (grain_density * gravity * d + 3e-4 / d) / air_density));
}

// Pomeroy and Gray 1990; Duran et al. 2011 and Kok et al. 2012.
double Material::flux_factor(double temperature) const {
  return (snow ? 0.68 : 5) * impact_threshold(temperature) * air_density / gravity / density;
}

double Material::flux(double friction_speed, double temperature) const {
  if (friction_speed <= threshold(temperature)) return 0;
  return flux_factor(temperature) * (square(friction_speed) - square(impact_threshold(temperature))) /
         (snow ? friction_speed : 1);
}

// Arrhenius's law, with about the energy that it takes to evaporate ice.
double Material::sintering_rate(double temperature) const {
  return std::exp(50e3 / 8.314 * (1 / (zero_celsius - 10) - 1 / std::min(temperature, zero_celsius))) /
         sintering_time_;
}

}  // namespace colluvia::wind
