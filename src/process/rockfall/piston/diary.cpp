#include "process/rockfall/piston/diary.hpp"

#include "terrain/coverage.hpp"

namespace colluvia::rockfall {
namespace {

/// A push of fewer than this many weights is rolling, not an impact.
constexpr double least_impact = 5;

}  // namespace

Diary::Diary(const Site& site, const Body& body, const Stop& stop, bool traced, std::vector<Passage>& way)
    : site_(site),
      traced_(traced),
      way_(way),
      cell_(site.terrain.frame().cell_at(body.position.plan())),
      trace_{stop, {}, {}, {}} {
  trace_.stop.position = body.position;
  trace_.stop.mass = body.mass;
  passage_.altitude = static_cast<float>(body.position.z);
  note_peaks(body, body.position.z - site.terrain.height(body.position.plan()), body.kinetic_energy());
  if (!traced_) return;
  trace_.corners = body.shape->corners(body.axes);
  note_point(body);
}

void Diary::note_point(const Body& body) {
  trace_.points.push_back(
      {body.position, body.velocity, trace_.stop.time, body.kinetic_energy(), body.rotation.quaternion()});
}

void Diary::note_peaks(const Body& body, double height, double energy) {
  passage_.energy = std::max(passage_.energy, static_cast<float>(energy));
  passage_.speed = std::max(passage_.speed, static_cast<float>(length(body.velocity)));
  passage_.height = std::max(passage_.height, static_cast<float>(height));
  passage_.altitude = std::max(passage_.altitude, static_cast<float>(body.position.z));
}

// An impact starts with a touch, or with a hard push on a rolling body. It ends when the body leaves the
// ground or is left lying on it.
void Diary::note_load(const Body& body, const Load& load, const SurfacePoint& ground) {
  if (!traced_) return;
  const double weight = body.mass * gravity;
  const double before = std::exchange(last_normal_, load.normal);
  if (!impact_ && load.normal > 0 && (before == 0 || (load.normal > 2 * weight && before <= 2 * weight))) {
    impact_ = {.time = trace_.stop.time,
               .position = body.position,
               .speed = length(body.velocity),
               .normal_speed = -dot(body.velocity, ground.normal()),
               .energy = body.kinetic_energy()};
  }
  if (!impact_) return;
  impact_->peak_force = std::max(impact_->peak_force, length(load.force));
  impact_->penetration = std::max(impact_->penetration, load.penetration);
  impact_->scar_depth = std::max(impact_->scar_depth, load.dent);
  if (load.normal == 0 || (load.normal < before && load.normal < weight)) end_impact(body);
}

void Diary::end_impact(const Body& body) {
  if (impact_ && impact_->peak_force > least_impact * body.mass * gravity) {
    impact_->contact_time = trace_.stop.time - impact_->time;
    impact_->speed_after = length(body.velocity);
    impact_->energy_after = body.kinetic_energy();
    trace_.impacts.push_back(*impact_);
  }
  impact_.reset();
}

bool Diary::note_move(const Body& body, double dt, double height, double energy) {
  Stop& stop = trace_.stop;
  const Vec3 from = std::exchange(stop.position, body.position);
  stop.time += dt;
  stop.path_length += length(body.position - from);
  note_peaks(body, height, energy);
  if (traced_ && length(body.position - trace_.points.back().position) > body.radius) note_point(body);

  const Cell now = site_.terrain.frame().cell_at(body.position.plan());
  if (now == cell_) return site_.terrain.has(now);
  const auto enter = [&](Cell cell) {
    if (cell == cell_ || !site_.terrain.has(cell) || !site_.terrain.has(cell_)) return;
    passage_.cell = site_.tiling.number(std::exchange(cell_, cell));
    way_.push_back(passage_);
    passage_ = {.altitude = static_cast<float>(body.position.z)};
    note_peaks(body, height, energy);
  };
  if (std::abs(now.column - cell_.column) + std::abs(now.row - cell_.row) > 1) {
    for_each_piece(site_.terrain.frame(), from.plan(), body.position.plan(),
                   [&](Cell cell, Vec2, Vec2) { enter(cell); });
  }
  enter(now);
  return site_.terrain.has(now);
}

void Diary::close(const Body& body, End end, Vec2 origin, Logbook& logbook) {
  passage_.cell = site_.tiling.number(cell_);
  passage_.deposits = is_deposit(end) ? 1 : 0;
  if (site_.terrain.has(cell_)) way_.push_back(passage_);
  trace_.stop.end = end;
  trace_.stop.position = body.position;
  trace_.stop.runout = length(body.position.plan() - origin);
  logbook.stops.push_back(trace_.stop);
  if (!traced_) return;
  end_impact(body);
  note_point(body);
  logbook.traces.push_back(std::move(trace_));
}

}  // namespace colluvia::rockfall
