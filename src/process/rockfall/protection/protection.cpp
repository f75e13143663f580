#include "process/rockfall/protection/protection.hpp"

namespace colluvia::rockfall {
namespace {

/// Steps often end on round coordinates, where lines lie too. Within this distance, a line is met.
constexpr double tolerance = 1e-3;

/// The share of `way` after which the block touches the stem, if it is coming nearer.
std::optional<double> touches(const Sweep& sweep, Vec2 way, const Tree& tree) {
  const Vec2 apart = tree.position - sweep.from;
  const double closing = dot(apart, way);
  if (closing <= 0 || dot(apart, sweep.velocity) <= 0) return std::nullopt;
  const auto share_for = [&](double reach) -> std::optional<double> {
    const double discriminant =
        closing * closing - dot(way, way) * (dot(apart, apart) - square(reach + tree.diameter / 2));
    if (discriminant < 0) return std::nullopt;
    const double share = std::max(0.0, (closing - std::sqrt(discriminant)) / dot(way, way));
    return share <= 1 ? std::optional(share) : std::nullopt;
  };
  const std::optional<double> earliest = share_for(sweep.radius);
  if (!earliest || !sweep.reach) return earliest;
  const Vec2 toward = apart - way * *earliest;
  return share_for(sweep.reach(toward / length(toward)));
}

/// The share of `way` after which the block's centre is on the panel.
std::optional<double> crosses(Vec2 from, Vec2 way, const Panel& panel) {
  const Vec2 along = panel.to.plan() - panel.from.plan();
  const double skew = cross(way, along);
  if (std::abs(skew) < 1e-9 * length(way) * length(along)) return std::nullopt;
  const double share = cross(panel.from.plan() - from, along) / skew;
  const double place = cross(panel.from.plan() - from, way) / skew;
  const auto within = [](double part, double whole) {
    return std::abs(part - 0.5) * whole <= whole / 2 + tolerance;
  };
  if (!within(share, length(way)) || !within(place, length(along))) return std::nullopt;
  return std::clamp(share, 0.0, 1.0);
}

/// When a parabola has come that share along its chord.
double time_at(const Sweep& sweep, Vec2 way, double share) {
  const double distance = share * dot(way, way);
  const double speed = dot(sweep.velocity, way);
  const double speeds =
      speed + std::sqrt(std::max(0.0, speed * speed + 2 * dot(sweep.acceleration, way) * distance));
  return share < 1 && speeds > 0 ? std::min(2 * distance / speeds, sweep.duration) : share * sweep.duration;
}

void note_arrival(const Arrival& now, Encounters& encounters) {
  const auto known = std::ranges::find(encounters.arrivals, now.barrier, &Arrival::barrier);
  if (known == encounters.arrivals.end()) {
    encounters.arrivals.push_back(now);
  } else if (!known->by_this_piece) {
    *known = {now.barrier,
              std::max(known->passing, now.passing),
              std::max(known->energy, now.energy),
              std::max(known->speed, now.speed),
              std::max(known->height, now.height),
              known->heading,
              false};
  } else if (dot(known->heading, now.heading) > 0) {
    // The same barrier's next line, not the way back.
    known->passing = now.passing;
  }
}

}  // namespace

template <class Visit>
void Obstacles::Buckets::near(Vec2 low, Vec2 high, Visit visit) const {
  low = {std::max(low.x - reach_, bounds_.low.x), std::max(low.y - reach_, bounds_.low.y)};
  high = {std::min(high.x + reach_, bounds_.high.x), std::min(high.y + reach_, bounds_.high.y)};
  if (!(low.x <= high.x && low.y <= high.y)) return;
  const Vec2 first = (low - bounds_.low) * per_metre_;
  const Vec2 last = (high - bounds_.low) * per_metre_;
  for (auto row = static_cast<std::size_t>(first.y); row <= static_cast<std::size_t>(last.y); ++row) {
    const std::uint32_t end = starts_[row * columns_ + static_cast<std::size_t>(last.x) + 1];
    for (std::uint32_t i = starts_[row * columns_ + static_cast<std::size_t>(first.x)]; i < end; ++i)
      visit(items_[i]);
  }
}

std::optional<Hit> Protection::first_hit(const Sweep& sweep, const Encounters& encounters) const {
  const Vec2 way = (sweep.velocity + sweep.acceleration * (sweep.duration / 2)) * sweep.duration;
  if (way == Vec2{}) return std::nullopt;
  Bounds box;
  box.include(sweep.from);
  box.include(sweep.from + way);
  Hit hit;
  double first = HUGE_VAL;

  const Vec2 slack{tolerance, tolerance};
  obstacles_.panel_buckets_.near(box.low - slack, box.high + slack, [&](std::uint32_t index) {
    const Panel& panel = obstacles_.panels_[index];
    const std::optional<double> share = crosses(sweep.from, way, panel);
    if (!share || *share >= first) return;
    const Vec2 along = panel.to.plan() - panel.from.plan();
    const bool again = panel.barrier == encounters.last_barrier &&
                       length(sweep.from + way * *share - encounters.last_place) < 50 * tolerance &&
                       cross(encounters.last_heading, along) * cross(sweep.velocity, along) >= 0;
    if (again) return;
    first = *share;
    hit = {0, nullptr, &panel};
  });
  const Vec2 around{sweep.radius, sweep.radius};
  if (forest_) {
    obstacles_.tree_buckets_.near(box.low - around, box.high + around, [&](std::uint32_t index) {
      const std::optional<double> share = touches(sweep, way, obstacles_.trees_[index]);
      if (!share || *share >= first || std::ranges::find(encounters.felled, index) != encounters.felled.end())
        return;
      first = *share;
      hit = {0, &obstacles_.trees_[index], nullptr};
    });
  }
  if (first > 1) return std::nullopt;
  hit.time = time_at(sweep, way, first);
  return hit;
}

Blow Protection::strike(const Hit& hit, Striker& block, Encounters& encounters) const {
  return hit.tree != nullptr ? strike_tree(*hit.tree, block, encounters)
                             : strike_barrier(*hit.panel, block, encounters);
}

// A stem resists only the motion toward it, which is what turns a block aside. If that motion's energy is
// over the stem's capacity, the stem takes that much and breaks. If not, it takes all but a small rebound,
// and rubs off spin in proportion.
Blow Protection::strike_tree(const Tree& tree, Striker& block, Encounters& encounters) const {
  constexpr double restitution = 0.1;
  constexpr double least_rebound = 0.2;  // m/s; frees a block that leans on the stem as it rolls around it
  constexpr double lodged = 0.5;         // m/s
  constexpr int wedged = 20;             // rebounds in one place
  const auto index = static_cast<std::uint32_t>(&tree - obstacles_.trees_.data());
  const Vec2 apart = tree.position - block.position.plan();
  if (block.height > tree.height() || length(apart) < tolerance) {
    encounters.felled.push_back(index);
    return {};
  }
  const Vec3 toward = normalized({apart.x, apart.y, 0});
  const double approach = dot(block.velocity, toward);
  if (approach <= 0) return {};
  const double before = block.energy();
  const double speed = length(block.velocity.plan());
  const double capacity = tree.capacity(block.height, approach / speed);
  encounters.tree_hits += approach > lodged ? 1 : 0;

  if (const double left = approach * approach - 2 * capacity / block.mass; left > 0) {
    block.velocity += toward * (std::sqrt(left) - approach);
    encounters.felled.push_back(index);
    return {1, capacity};
  }
  const double whole = length(block.velocity);
  block.velocity -= toward * (approach + std::max(restitution * approach, least_rebound));
  block.velocity = block.velocity * std::min(1.0, whole / length(block.velocity));
  const double kept = std::min(1.0, length(block.velocity.plan()) / speed);
  // Between two stems it would be turned from one to the other for ever, with no time passing.
  if (length(block.position.plan() - encounters.rebound_place) > tolerance) {
    encounters.rebound_place = block.position.plan();
    encounters.rebounds = 0;
  }
  if (length(block.velocity) < lodged || ++encounters.rebounds > wedged) {
    block.velocity = {};
    return {0, before, End::stopped};
  }
  block.spin_energy *= kept * kept;
  return {kept, before - block.energy()};
}

Blow Protection::strike_barrier(const Panel& panel, Striker& block, Encounters& encounters) const {
  encounters.last_barrier = panel.barrier;
  encounters.last_place = block.position.plan();
  encounters.last_heading = block.velocity.plan();
  const auto torn = [&](const Arrival& arrival) {
    return arrival.barrier == panel.barrier && arrival.by_this_piece &&
           arrival.passing == Passing::broke_through;
  };
  if (std::ranges::any_of(encounters.arrivals, torn)) return {};

  const BarrierSettings& barrier = obstacles_.barriers_[panel.barrier];
  const double along =
      length(block.position.plan() - panel.from.plan()) / length(panel.to.plan() - panel.from.plan());
  const bool over = barrier.height
                        ? block.height > *barrier.height
                        : block.position.z > std::lerp(panel.from.z, panel.to.z, std::min(along, 1.0));
  const double capacity = barriers_ ? barrier.capacity.value_or(0) : 0;
  const double energy = block.energy();
  Passing passing = energy <= capacity ? Passing::stopped : Passing::broke_through;
  if (over) passing = Passing::passed_over;
  note_arrival({panel.barrier, passing, energy, length(block.velocity), block.height, block.velocity.plan()},
               encounters);
  if (over) return {};

  const double kept = passing == Passing::stopped ? 0 : std::sqrt(1 - capacity / energy);
  block.velocity = block.velocity * kept;
  return {kept, 0, passing == Passing::stopped ? std::optional(End::barrier) : std::nullopt};
}

}  // namespace colluvia::rockfall
