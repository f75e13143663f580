#include "process/shared/wind/weather.hpp"

#include "core/strings.hpp"

namespace colluvia::wind {
namespace {

constexpr double usual_temperature = zero_celsius - 10;
/// Above it, what a record has as precipitation is rain.
constexpr double warmest_snowfall = zero_celsius + 1;

}  // namespace

void Blow::declare(Parameters& p) {
  p.add("speed", speed, "At wind.height over level ground").in(Unit::speed).within(0, 100).steer();
  p.add("friction_speed", friction_speed, "u*, in place of a speed").in(Unit::speed).within(0, 5).steer();
  p.add("from", from, "Clockwise from the grid's north: 270 blows toward +x")
      .in(Unit::angle)
      .within(-360, 720)
      .otherwise("270")
      .steer();
}

void RoseSettings::declare(Parameters& p) {
  Blow::declare(p);
  p.add("share", share, "Of the time. What the shares leave over is calm")
      .in(Unit::share)
      .within(0, 1)
      .otherwise("an even part of the rest");
}

void WeatherSettings::declare(Parameters& p) {
  Parameters& blowing = p.section("wind", "One of: a steady speed, a rose, or a record");
  steady.declare(blowing);
  blowing.add("height", height, "Of the anemometer").in(Unit::length).within(0.01, 500);
  blowing.add("roughness", roughness, "z0 of the logarithmic profile that turns a speed into u*")
      .in(Unit::length)
      .within(1e-7, 1)
      .otherwise("0.1 mm for snow. For sand, 1 mm in drift, and a thirtieth of a grain in ripples");
  blowing.list("rose", rose, "Winds that take turns");
  blowing.add("period", period, "In which the winds of a rose each blow once")
      .in(Unit::time)
      .within(1e-3, 1e10)
      .otherwise("a fiftieth of the duration");
  blowing
      .add("columns", record.columns,
           "The number, from 1, or the heading of the record's time, speed, from, temperature and "
           "precipitation")
      .accepts(numbered)
      .otherwise("found by their headings");
  blowing.add("series", record,
              "A record: a table, a TOA5 file or a SMET file. It repeats if the run is longer");
  Parameters& air = p.section("weather", "For snow");
  air.add("temperature", temperature, "Of the air and the snow")
      .in(Unit::temperature)
      .within(180, 330)
      .otherwise("the record's, or -10 C")
      .steer();
  air.add("snowfall", snowfall, R"(As water, such as "0.5 mm/h")")
      .in(Unit::speed)
      .within(0, 3e-5)
      .otherwise("the record's precipitation below 1 C, or none");
}

Weather::Weather(WeatherSettings& settings, std::optional<double>& duration, double roughness, bool snow,
                 Warnings& warnings)
    : per_speed_(karman / std::log(settings.height /
                                   settings.roughness.emplace(settings.roughness.value_or(roughness)))) {
  if (!(per_speed_ > 0 && per_speed_ < 0.2))
    refuse_key("wind.height", "must be at least ten times wind.roughness");
  const bool steady = settings.steady.speed || settings.steady.friction_speed;
  const bool recorded = !settings.record.rows.empty();
  if (std::ranges::count(std::array{steady, recorded, !settings.rose.empty()}, true) != 1)
    refuse_key("wind", "needs one of these: a speed or friction_speed, a [[wind.rose]], or a series");
  if (!steady && settings.steady.from)
    refuse_key("wind.from", "has no use beside a rose or a series, which have their own");
  if (!recorded && !settings.record.columns.empty())
    refuse_key("wind.columns", "has no use without a series");
  if (settings.rose.empty() && settings.period) refuse_key("wind.period", "has no use without a rose");
  if (!snow && (settings.temperature || settings.snowfall))
    refuse_key("weather", R"(has no effect on sand; for snow, set material.preset = "snow")");
  if (!recorded && !duration) refuse_key("duration", "is needed: the wind does not end by itself");
  air_.temperature = settings.temperature.value_or(usual_temperature);
  air_.snowfall = settings.snowfall.value_or(0);

  if (steady) {
    settings.steady.from = settings.steady.from.value_or(air_.from);
    spells_.push_back(spell_of(settings.steady, "wind"));
    spells_[0].end = duration.value_or(0);
    description_ = fmt::format("Wind: from {:g} degrees, at u* = {} m/s", spells_[0].from,
                               readable(spells_[0].friction_speed));
  } else if (recorded) {
    add_record(settings, warnings);
    if (duration.emplace(duration.value_or(spells_.back().end)) > 1.01 * spells_.back().end)
      warnings.add("The wind record covers {}, and repeats after that.", readable_time(spells_.back().end));
  } else {
    add_rose(settings, duration.value_or(0));
  }
  for (Spell& spell : spells_) spell.snowfall *= snow ? 1 : 0;
}

Spell Weather::spell_of(const Blow& blow, const std::string& key) const {
  if (blow.speed.has_value() == blow.friction_speed.has_value())
    refuse_key(key, "needs either a speed or a friction_speed");
  Spell spell = air_;
  spell.friction_speed = blow.friction_speed.value_or(blow.speed.value_or(0) * per_speed_);
  spell.from = blow.from.value_or(air_.from);
  return spell;
}

void Weather::add_rose(WeatherSettings& settings, double duration) {
  const double period = settings.period.emplace(settings.period.value_or(std::max(1e-3, duration / 50)));
  double stated = 0;
  double unstated = 0;
  for (const RoseSettings& entry : settings.rose)
    (entry.share ? stated : unstated) += entry.share.value_or(1);
  if (stated > 1.02) refuse_key("wind.rose", "its shares add up to {} %", readable(100 * stated));
  double end = 0;
  for (const RoseSettings& entry : settings.rose) {
    spells_.push_back(spell_of(entry, fmt::format("wind.rose.{}", spells_.size())));
    spells_.back().end = end +=
        period * (entry.share ? *entry.share / std::max(1.0, stated) : std::max(0.0, 1 - stated) / unstated);
  }
  if (end < period * (1 - 1e-9)) spells_.push_back(air_);
  spells_.back().end = period;
  description_ =
      fmt::format("Wind: a rose of {}, in turn every {}", settings.rose.size(), readable_time(period));
}

// A row holds until the next, unless that is over six intervals away. A direction or a temperature that is
// missing is the last one.
void Weather::add_record(const WeatherSettings& settings, Warnings& warnings) {
  const auto& [columns, rows, interval] = settings.record;
  const auto first_of = [&](double WeatherRecord::Row::* value, double otherwise) {
    const auto row =
        std::ranges::find_if(settings.record.rows, [](double x) { return !std::isnan(x); }, value);
    return row == settings.record.rows.end() ? otherwise : (*row).*value;
  };
  Spell spell = air_;
  spell.from = first_of(&WeatherRecord::Row::from, air_.from);
  spell.temperature =
      settings.temperature.value_or(first_of(&WeatherRecord::Row::temperature, air_.temperature));
  double missing = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const WeatherRecord::Row& row = rows[k];
    const double next = k + 1 < rows.size() ? rows[k + 1].time : row.time + interval;
    spell.end = next - row.time > 6 * interval ? row.time + interval : next;
    spell.friction_speed = std::isnan(row.speed) ? 0 : row.speed * per_speed_;
    if (!std::isnan(row.from)) spell.from = row.from;
    if (!std::isnan(row.temperature) && !settings.temperature) spell.temperature = row.temperature;
    const bool snows = row.precipitation > 0 && spell.temperature < warmest_snowfall;
    spell.snowfall = settings.snowfall.value_or(snows ? row.precipitation / (spell.end - row.time) : 0);
    spells_.push_back(spell);
    missing += next - (std::isnan(row.speed) ? row.time : spell.end);
    if (spell.end < next) spells_.push_back({next, 0, spell.from, spell.temperature, air_.snowfall});
  }
  const double whole = spells_.back().end;
  if (missing > 0)
    warnings.add("The wind record has no speed for {} ({} % of it), which counts as calm.",
                 readable_time(missing), readable(100 * missing / whole, 2));
  description_ = fmt::format(
      "Wind: a record of {} rows over {}, up to {} m/s", rows.size(), readable_time(whole),
      readable(std::ranges::max(spells_, {}, &Spell::friction_speed).friction_speed / per_speed_));
}

Spell Weather::at(double time) const {
  const double cycle = spells_.back().end;
  // A time that is a spell's end but for rounding belongs to the next.
  time *= 1 + 1e-13;
  const double start = std::floor(time / cycle) * cycle;
  Spell spell = *std::ranges::upper_bound(spells_.begin(), spells_.end() - 1, time - start, {}, &Spell::end);
  spell.end += start;
  return spell;
}

double Weather::snowfall(double duration) const {
  const double cycles = std::floor(duration / spells_.back().end);
  const double rest = duration - cycles * spells_.back().end;
  double sum = 0;
  double start = 0;
  for (const Spell& spell : spells_) {
    sum += spell.snowfall * (cycles * (spell.end - start) + std::clamp(rest - start, 0.0, spell.end - start));
    start = spell.end;
  }
  return sum;
}

}  // namespace colluvia::wind
