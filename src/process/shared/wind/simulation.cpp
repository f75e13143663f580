// The course of a run. What is read from it is in results.cpp.

#include "process/shared/wind/simulation.hpp"

#include "core/machine.hpp"

namespace colluvia::wind {
namespace {

double memory_for(const Terrain& terrain, const Settings& settings) {
  const double planes = 24 + (settings.material.preset == Grains::snow
                                  ? Snowpack::most_layers + 3.0 * static_cast<double>(settings.layers.size())
                                  : 0);
  return planes * sizeof(float) * terrain.frame().cell_count();
}

const Terrain& with_room(const Setting& setting, const Settings& settings) {
  const Terrain& terrain = *setting.terrain;
  require_memory(memory_for(terrain, settings), "the cover on this terrain");
  if (std::min(terrain.frame().columns, terrain.frame().rows) < 4)
    refuse_key("terrain", "the wind needs at least 4 x 4 cells");
  return terrain;
}

std::size_t sector_of(double bearing) {
  return static_cast<std::size_t>(std::lround((bearing + 720) / 22.5)) % 16;
}

}  // namespace

WindSimulation::WindSimulation(Setting& setting, Settings& settings, Site site, Warnings& warnings)
    : terrain_(with_room(setting, settings)),
      settings_(settings),
      seed_(setting.seed),
      material_(settings.material),
      weather_(settings.weather, setting.duration,
               material_.snow ? snow_roughness : site.sand_roughness.value_or(material_.grain_size(0) / 30),
               material_.snow, warnings),
      duration_(setting.duration.value_or(0)),
      structures_(std::move(site.structures)),
      bed_(make_bed(setting, settings, structures_,
                    site.drift_depth + weather_.snowfall(duration_) * 1000 / material_.density, warnings)),
      at_start_(bed_.thickness()),
      initial_(bed_.volume()) {
  if (settings.supply && terrain_.edges() != Edges::open)
    refuse_key("wind.supply", "has no use unless terrain.edges are open");
  if (initial_ == 0 && weather_.snowfall(duration_) == 0 && settings.supply.value_or(0) == 0)
    refuse_key(
        "cover",
        "there is nothing to move: give cover.thickness, a [[source]], weather.snowfall or wind.supply");
  if (settings.interval && duration_ / *settings.interval > 1e5)
    refuse_key("output.interval", "makes over 100,000 frames");
}

double WindSimulation::memory() const { return memory_for(terrain_, settings_); }

bool WindSimulation::advance(Sink& sink) {
  const auto next_frame = [&] {
    return settings_.interval ? std::min(static_cast<double>(course_.frames) * *settings_.interval, duration_)
                              : HUGE_VAL;
  };
  // About a tenth of a second, and less at first, so that even a small run reports some progress.
  const double enough = std::min(5e6, 1e3 * square(static_cast<double>(course_.steps) + 1));
  for (work_ = 0; work_ < enough && course_.time < duration_; work_ += 300) {
    if (course_.frames == 0 && settings_.interval) {
      sink.record(frame());
      ++course_.frames;
    }
    const Spell spell = weather_.at(course_.time);
    // The migration is that of the run's last third.
    const double watched = duration_ * 2 / 3;
    const double end =
        std::min({spell.end, duration_, next_frame(), course_.time < watched ? watched : HUGE_VAL});
    // Snow that falls or sinters changes the cover also in a calm.
    const double longest = material_.snow ? even_step(std::max(3600.0, duration_ / 1e5), end - course_.time)
                                          : end - course_.time;
    const Blown blown = blow(spell, longest);
    pass_time(spell, blown);
    course_.time = blown.time >= (end - course_.time) * (1 - 1e-9) ? end : course_.time + blown.time;
    if (course_.time == watched || course_.time == duration_ ||
        (course_.time > watched && course_.steps >= course_.looked_at + 32)) {
      migration_.look(bed_.thickness(), course_.time, bed_.periodic());
      course_.looked_at = course_.steps;
    }
    if (course_.time >= next_frame()) {
      sink.record(frame());
      ++course_.frames;
    }
    if (!sink.look(course_.time)) break;
  }
  return course_.time < duration_;
}

void WindSimulation::pass_time(const Spell& spell, const Blown& blown) {
  if (spell.friction_speed > 0) course_.wind_time.at(sector_of(spell.from)) += blown.time;
  course_.drift.at(sector_of(spell.from + 180)) += blown.flux * blown.time;
  course_.carried = course_.carried + spell.toward() * (blown.flux * blown.time);
  if (!material_.snow) return;
  bed_.add_snow(spell.snowfall * blown.time * 1000 / material_.density);
  bed_.snowpack.sinter(std::exp(-material_.sintering_rate(spell.temperature) * blown.time), bed_.cover);
  work_ += bed_.cells() / 20;
}

Drive WindSimulation::start_step(const Spell& spell) {
  bed_.face(spell.toward());
  return {.stress = square(spell.friction_speed),
          .least_stress = square(material_.impact_threshold(spell.temperature)),
          .supply = settings_.supply.value_or(bed_.loose_share),
          .repose = material_.repose,
          .threshold = material_.threshold(spell.temperature),
          .sintered_threshold = material_.sintered_threshold};
}

void WindSimulation::finish_step(const Drive& drive) {
  carry(bed_, drive, fluxes_);
  if (course_.steps++ == 0)
    roughen(bed_, terrain_.frame(), {settings_.roughness.value_or(unevenness().height), unevenness().size},
            seed_);
  settle(bed_, drive, fluxes_);
  bed_.empty_holes();
  work_ += bed_.cells();
  if (course_.steps % 16 != 0) return;
  for (int line = 0; line < bed_.cover.lines(); ++line) {
    if (*std::max_element(bed_.cover[line], bed_.cover[line] + bed_.cover.width()) > 0x60000000)
      throw std::runtime_error(fmt::format(
          "the cover has grown over {:.3g} m thick, which these cells cannot hold; use larger ones",
          0x60000000 * bed_.quantum));
  }
}

}  // namespace colluvia::wind
