// The steps of a run of water. What is read from it is in results.cpp.

#include "process/water/simulation.hpp"

#include "core/strings.hpp"
#include "process/water/survey.hpp"

namespace colluvia::water {
namespace {

constexpr double usual_angle = 10;
/// The viscosity that the steps themselves have, over the mean square of the speed and the time step.
constexpr double own_viscosity = 0.25;

}  // namespace

WaterSimulation::WaterSimulation(Setting& setting, Settings& settings, Warnings& warnings)
    : settings_(settings),
      seed_(setting.seed),
      duration_(setting.duration.value_or(1)),
      interval_(settings.interval.emplace(settings.interval.value_or(duration_ / 300))),
      section_(settings, setting.terrain.get()),
      bodies_(make_bodies(section_, settings, warnings)),
      particles_(make_particles(section_, settings, bodies_, warnings)),
      fields_(section_, bodies_),
      pressure_(fields_),
      colours_(source_colours(settings)),
      initial_(area()) {
  if (duration_ / interval_ > 1e6) refuse_key("output.interval", "makes over a million rows");
  for (std::size_t k = 0; k < settings.gauges.size(); ++k) {
    const GaugeSettings& gauge = settings.gauges[k];
    const Vec2 place = section_.to_cells({gauge.x, gauge.z.value_or(section_.floor)});
    if (place.x > section_.columns + 1e-6 || place.y > section_.rows + 0.5 ||
        (gauge.z && place.y < section_.bed_at(place.x) - 0.5))
      refuse_key(fmt::format("gauge.{}", k), "is in the bed or outside the section, which covers {}",
                 section_.describe_extent());
  }
  measure_speeds();
  fields_.take(particles_);
  // The first row wants the pressure, which a trial step gives.
  std::vector<Body> trial = bodies_;
  const double dt = 0.1 * std::sqrt(section_.cell / gravity);
  for (Body& body : trial) body.state.motion[1] -= settings.gravity * dt;
  pressure_.project(trial, settings.gravity, dt, 0, false);
  fields_.take(particles_);
}

void WaterSimulation::measure_speeds() {
  float top = 0;
  double sum = 0;
  for (const Particle& particle : particles_) {
    const float squared = particle.u * particle.u + particle.w * particle.w;
    top = std::max(top, squared);
    sum += squared;
  }
  course_.top_speed = std::sqrt(top);
  for (const Body& body : bodies_) course_.top_speed = std::max(course_.top_speed, body.top_speed());
  course_.mean_speed = std::sqrt(sum / static_cast<double>(particles_.size()));
  if (!(course_.mean_speed + course_.top_speed < 1e4))
    throw std::runtime_error(fmt::format("the water became unstable at {}; try a smaller model.step",
                                         readable_time(course_.time)));
}

double WaterSimulation::step(double longest) {
  const double cell = section_.cell;
  double stable = settings_.step / std::hypot(course_.top_speed / cell,
                                              2 * std::sqrt(settings_.gravity / cell), 1 / duration_);
  const double wanted = settings_.viscosity.value_or(0) / settings_.density;
  const double own_rate = own_viscosity * square(course_.mean_speed);
  if (wanted > 0) {
    // The rotation can do only so much in a step. And shorter steps are worth it if they bring a low
    // viscosity in reach.
    stable = std::min(stable, 0.5 * Rotation::diffusion * cell * cell / wanted);
    if (own_rate * stable / 4 < 0.1 * wanted) stable = std::min(stable, 0.1 * wanted / own_rate);
  }
  const double dt = longest / std::ceil(longest / stable);
  const double per_mixing = Rotation::diffusion * cell * cell / dt;
  const double angle = wanted > 0 ? std::asin(std::sqrt(std::max(wanted / per_mixing, 0.003)))
                                  : radians(settings_.angle.value_or(usual_angle));
  course_.stirred += square(course_.mean_speed) * dt;
  course_.viscosity +=
      square(course_.mean_speed) * dt * (Rotation::mixing(angle) * per_mixing + own_rate * dt);

  // The velocities are those of the steps' middles.
  accelerate((std::exchange(course_.last_step, dt) + dt) / 2, dt);
  move_bodies(dt);
  fields_.give(particles_, dt / cell);

  for (std::int64_t pass = 0; pass < settings_.repulsion; ++pass) repel(particles_, section_);
  if (course_.steps % 32 == 0) sort_by_cell(particles_, section_);
  Random random(seed_, Purpose::collision, course_.steps++);
  rotation_.collide(particles_, section_, angle, radians(settings_.angle_spread), settings_.section.walls,
                    random);
  hand_.act(section_, dt, bodies_, particles_);
  measure_speeds();
  fields_.take(particles_);
  return dt;
}

// A body meets the bed with the push that the water last gave it, so that one at rest does not sink in the
// solve.
void WaterSimulation::accelerate(double time, double dt) {
  for (Body& body : bodies_) {
    for (std::size_t k = 0; k < 3; ++k)
      body.state.motion.at(k) += (body.state.pushed.at(k) - (k == 1 ? settings_.gravity : 0)) * time;
  }
  meet_solids(bodies_, section_, dt / section_.cell);
  for (Body& body : bodies_) {
    for (std::size_t k = 0; k < 3; ++k) body.state.motion.at(k) -= body.state.pushed.at(k) * time;
  }
  pressure_.project(bodies_, settings_.gravity, time, course_.mean_speed, course_.steps % 2 == 1);
}

void WaterSimulation::move_bodies(double dt) {
  const double cells_per_speed = dt / section_.cell;
  meet_solids(bodies_, section_, cells_per_speed);
  for (Body& body : bodies_) {
    body.state.centre =
        body.state.centre + Vec2{body.state.motion[0], body.state.motion[1]} * cells_per_speed;
    body.state.angle += body.state.motion[2] * cells_per_speed;
  }
}

bool WaterSimulation::advance(Sink& sink) {
  if (rows_.empty()) record(sink);
  // About a tenth of a second, and less at first, so that even a small run reports some progress.
  const double enough = std::min(2e6, 1e3 * square(static_cast<double>(course_.steps) + 1));
  for (double work = 0; work < enough && course_.time < duration_;
       work += static_cast<double>(particles_.size() + section_.size())) {
    const double next_row = static_cast<double>(rows_.size()) * interval_;
    const double end = next_row > duration_ * (1 - 1e-9) ? duration_ : next_row;
    const double taken = step(end - course_.time);
    course_.time = taken == end - course_.time ? end : course_.time + taken;
    if (course_.time == end) record(sink);
    if (!sink.look(course_.time)) break;
  }
  return course_.time < duration_;
}

void WaterSimulation::record(Sink& sink) {
  const Survey survey(fields_);
  const Vec2 reach = survey.reach(particles_);
  course_.run_up = std::max(course_.run_up, reach.y);
  std::vector<double>& row = rows_.emplace_back(
      std::vector{course_.time, reach.x * section_.cell, initial_ * survey.bulking(), energy()});
  for (const GaugeSettings& gauge : settings_.gauges) {
    const double x = gauge.x / section_.cell;
    const double z = gauge.z ? section_.to_cells({0, *gauge.z}).y : section_.bed_at(x);
    row.push_back(section_.to_metres({x, survey.level(x)}).y);
    row.push_back(survey.head(pressure_.head, {x, z}, settings_.gravity) * settings_.density * section_.cell);
  }
  for (const Body& body : bodies_) {
    const Vec2 centre = section_.to_metres(body.state.centre);
    row.insert(row.end(), {centre.x, centre.y, degrees(body.state.angle)});
  }
  if (settings_.particles) sink.record(frame());
}

void WaterSimulation::transfer(Archive& archive) {
  archive(course_, particles_, fields_.wet, pressure_.head, rows_);
  for (Body& body : bodies_) archive(body.state);
  fields_.take(particles_);
}

}  // namespace colluvia::water
