// What is read from a run of `ripples` or `drift`.

#include <numeric>

#include "core/strings.hpp"
#include "process/shared/wind/simulation.hpp"

namespace colluvia::wind {
namespace {

std::vector<LayerInfo> layer_infos(const Settings& settings) {
  std::vector<LayerInfo> infos{{.name = "surface",
                                .title = "Surface",
                                .unit = "m",
                                .description = "Elevation of the cover's surface at the end",
                                .palette = Palette::earth,
                                .featured = true,
                                .relief = settings.contours.value_or(0)},
                               {.name = "thickness",
                                .title = "Cover",
                                .unit = "m",
                                .description = "Vertical thickness of the cover at the end",
                                .palette = Palette::blues,
                                .featured = true},
                               {.name = "change",
                                .title = "Change",
                                .unit = "m",
                                .description = "What the cover has gained since the start, or lost",
                                .palette = Palette::diverging}};
  if (settings.material.preset == Grains::snow)
    infos.push_back({"hardness", "Hardness", "1",
                     "Of the snow at the surface, from 0 when fresh to 1 when fully sintered",
                     Palette::magma});
  return infos;
}

double bearing_of(Vec2 way) { return std::fmod(degrees(std::atan2(way.x, way.y)) + 360, 360); }

}  // namespace

std::vector<LayerInfo> WindProcess::layers() const { return layer_infos(settings()); }

std::vector<FileInfo> WindProcess::files() const {
  return {{frames_file, "With an interval: the layers against time, as CF NetCDF",
           settings().interval.has_value()}};
}

Grid<float> WindSimulation::change() const {
  Grid<float> values = bed_.thickness();
  values.for_each_cell([&](Cell cell) { values[cell] -= at_start_[cell]; });
  return values;
}

std::vector<Layer> WindSimulation::layers() const {
  const auto surface = [this] {
    Grid<float> values = bed_.thickness();
    values.for_each_cell([&](Cell cell) {
      values[cell] += terrain_.elevation()[cell] + (structures_.empty() ? 0 : structures_[cell]);
    });
    return values;
  };
  const auto hardness = [this] {
    Grid<float> values(at_start_.columns(), at_start_.rows(), nodata);
    values.for_each_cell([&](Cell cell) {
      const std::int32_t cover = bed_.at(bed_.cover, cell);
      if (cover > 0)
        values[cell] = static_cast<float>(bed_.snowpack.hardness(
            bed_.transposed ? cell.column : cell.row, bed_.transposed ? cell.row : cell.column, cover));
    });
    return values;
  };
  const std::vector<std::function<Grid<float>()>> makers{surface, [this] { return bed_.thickness(); },
                                                         [this] { return change(); }, hardness};
  std::vector<Layer> all;
  for (const LayerInfo& info : layer_infos(settings_)) all.push_back({info, makers[all.size()]});
  return all;
}

Frame WindSimulation::frame() const { return {course_.time, {}, {}, layers()}; }

Stage WindSimulation::stage() const {
  Stage stage{.colours = {material_.snow ? 0xf6f9fdU : 0xe3bd86U},
              .low_sun = true,
              .faintest = std::min(0.04, bed_.cell / 25)};
  if (structures_.empty()) return stage;
  Grid<float> ground = terrain_.elevation();
  ground.for_each_cell([&](Cell cell) { ground[cell] += structures_[cell]; });
  stage.ground = std::make_shared<const Terrain>(terrain_.frame(), std::move(ground));
  return stage;
}

Scene WindSimulation::scene() const {
  const Spell spell = weather_.at(course_.time);
  const Grid<float> cover = bed_.thickness();
  Scene scene{.time = course_.time,
              .cover = Cover::around({}, {cover.columns(), cover.rows()}, bed_.cell, false),
              .wind = spell.toward() * spell.friction_speed};
  if (scene.cover.spacing == bed_.cell) {
    std::ranges::transform(cover.values(), scene.cover.thickness.values().begin(),
                           [](float depth) { return depth > 0 ? depth : 0; });
  } else {
    cover.for_each_cell([&](Cell cell) { scene.cover.add(cell, bed_.cell, cover[cell]); });
  }
  return scene;
}

void WindSimulation::add_figures(Results& results) const {
  const Grid<float> cover = bed_.thickness();
  const Bedforms forms = measure_bedforms(cover, bed_.cell, bed_.periodic());
  const double migration = dot(migration_.velocity(), resultant()) * bed_.cell;
  const Grid<float> gained = change();
  double thickest = 0;
  std::array<double, 2> moved{};
  cover.for_each_cell([&](Cell cell) {
    thickest = std::fmax(thickest, cover[cell]);
    if (terrain_.has(cell)) moved.at(gained[cell] > 0 ? 0 : 1) += std::abs(gained[cell]) * square(bed_.cell);
  });
  const double carried = std::accumulate(course_.drift.begin(), course_.drift.end(), 0.0);
  results.figures = {
      {"wavelength", "Wavelength", forms.wavelength, "m", true},
      {"height", "Height of the forms", forms.height, "m", true},
      {"migration_speed", "Migration downwind, in the last third of the run", migration, "m/s"},
      {"migration_per_day", "Migration", migration * 86400, "m/d", true},

      {"crest_bearing", "Bearing of the crests", forms.crests, "degrees"},
      {"thickness_max", "Greatest thickness", thickest, "m", true},
      {"flux", "Mean flux over a level, loose bed",
       course_.time > 0 ? carried * material_.density / course_.time : 0, "kg/m/s"},
      {"drift_potential", "What that flux carries in all directions", carried, "m³/m"},
      {"drift_resultant", "Its resultant", length(course_.carried), "m³/m"},
      {"drift_toward", "Direction of the resultant", carried > 0 ? bearing_of(course_.carried) : nodata,
       "degrees"},
      {"deposited_volume", "Volume gained", moved[0], "m³", moved[0] > 1e-4 * initial_},
      {"eroded_volume", "Volume lost", moved[1], "m³"},
      {"time", "Time simulated", course_.time, "s"}};
  std::erase_if(results.figures, [](const Figure& figure) { return std::isnan(figure.value); });
}

Results WindSimulation::results(Warnings& warnings) {
  Results results;
  results.layers = layers();
  add_figures(results);
  Rose wind{"Wind rose", "The share of the time that the wind came from each direction", "%",
            course_.wind_time};
  for (double& sector : wind.sectors) sector *= 100 / std::max(course_.time, 1e-30);
  results.roses = {wind,
                   {"Drift rose", "What the wind carries toward each direction over a level, loose bed",
                    "m³/m", course_.drift}};
  results.budget = {"m³", initial_, bed_.to_volume(bed_.added), bed_.volume(), bed_.to_volume(bed_.left)};
  results.steps = course_.steps;
  if (course_.steps == 0 && course_.time == duration_)
    warnings.add("The wind never passed the threshold, so it moved nothing.");
  if (material_.snow && std::ranges::any_of(weather_.spells(), [](const Spell& spell) {
        return spell.temperature > zero_celsius + 1;
      }))
    warnings.add("The air is at times above freezing, but the snow does not melt or get wet.");
  return results;
}

std::vector<std::string> WindSimulation::describe() const {
  const double temperature = weather_.spells()[0].temperature;
  std::vector<std::string> lines{
      fmt::format(
          "Cover: {} m³ of {} of {} mm, which moves above u* = {} m/s{}", readable(initial_),
          material_.snow ? "snow" : "sand", readable(1000 * material_.grain_size(temperature), 2),
          readable(material_.threshold(temperature)),
          material_.snow ? fmt::format(" when fresh, at {} C", readable(temperature - zero_celsius)) : ""),
      weather_.description()};
  if (const double water = weather_.snowfall(duration_); water > 0)
    lines.push_back(fmt::format("Snowfall: {} mm of water", readable(1000 * water)));
  return lines;
}

}  // namespace colluvia::wind
