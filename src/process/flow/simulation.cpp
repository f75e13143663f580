#include "process/flow/simulation.hpp"

#include "core/strings.hpp"
#include "process/flow/adapt.hpp"

namespace colluvia::flow {
namespace {

/// A particle splits down to this share of the first ones' volume.
constexpr double smallest_share = 1.0 / 8;

}  // namespace

FlowSimulation::FlowSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                               Warnings& warnings)
    : MassFlowSimulation(setting, settings, std::move(sources), settings.barriers, settings.gauges,
                         settings.model, warnings),
      given_(settings),
      solver_(sheet_, bed_, ground_, settings),
      forces_(sheet_, settings.barriers, settings.material.density.value_or(0)) {
  sheet_.parallel_from = 4000;
  peaks_.resolved *= static_cast<float>(smallest_share);
  begin();
}

void FlowSimulation::add_particle(std::size_t source, const Source::Spot& spot) {
  const Vec2 velocity = starting_velocity(source, spot);
  const Vec2 slope = sheet_.terrain.at(spot.point).slope;
  sheet_.add(spot.point, spot.volume,
             {static_cast<float>(velocity.x), static_cast<float>(velocity.y),
              static_cast<float>(dot(velocity, slope))});
  fastest_ = std::max(fastest_, length(velocity));
  course_.at_rest = false;
  if (given_.sources[source].cut) spread_over(solver_.lowered, spot.point, spot.volume);
}

void FlowSimulation::survey() {
  sheet_.lattice.fill_ghosts(solver_.lowered);
  const Solver::Survey now = solver_.survey(peaks_, time_);
  note_survey(now.momentum, now.reached);
  thickest_ = now.thickest;
  gauges_.read(time_);
  forces_.read();
}

// No particle may cross a cell, also with what it gains in the step, and no wave half a cell.
double FlowSimulation::stable_step() const {
  const double spacing = sheet_.lattice.spacing();
  const double falling = 0.25 * std::sqrt(spacing / gravity);
  const double dt = std::min(0.9 * spacing / (fastest_ + 2 * gravity * falling),
                             0.5 * spacing / std::sqrt(gravity * thickest_));
  return resolution_.step * std::min(dt, course_.travelled > 0 ? 2 * falling : falling);
}

double FlowSimulation::step(double longest) {
  const double stable = stable_step();
  if (const double idle = idle_time(longest); idle > 0) return std::max(idle, std::min(stable, longest));
  // Two even steps are better than a whole one and a sliver, in which the ground's turning would be a jolt.
  const double dt = longest <= stable ? longest : std::min(stable, longest / 2);

  if (given_.entrainment.depth.given()) solver_.erode(dt);
  const Solver::Motion motion = solver_.accelerate_and_move(dt);
  fastest_ = motion.fastest;
  meet_edges_and_barriers(motion.moves);
  sheet_.note_movement(motion.fastest * dt / sheet_.lattice.spacing());
  if (given_.model.adaptive && sheet_.needs_sort()) {
    sheet_.sort_into_cells();
    adapt(sheet_, smallest_share * resolution_.particle_volume.value_or(0));
  }

  particle_steps_ += motion.moving;
  note_step(dt, motion.moving == 0);
  return dt;
}

void FlowSimulation::meet_edges_and_barriers(const std::vector<Sheet::Move>& moves) {
  for (const Sheet::Move& move : moves) {
    auto& velocity = sheet_.swarm.carried;
    // A barrier is steep, and a particle that took it in one stride would gain its height for nothing.
    if (bed_.count_crossings(move))
      fastest_ = std::max(fastest_, 2.5 * std::hypot(velocity[east][move.row], velocity[north][move.row]));
    const Sheet::Border border = sheet_.keep_on_map(move);
    if (!border.wall[0] && !border.wall[1]) continue;
    for (const int axis : {east, north}) velocity[axis][move.row] *= border.wall.at(axis) ? 0 : 1;
    const Quad& stream = solver_.stream[move.from.node];
    velocity[up][move.row] = velocity[east][move.row] * stream[2] + velocity[north][move.row] * stream[3];
  }
}

void FlowSimulation::add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const {
  MassFlowSimulation::add_to_frame(frame, maps);
  Frame::Attribute& speed = frame.attributes.emplace_back(Frame::Attribute{"speed"});
  for_each_particle([&](std::size_t row) {
    const Swarm::Carried velocity = sheet_.swarm.carried_by(row);
    speed.values.push_back(std::hypot(velocity[east], velocity[north], velocity[up]));
  });
}

void FlowSimulation::add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                                    Warnings& warnings) {
  MassFlowSimulation::add_to_results(results, maps, warnings);
  if (!barriers_.empty()) {
    Table table{{{"name"}, {"passed_volume"}, {"peak_force"}}};
    for (std::size_t k = 0; k < barriers_.size(); ++k)
      table.add_row({barriers_[k].name, bed_.passed(k), forces_.peak(k)});
    results.tables.push_back({"", "", table, barriers_file});
    results.tables.push_back(
        {"Barriers",
         "The net volume that crossed each line, in m³, and an estimate of the greatest force on it, in N.",
         table, "", true});
  }
}

void FlowSimulation::transfer_own(Archive& archive) {
  archive(course_, fastest_, gauges_, forces_);
  for (Nodes<float>* field : {&solver_.eroded, &solver_.lowered}) sheet_.transfer(archive, *field);
}

}  // namespace colluvia::flow
