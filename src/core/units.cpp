#include "core/units.hpp"

#include <array>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "core/vec.hpp"

namespace colluvia {
namespace {

struct NamedUnit {
  Unit unit;
  std::string_view name;
  double factor;
};

// The first name of each unit is its base.
// clang-format off
constexpr auto named_units = std::to_array<NamedUnit>({
    {Unit::length, "m", 1}, {Unit::length, "mm", 1e-3}, {Unit::length, "cm", 1e-2}, {Unit::length, "km", 1e3},
    {Unit::length, "ft", 0.3048}, {Unit::length, "in", 0.0254},
    {Unit::volume, "m3", 1}, {Unit::volume, "l", 1e-3}, {Unit::volume, "L", 1e-3}, {Unit::volume, "cm3", 1e-6},
    {Unit::volume, "km3", 1e9}, {Unit::volume, "ft3", 0.028316846592},
    {Unit::time, "s", 1}, {Unit::time, "ms", 1e-3}, {Unit::time, "min", 60}, {Unit::time, "h", 3600},
    {Unit::time, "d", 86400}, {Unit::time, "sec", 1}, {Unit::time, "seconds", 1}, {Unit::time, "minutes", 60},
    {Unit::time, "hours", 3600}, {Unit::time, "day", 86400}, {Unit::time, "days", 86400},
    {Unit::mass, "kg", 1}, {Unit::mass, "g", 1e-3}, {Unit::mass, "t", 1e3},
    {Unit::density, "kg/m3", 1}, {Unit::density, "g/cm3", 1e3}, {Unit::density, "t/m3", 1e3},
    {Unit::speed, "m/s", 1}, {Unit::speed, "km/h", 1 / 3.6}, {Unit::speed, "meters/second", 1},
    {Unit::speed, "m s-1", 1}, {Unit::speed, "kn", 1852. / 3600}, {Unit::speed, "kt", 1852. / 3600},
    {Unit::speed, "knots", 1852. / 3600}, {Unit::speed, "mph", 0.44704}, {Unit::speed, "mm/h", 1e-3 / 3600},
    {Unit::speed, "mm/d", 1e-3 / 86400},
    {Unit::angle, "degrees", 1}, {Unit::angle, "deg", 1}, {Unit::angle, "°", 1}, {Unit::angle, "rad", 180 / pi},
    {Unit::energy, "J", 1}, {Unit::energy, "kJ", 1e3}, {Unit::energy, "MJ", 1e6},
    {Unit::force, "N", 1}, {Unit::force, "kN", 1e3}, {Unit::force, "MN", 1e6},
    {Unit::pressure, "Pa", 1}, {Unit::pressure, "kPa", 1e3}, {Unit::pressure, "MPa", 1e6},
    {Unit::pressure, "GPa", 1e9},
    {Unit::stiffness, "Pa/m", 1}, {Unit::stiffness, "kPa/m", 1e3}, {Unit::stiffness, "MPa/m", 1e6},
    {Unit::stiffness, "GPa/m", 1e9},
    {Unit::discharge, "m3/s", 1}, {Unit::discharge, "l/s", 1e-3}, {Unit::discharge, "m3/min", 1. / 60},
    {Unit::discharge, "m3/h", 1. / 3600}, {Unit::discharge, "m3/d", 1. / 86400},
    {Unit::share, "", 1}, {Unit::share, "%", 0.01},
    {Unit::temperature, "K", 1}, {Unit::temperature, "C", 1}, {Unit::temperature, "°C", 1},
    {Unit::viscosity, "Pa s", 1}, {Unit::viscosity, "Pa.s", 1}, {Unit::viscosity, "Pa·s", 1},
    {Unit::viscosity, "Pa*s", 1}, {Unit::viscosity, "mPa s", 1e-3}, {Unit::viscosity, "kPa s", 1e3},
    {Unit::viscosity, "MPa s", 1e6},
    {Unit::acceleration, "m/s2", 1},
});
// clang-format on

}  // namespace

std::string_view symbol(Unit unit) {
  for (const NamedUnit& named : named_units) {
    if (named.unit == unit) return named.name;
  }
  return {};
}

std::optional<double> unit_factor(std::string_view name, Unit unit) {
  const std::string plain =
      replace_all(replace_all(replace_all(std::string(name), "³", "3"), "²", "2"), "^", "");
  for (const NamedUnit& named : named_units) {
    if (named.unit == unit && named.name == plain) return named.factor;
  }
  return std::nullopt;
}

double parse_quantity(std::string_view text, Unit unit) {
  text = trim(text);
  const std::size_t digits = std::min(text.find_first_not_of("0123456789+-.,eE"), text.size());
  const std::string_view name = trim(text.substr(digits));
  const std::optional<double> number = parse_number(text.substr(0, digits));
  if (!number && text.substr(0, digits).find(',') != std::string_view::npos) {
    refuse("\"{}\" has a comma; write decimals with a point, and no thousands separator", text);
  }
  if (!number) refuse("expected a number, not \"{}\"", text);
  if (name.empty() && unit == Unit::temperature) refuse("{}", temperature_advice);
  if (name.empty()) refuse("write the number {} without quotes", text);
  if (unit == Unit::none) refuse("expected a plain number with no unit, not \"{}\"", text);
  const double zero = unit == Unit::temperature && name != "K" ? zero_celsius : 0;
  if (const auto factor = unit_factor(name, unit)) return *number * *factor + zero;

  std::vector<std::string> names;
  for (const NamedUnit& named : named_units) {
    if (named.unit == unit && !named.name.empty()) names.emplace_back(named.name);
  }
  refuse("\"{}\" is not a unit for this value; use one of: {}", name, join(names));
}

}  // namespace colluvia
