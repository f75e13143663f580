// What is read from a run of water.

#include "core/strings.hpp"
#include "process/water/simulation.hpp"

namespace colluvia::water {

double WaterSimulation::area() const {
  double sum = 0;
  for (const Particle& particle : particles_) sum += particle.volume;
  return sum * square(section_.cell);
}

// In J for each metre of width, with heights from the bed's lowest point.
double WaterSimulation::energy() const {
  const double weight = settings_.gravity * section_.cell;
  double sum = 0;
  for (const Particle& particle : particles_)
    sum += particle.mass * ((particle.u * particle.u + particle.w * particle.w) / 2 + weight * particle.z);
  for (const Body& body : bodies_) {
    sum += weight * body.state.centre.y / body.lightness[1];
    for (std::size_t k = 0; k < 3; ++k) sum += square(body.state.motion.at(k)) / 2 / body.lightness.at(k);
  }
  return sum * settings_.density * square(section_.cell);
}

Frame WaterSimulation::frame() const {
  Frame frame{course_.time, {}, {{"speed"}, {"source"}}, {}};
  for (const Particle& particle : particles_) {
    frame.particles.push_back(section_.on_terrain(particle.place()));
    frame.attributes[0].values.push_back(std::hypot(particle.u, particle.w));
    frame.attributes[1].values.push_back(static_cast<float>(particle.source));
  }
  return frame;
}

Table WaterSimulation::series() const {
  Table table{{{"time"}, {"front"}, {"volume"}, {"energy"}}};
  for (const GaugeSettings& gauge : settings_.gauges)
    table.columns.insert(table.columns.end(), {{gauge.name + "_level"}, {gauge.name + "_pressure"}});
  for (const BodySettings& body : settings_.bodies)
    table.columns.insert(table.columns.end(),
                         {{body.name + "_x"}, {body.name + "_z"}, {body.name + "_angle"}});
  for (const std::vector<double>& row : rows_)
    table.values.insert(table.values.end(), row.begin(), row.end());
  return table;
}

Table WaterSimulation::particle_table() const {
  Table table{{{"x"}, {"z"}, {"u"}, {"w"}, {"volume"}, {"density"}, {"source"}}};
  for (const Particle& particle : particles_) {
    const Vec2 place = section_.to_metres(particle.place());
    table.add_row(
        {place.x, place.y, double{particle.u}, double{particle.w}, particle.volume * square(section_.cell),
         settings_.density * particle.mass / particle.volume,
         particle.source < settings_.sources.size() ? settings_.sources[particle.source].name : "level"});
  }
  return table;
}

Results WaterSimulation::results(Warnings& warnings) {
  Results results;
  results.tables = {{"", "", series(), series_file}, {"", "", particle_table(), final_particles_file}};
  const auto curve = [&](const std::string& label, std::size_t column, double unit = 1) {
    Curve made{label, {}};
    for (const std::vector<double>& row : rows_) made.points.push_back({row[0], row[column] / unit});
    return made;
  };
  const auto highest = [&](std::size_t column) {
    return rows_.empty() ? 0 : std::ranges::max(curve("", column).points, {}, &Vec2::y).y;
  };
  std::vector<Chart> charts{
      {"Water level", "At the gauges", "time (s)", "z (m)", {}},
      {"Pressure", "At the gauges", "time (s)", "pressure (kPa)", {}},
      {"Bodies", "The height of their centres", "time (s)", "z (m)", {}},
      {"Front", "How far the water reaches, without its spray", "time (s)", "x (m)", {curve("", 1)}},
      {"Energy",
       "Kinetic and potential, of the water and the bodies",
       "time (s)",
       "% of the highest",
       {curve("", 3, std::max(highest(3), 1e-30) / 100)}}};
  results.figures = {{"volume", "Water", initial_, "m²", true},
                     {"front_max", "Furthest reach", highest(1), "m", section_.line.empty()}};
  const double shore = section_.to_metres({0, course_.run_up}).y;
  if (!section_.line.empty())
    results.figures.push_back({"run_up_elevation", "Highest wetted bed", shore, "m", true});
  if (!section_.line.empty() && settings_.section.level)
    results.figures.push_back({"run_up", "Run-up over the still level",
                               std::max(0.0, shore - *settings_.section.level), "m", true});
  std::size_t column = 4;
  for (const GaugeSettings& gauge : settings_.gauges) {
    results.figures.insert(
        results.figures.end(),
        {{gauge.name + "_level_max", "Highest level at " + gauge.name, highest(column), "m", column < 10},
         {gauge.name + "_pressure_max", "Highest pressure at " + gauge.name, highest(column + 1), "Pa"}});
    charts[0].curves.push_back(curve(gauge.name, column++));
    charts[1].curves.push_back(curve(gauge.name, column++, 1000));
  }
  for (const BodySettings& body : settings_.bodies)
    charts[2].curves.push_back(curve(body.name, std::exchange(column, column + 3) + 1));
  std::ranges::copy_if(charts, std::back_inserter(results.charts),
                       [](const Chart& chart) { return !chart.curves.empty(); });

  const double viscosity = course_.stirred > 0 ? settings_.density * course_.viscosity / course_.stirred
                                               : settings_.viscosity.value_or(0);
  results.figures.insert(
      results.figures.end(),
      {{"viscosity", "Viscosity, as estimated for this grid", viscosity, "Pa s"},
       {"speed_rms", "Root mean square of the speed at the end", course_.mean_speed, "m/s"},
       {"particles", "Particles", static_cast<double>(particles_.size())},
       {"time", "Time simulated", course_.time, "s"}});
  if (settings_.viscosity && viscosity > 1.15 * *settings_.viscosity) {
    warnings.add(
        "The grid cannot deliver a viscosity of {:g} Pa s: the run had about {}. Smaller cells lower it.",
        *settings_.viscosity, readable(viscosity, 2));
  }
  results.budget = {"m²", initial_, 0, area(), 0};
  results.steps = course_.steps;
  results.particle_steps = course_.steps * particles_.size();
  return results;
}

std::vector<std::string> WaterSimulation::describe() const {
  std::vector<std::string> lines{
      fmt::format("Section: {} x {} cells of {} m; {}", section_.columns, section_.rows,
                  readable(section_.cell), section_.describe_extent()),
      fmt::format("Water: {} m² in {} particles", readable(initial_),
                  readable(static_cast<double>(particles_.size())))};
  for (std::size_t k = 0; k < bodies_.size(); ++k)
    lines.push_back(
        fmt::format("Body: {}, of {} kg for each metre of width", settings_.bodies[k].name,
                    readable(settings_.density * square(section_.cell) / bodies_[k].lightness[0])));
  return lines;
}

// The last table of the particles takes more than they do.
double WaterSimulation::memory() const {
  return 300.0 * static_cast<double>(section_.size()) + 450.0 * static_cast<double>(particles_.size()) + 60e6;
}

}  // namespace colluvia::water
