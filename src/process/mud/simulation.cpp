// The rounds of a run of mud. What is read from it is in results.cpp.

#include "process/mud/simulation.hpp"

#include "core/strings.hpp"
#include "process/mud/rest.hpp"

namespace colluvia::mud {

MudSimulation::MudSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                             Structures& structures, const Resolution& lattice, Warnings& warnings)
    : MassFlowSimulation(setting, settings, std::move(sources), structures.gates,
                         {settings.gauges.begin(), settings.gauges.end()}, lattice, warnings),
      given_(settings),
      solids_(structures.solids),
      sizes_{settings.model.spacing.value_or(1)},
      density_(settings.material.density.value_or(1)),
      site_(*setting.terrain, structures.solids),
      solver_(site_, ground_, settings.material, sizes_, settings.model.step),
      release_(site_, sizes_, settings.model.adaptive),
      loads_(structures.gates),
      adapter_{site_,
               sizes_,
               settings.model.adaptive,
               settings.model.split,
               [this](Vec2 point) { return depth_at(point); },
               [this](Vec3 from, Vec3 to, double moved) {
                 loads_.count_crossings(from.plan(), to.plan(), moved);
               }},
      eroded_(sheet_.lattice.size()),
      lowered_(sheet_.lattice.size()) {
  step_cost_ = 100;
  begin();
  if (tally_.blocked > 0 && particles_.empty()) refuse_key("source", "lies wholly inside a structure");
}

void MudSimulation::add_particle(std::size_t source, const Source::Spot& spot) {
  const Vec2 flow = starting_velocity(source, spot);
  course_.at_rest = false;
  if (given_.sources[source].cut) {
    site_.cut(spot.point, spot.side, spot.volume);
    spread_over(lowered_, spot.point, spot.volume);
    release_.note_cut(source, spot, flow);
  } else if (sources_[source].sudden()) {
    release_.lay(source, spot, flow);
  } else {
    // A rate pours its particles onto the mud that is there.
    const SurfacePoint ground = site_.ground(spot.point);
    double& poured = poured_[sheet_.lattice.place_of(spot.point).node];
    const double over = depth_at(spot.point) + poured / square(sheet_.lattice.spacing()) + sizes_.spacing / 2;
    poured += spot.volume;
    Particle particle{{spot.point.x, spot.point.y, ground.height + over}};
    particle.set(velocity, {flow.x, flow.y, dot(flow, ground.slope)});
    particle[volume] = static_cast<float>(spot.volume);
    particle[fill] = 1;
    particle[gap] = far_away;
    if (site_.in_structure(particle.position)) {
      sources_[source].withhold(spot.volume);
      tally_.blocked += spot.volume;
    } else {
      particles_.push_back(particle);
    }
  }
}

void MudSimulation::project() {
  for (const auto& [source, blocked] :
       release_.place([this](Vec2 point) { return depth_at(point); }, particles_)) {
    sources_[source].withhold(blocked);
    tally_.blocked += blocked;
  }
  poured_.clear();
  tally_.most_particles = std::max<std::uint64_t>(tally_.most_particles, particles_.size());
  sheet_.clear();
  for (const Particle& particle : particles_) {
    // Spray is mapped for its volume, but its speed is not the flow's.
    const Vec2 at = particle.position.plan();
    const float counts =
        particle[fill] < 0.4 && particle.position.z > site_.ground(at).height + 2 * sizes_.spacing ? 0 : 1;
    sheet_.add(
        at, particle[volume],
        {counts * particle[velocity], counts * particle[velocity + 1], counts * particle[velocity + 2]});
  }
}

double MudSimulation::depth_at(Vec2 point) const { return mass_flow::reading(sheet_, point).thickness; }

void MudSimulation::survey() {
  double momentum = 0;
  double reached = 0;
  deepest_ = 0;
  for (const std::int32_t strip : sheet_.wet()) {
    for (std::int32_t node = strip; node < strip + Lattice::strip; ++node) {
      const float thickness = sheet_.thickness[node];
      if (thickness == 0 || sheet_.own[node] == 0) continue;
      const float speed = speed_at(node);
      momentum += thickness * speed;
      reached += peaks_.note(node, thickness, speed, time_);
      if (speed > 0 || steps_ == 0) deepest_ = std::max<double>(deepest_, thickness);
    }
  }
  note_survey(momentum, reached);
  gauges_.read(time_, [&](std::size_t index) -> double {
    const GaugeSettings& gauge = given_.gauges[index];
    if (!gauge.at.given()) return nodata;
    const Vec2 at = gauge.at.features[0].points[0].plan();
    return pressure_at({at.x, at.y, site_.ground(at).height + gauge.height});
  });
}

// Ten times the speed of the flow or of its waves keeps the density within about 1 %. The flow's is a mean
// that leans toward its fast parts, but is deaf to a few drops.
void MudSimulation::choose_sound_speed() {
  double second = 0;
  double fourth = 0;
  for (const Particle& particle : particles_) {
    const double squared = dot(particle.vector(velocity), particle.vector(velocity));
    second += particle[volume] * squared;
    fourth += particle[volume] * squared * squared;
  }
  const double speed =
      std::sqrt(std::max(second > 0 ? fourth / second : 0, gravity * std::max(deepest_, 2 * sizes_.spacing)));
  tally_.sound_speed = given_.model.sound_speed.value_or(std::max(10 * speed, 0.98 * tally_.sound_speed));
  tally_.highest_mach = std::max(tally_.highest_mach, speed / tally_.sound_speed);
}

double MudSimulation::step(double longest) {
  const double margin = sizes_.spacing * (Solver::most_travel + support * (given_.model.adaptive ? 2 : 1));
  if (!share_out_rest(particles_, sheet_.terrain, margin)) {
    const double pause = std::max(idle_time(longest), std::min(longest, std::sqrt(sizes_.spacing / gravity)));
    record_loads(std::vector<Vec3>(site_.structures), pause);
    note_step(pause, true);
    return pause;
  }
  choose_sound_speed();
  starts_.resize(particles_.size());
  std::ranges::transform(particles_, starts_.begin(), &Particle::position);
  const Solver::Round round = solver_.run(particles_, longest, tally_.sound_speed);
  if (!round.stable) {
    throw std::runtime_error(
        fmt::format("the mud became unstable at {}; try a smaller model.step or another model.spacing",
                    readable_time(time_)));
  }
  particle_steps_ += round.particle_steps;
  record_loads(round.impulses, round.time);
  note_moves(round.time);
  if (given_.entrainment.depth.given()) entrain(round.time);
  adapter_.split(particles_, tally_.counts);
  if (steps_ % 2 == 0) adapter_.merge(particles_, tally_.counts);
  const bool at_rest = std::ranges::all_of(particles_, &Particle::calm);
  if (at_rest) share_out_rest(particles_, sheet_.terrain, margin);
  note_step(round.time, at_rest);
  return round.time;
}

// Sleeping mud goes on leaning as it last did.
void MudSimulation::record_loads(std::vector<Vec3> impulses, double dt) {
  for (const Particle& particle : particles_) {
    if (particle.rest != Rest::awake && particle[gap] < far_away)
      impulses[static_cast<std::size_t>(particle[touched])] += particle.vector(load) * dt;
  }
  for (Vec3& impulse : impulses) impulse = impulse * (density_ / dt);
  loads_.record(time_ + dt, impulses);
}

void MudSimulation::note_moves(double dt) {
  Quad here = ground_.coefficients({});
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    Particle& particle = particles_[i];
    if (particle.rest != Rest::awake) continue;
    if (ground_.varies()) here = ground_.coefficients(particle.position.plan());
    loads_.count_crossings(starts_[i].plan(), particle.position.plan(), particle[volume]);
    note_calm(particle, particle.position - starts_[i], dt, sizes_, here, given_.material.viscous());
    particle.position = site_.contained(particle.position);
    if (!sheet_.terrain.has(particle.position.plan()))
      sheet_.count_as_left(std::exchange(particle[volume], 0));
  }
  std::erase_if(particles_, [](const Particle& particle) { return particle[volume] == 0; });
}

// As in `flow`, the mud grows by a share of itself for each metre. What it gains was at rest.
void MudSimulation::entrain(double dt) {
  const mass_flow::EntrainmentSettings& law = given_.entrainment;
  const double area = square(sheet_.lattice.spacing());
  for (Particle& particle : particles_) {
    particle[swelling] = 0;
    const Vec2 at = particle.position.plan();
    const double speed = length(particle.vector(velocity));
    if (speed <= law.min_speed ||
        particle.position.z - site_.ground(at).height > depth_at(at) + sizes_.of(particle))
      continue;
    const std::int32_t node = sheet_.lattice.place_of(at).node;
    const double wanted = eroded_[node] + particle[volume] * law.rate * speed * dt / area;
    const auto after = static_cast<float>(std::min(wanted, ground_.erodible(sheet_.lattice.centre_of(node))));
    if (after <= eroded_[node]) continue;
    const double growth = (after - eroded_[node]) * area / particle[volume];
    sheet_.visit(node);
    lowered_[node] += after - std::exchange(eroded_[node], after);
    particle[volume] = static_cast<float>(particle[volume] * (1 + growth));
    particle.set(velocity, particle.vector(velocity) / (1 + growth));
    particle[swelling] = static_cast<float>(growth / dt);
  }
}

void MudSimulation::transfer_own(Archive& archive) {
  archive(course_, tally_, gauges_, loads_, particles_);
  for (Nodes<float>* field : {&eroded_, &lowered_}) sheet_.transfer(archive, *field);
  for (std::size_t k = 0; archive.restoring() && k < sources_.size(); ++k) {
    if (!given_.sources[k].cut || sources_[k].start() == 0 || !sources_[k].exhausted()) continue;
    for (const Source::Spot& spot : sources_[k].spots()) site_.cut(spot.point, spot.side, spot.volume);
  }
}

}  // namespace colluvia::mud
