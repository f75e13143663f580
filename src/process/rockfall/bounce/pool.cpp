#include "process/rockfall/bounce/pool.hpp"

#include <bit>
#include <utility>

namespace colluvia::rockfall {
namespace {

constexpr double least_hop = 0.02;  // of the radius

template <class Visit>
void for_each_lane(LaneSet set, Visit visit) {
  for (; set != 0; set &= set - 1) visit(static_cast<std::size_t>(std::countr_zero(set)));
}

constexpr LaneSet only(std::size_t lane) { return LaneSet{1} << lane; }

Vec3 get(const Lanes::Vectors& vectors, std::size_t lane) {
  return {vectors.x[lane], vectors.y[lane], vectors.z[lane]};
}

void set(Lanes::Vectors& vectors, std::size_t lane, Vec3 value) {
  vectors.x[lane] = static_cast<float>(value.x);
  vectors.y[lane] = static_cast<float>(value.y);
  vectors.z[lane] = static_cast<float>(value.z);
}

void place(Lanes::Axis& axis, std::size_t lane, double position, int cell, double half) {
  axis.half_cell[lane] = std::clamp(static_cast<int>(position / half), 2 * cell, 2 * cell + 1);
  axis.offset[lane] = static_cast<float>(std::clamp(position - axis.half_cell[lane] * half, 0.0, half));
  axis.arrived[lane] = 0;
}

void clear_peaks(Lanes& lanes, std::size_t lane) {
  lanes.peak_energy[lane] = lanes.peak_speed_squared[lane] = lanes.peak_gap[lane] = 0;
  lanes.loss_ground[lane] = lanes.loss_friction[lane] = 0;
  lanes.peak_altitude[lane] = -std::numeric_limits<float>::infinity();
}

}  // namespace

Pool::Pool(const Site& site, Queue& queue, Logbook& logbook) : site_(site), queue_(queue), logbook_(logbook) {
  lanes_.radius.fill(1);
  lanes_.inertia.fill(1);
  for (std::size_t lane = 0; lane < Lanes::size; ++lane) board(lane);
}

void Pool::board(std::size_t lane) {
  busy_ &= ~only(lane);
  traced_ &= ~only(lane);
  caught_ &= ~only(lane);
  const std::optional<Block> block = queue_.take();
  if (!block) {
    // An idle lane is still stepped. It hangs in the air over the grid's corner, with no time left to move
    // in.
    place(lanes_.x, lane, 0, 0, 1);
    place(lanes_.y, lane, 0, 0, 1);
    set(lanes_.velocity, lane, {});
    lanes_.gap[lane] = 1;
    lanes_.time[lane] = std::numeric_limits<float>::max();
    return;
  }
  const MapFrame& frame = site_.terrain.frame();
  const Cell cell = frame.cell_at(block->position);
  const Vec3 gyration = block->shape->gyration(block->axes);
  place(lanes_.x, lane, block->position.x, cell.column, frame.cell() / 2);
  place(lanes_.y, lane, block->position.y, cell.row, frame.cell() / 2);
  lanes_.radius[lane] = static_cast<float>(block->radius);
  lanes_.inertia[lane] =
      static_cast<float>((gyration.x + gyration.y + gyration.z) / 3 / square(block->radius));
  lanes_.section[lane] = static_cast<float>(block->section_per_mass());
  lanes_.lean[lane] = static_cast<float>(block->lean());
  lanes_.inverse_diameter[lane] = static_cast<float>(0.5 / block->radius);
  lanes_.hop_speed[lane] = static_cast<float>(std::sqrt(2 * gravity * least_hop * block->radius));
  lanes_.key[lane] = site_.roughness_key(block->id);
  lanes_.gap[lane] = static_cast<float>(block->clearance);
  set(lanes_.velocity, lane, block->velocity);
  set(lanes_.spin, lane, block->spin * block->radius);
  lanes_.time[lane] = lanes_.path[lane] = lanes_.to_obstacle[lane] = lanes_.slow_steps[lane] = 0;
  clear_peaks(lanes_, lane);

  Rider& rider = riders_[lane];
  rider.block = *block;
  rider.cell = site_.tiling.number(cell);
  rider.mass = static_cast<float>(block->mass);
  rider.way.clear();
  rider.encounters = {};
  rider.end = End::stopped;
  busy_ |= only(lane);
  if (queue_.is_traced(*block)) {
    traced_ |= only(lane);
    rider.rotation = {};
    rider.trace.assign(1, state_of(lane));
    rider.trace[0].turn = rider.rotation.quaternion();
  }
}

void Pool::extend_trace(std::size_t lane) {
  Rider& rider = riders_[lane];
  const Vec3 angle = get(lanes_.spin, lane) * (lanes_.duration[lane] / rider.block.radius);
  const int parts = 1 + static_cast<int>(std::min(2 * length(angle), 100.0));
  for (int part = 0; part < parts; ++part) rider.rotation = rider.rotation.turned(angle / parts);
  rider.trace.emplace_back(state_of(lane)).turn = rider.rotation.quaternion();
}

void Pool::watch_obstacles() {
  // One that was caught just as it entered a cell stays where it is for its last step.
  for_each_lane(caught_, [&](std::size_t lane) {
    lanes_.duration[lane] = lanes_.x.crossing[lane] = lanes_.y.crossing[lane] = 0;
  });
  for_each_lane(busy_ & ~caught_, [&](std::size_t lane) {
    const Sweep sweep{plan_of(lane), get(lanes_.velocity, lane).plan(), get(lanes_.acceleration, lane).plan(),
                      lanes_.duration[lane], lanes_.radius[lane]};
    const std::optional<Hit> hit = site_.protection.first_hit(sweep, riders_[lane].encounters);
    if (!hit) return;
    riders_[lane].hit = *hit;
    hitting_ |= only(lane);
    if (static_cast<float>(hit->time) >= lanes_.duration[lane]) return;
    lanes_.duration[lane] = static_cast<float>(hit->time);
    lanes_.x.crossing[lane] = lanes_.y.crossing[lane] = lanes_.landing[lane] = 0;
  });
}

bool Pool::strike(std::size_t lane) {
  Rider& rider = riders_[lane];
  const TracePoint state = state_of(lane);
  Striker striker{rider.block.mass, state.position, lanes_.gap[lane] + rider.block.radius, state.velocity,
                  state.energy - rider.block.mass * dot(state.velocity, state.velocity) / 2};
  const Blow blow = site_.protection.strike(rider.hit, striker, rider.encounters);
  set(lanes_.velocity, lane, striker.velocity);
  set(lanes_.spin, lane, get(lanes_.spin, lane) * blow.spin_kept);
  lanes_.loss_friction[lane] += static_cast<float>(blow.lost_to_forest / rider.block.mass);
  if (!blow.end) return false;
  rider.end = *blow.end;
  lanes_.gap[lane] = 0;
  return true;
}

void Pool::settle(LaneSet moved_on, LaneSet at_rest, LaneSet out_of_time) {
  logbook_.steps += std::popcount(busy_);
  for_each_lane(std::exchange(hitting_, 0),
                [&](std::size_t lane) { caught_ |= strike(lane) ? only(lane) : 0; });
  at_rest |= caught_;
  for_each_lane(traced_, [&](std::size_t lane) {
    if (lanes_.duration[lane] > 0) extend_trace(lane);
  });

  LaneSet left_map = 0;
  for_each_lane(moved_on & busy_, [&](std::size_t lane) {
    log_passage(lane);
    const Cell cell = cell_of(lane);
    if (site_.terrain.has(cell)) {
      riders_[lane].cell = site_.tiling.number(cell);
    } else {
      left_map |= only(lane);
    }
  });
  // One that ends just as it enters a cell takes one more step, which gives it its peaks there.
  for_each_lane(left_map | ((at_rest | out_of_time) & busy_ & ~moved_on), [&](std::size_t lane) {
    if ((left_map & only(lane)) != 0) {
      finish(lane, End::left_map);
    } else {
      finish(lane, (at_rest & only(lane)) != 0 ? riders_[lane].end : End::time_limit);
    }
  });
}

inline void Pool::log_passage(std::size_t lane) {
  Rider& rider = riders_[lane];
  const float radius = lanes_.radius[lane];
  rider.way.push_back({.cell = rider.cell,
                       .energy = lanes_.peak_energy[lane] * rider.mass,
                       .speed = std::sqrt(lanes_.peak_speed_squared[lane]),
                       .height = lanes_.peak_gap[lane] + radius,
                       .altitude = lanes_.peak_altitude[lane] + radius,
                       .loss_ground = lanes_.loss_ground[lane] * rider.mass,
                       .loss_friction = lanes_.loss_friction[lane] * rider.mass});
  clear_peaks(lanes_, lane);
}

void Pool::finish(std::size_t lane, End end) {
  Rider& rider = riders_[lane];
  if (end != End::left_map) log_passage(lane);
  if (is_deposit(end)) rider.way.back().deposits = 1;
  logbook_.enter(rider.block, rider.way);
  logbook_.enter(rider.encounters);

  const Vec3 position = state_of(lane).position;
  logbook_.stops.push_back({.id = rider.block.id,
                            .source = rider.block.source,
                            .end = end,
                            .position = position,
                            .mass = rider.block.mass,
                            .path_length = lanes_.path[lane],
                            .time = lanes_.time[lane],
                            .runout = length(position.plan() - rider.block.origin)});
  if ((traced_ & only(lane)) != 0)
    logbook_.traces.push_back({logbook_.stops.back(),
                               std::exchange(rider.trace, {}),
                               {},
                               rider.block.shape->corners(rider.block.axes)});
  board(lane);
}

Cell Pool::cell_of(std::size_t lane) const {
  return {lanes_.x.half_cell[lane] >> 1, lanes_.y.half_cell[lane] >> 1};
}

Vec2 Pool::plan_of(std::size_t lane) const {
  const double half = site_.terrain.frame().cell() / 2;
  return {lanes_.x.half_cell[lane] * half + lanes_.x.offset[lane],
          lanes_.y.half_cell[lane] * half + lanes_.y.offset[lane]};
}

TracePoint Pool::state_of(std::size_t lane) const {
  const Vec2 plan = plan_of(lane);
  const Block& block = riders_[lane].block;
  const Vec3 velocity = get(lanes_.velocity, lane);
  const Vec3 spin = get(lanes_.spin, lane);
  return {{plan.x, plan.y, site_.terrain.height(plan) + lanes_.gap[lane] + block.radius},
          velocity,
          lanes_.time[lane],
          block.mass * (dot(velocity, velocity) + lanes_.inertia[lane] * dot(spin, spin)) / 2};
}

}  // namespace colluvia::rockfall
