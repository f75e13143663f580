// What is read from a run of mud, beside the maps that it shares with `flow`.

#include "core/strings.hpp"
#include "process/mud/simulation.hpp"
#include "process/mud/surface.hpp"

namespace colluvia::mud {

// The mean of the particles around, each carried hydrostatically to the point's level. It fades where they
// fill under a tenth of the kernel; in the corner of a floor and a wall they fill a quarter.
double MudSimulation::pressure_at(Vec3 point) const {
  double weights = 0;
  double sum = 0;
  for (const Particle& particle : particles_) {
    const Vec3 apart = particle.position - point;
    if (dot(apart, apart) > square(2.5 * support * sizes_.spacing)) continue;
    const double reach = support * sizes_.of(particle);
    const double weight = particle[volume] * wendland(length(apart) / reach) / (reach * reach * reach);
    weights += weight;
    if (particle[pressure] > 0) sum += weight * (particle.borne_pressure() + gravity * apart.z);
  }
  return density_ * std::max(0.0, sum) / std::max(weights, 0.1);
}

void MudSimulation::add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const {
  MassFlowSimulation::add_to_frame(frame, maps);
  frame.particles.clear();
  frame.attributes = {{"volume"}, {"speed"}, {"pressure"}, {"asleep"}};
  for (const Particle& particle : particles_) {
    frame.particles.push_back(particle.position);
    frame.attributes[0].values.push_back(particle[volume]);
    frame.attributes[1].values.push_back(static_cast<float>(length(particle.vector(velocity))));
    frame.attributes[2].values.push_back(static_cast<float>(density_ * particle.borne_pressure()));
    frame.attributes[3].values.push_back(particle.rest == Rest::awake ? 0 : 1);
  }
  frame.surface = [this] { return smooth_surface(particles_, sizes_); };
}

Stage MudSimulation::stage() const {
  Stage stage = MassFlowSimulation::stage();
  stage.form = Stage::Form::bulk;
  stage.dots = "Spheres";
  stage.solids = solids_;
  if (std::ranges::any_of(given_.sources, &mass_flow::SourceSettings::cut)) {
    Grid<float> ground = sheet_.terrain.elevation();
    ground.for_each_cell([&](Cell cell) {
      if (sheet_.terrain.has(cell)) ground[cell] = site_.heights[cell + Cell{1, 1}];
    });
    stage.ground = std::make_shared<const Terrain>(sheet_.terrain.frame(), std::move(ground));
  }
  return stage;
}

Scene MudSimulation::scene() const {
  std::vector<Dot> dots;
  dots.reserve(particles_.size());
  for (const Particle& particle : particles_)
    dots.push_back(
        Dot::at(particle.position, std::cbrt(particle[volume]), length(particle.vector(velocity))));
  return {.time = time_, .dots = joined(std::move(dots), 30'000, 3)};
}

void MudSimulation::add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                                   Warnings& warnings) {
  MassFlowSimulation::add_to_results(results, maps, warnings);
  loads_.report(results, given_.averaging.value_or(0));
  results.figures.insert(
      results.figures.end(),
      {{"particles_max", "Most particles at once", static_cast<double>(tally_.most_particles)},
       {"splits", "Particles split", static_cast<double>(tally_.counts.splits)},
       {"merges", "Groups merged", static_cast<double>(tally_.counts.merges)}});
  if (tally_.blocked > 0)
    warnings.add("{} m³ of the sources lie inside structures, and were not released.",
                 readable(tally_.blocked));
  if (tally_.highest_mach > 0.2) {
    warnings.add(
        "model.sound_speed is only {} times the speed of the flow, which makes the mud springy; 10 times is "
        "usual.",
        readable(1 / tally_.highest_mach, 2));
  }
  // The peak thickness that a typical piece of the footprint's volume saw.
  double first = 0;
  double second = 0;
  for (const float thickness : maps->peak_thickness.values.values()) {
    first += thickness > 0 ? thickness : 0;
    second += thickness > 0 ? square(thickness) : 0;
  }
  if (second < 3 * sizes_.spacing * first) {
    warnings.add(
        "The mud was typically {} particles deep, and needs at least 3: lower model.spacing, or use process "
        "= \"flow\".",
        readable(second / first / sizes_.spacing, 2));
  }
}

std::vector<std::string> MudSimulation::describe() const {
  std::vector<std::string> lines = MassFlowSimulation::describe();
  lines.push_back(
      fmt::format("Particles: {} m apart{}", readable(sizes_.spacing),
                  given_.model.adaptive ? ", and twice that where the mud is deep and calm" : ""));
  return lines;
}

double MudSimulation::memory() const {
  double released = 0;
  for (const Source& source : sources_) released += source.volume();
  return released / sizes_.unit() * bytes_per_particle + sheet_.terrain.frame().cell_count() * sizeof(float);
}

}  // namespace colluvia::mud
