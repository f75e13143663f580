// The unknown is the pressure's impulse in a step, over the density and the cell: a speed. The flow out of
// each wet cell, through the open parts of its faces and with the bodies, must be 0 after it (Batty et al.
// 2007).

#include "process/water/pressure.hpp"

namespace colluvia::water {

void Pressure::assemble(const std::vector<Body>& bodies) {
  const Fields& f = fields_;
  Poisson::Level& level =
      poisson_.reset(f.window.end.column - f.window.low.column, f.window.end.row - f.window.low.row);
  level_ = &level;
  wet_cells_ = 0;
  closed_ = true;
  for (const std::size_t axis : {0, 1}) {
    give_[axis].resize(f.section.size());
    const int step = f.step(axis);
    const int local_step = axis == 0 ? 1 : level.stride();
    f.for_each_cell([&](int k, Cell cell) {
      const int wet = f.wet[k] + f.wet[k - step];
      float& give = give_[axis][k] = 0;
      if (wet == 0 || f.open[axis][k] == 0) return;
      give = f.lightness[axis][k] > 0 ? f.lightness[axis][k] : 1;
      if (wet == 2) {
        level.links[axis][local(cell)] = give * f.open[axis][k];
        return;
      }
      const bool own = f.wet[k] != 0;
      give /= own ? f.surface_between(k, k - step) : f.surface_between(k - step, k);
      level.leak[local(cell) - (own ? 0 : local_step)] += give * f.open[axis][k];
      closed_ = false;
    });
  }
  poisson_.prepare();
  couplings_.clear();
  for (std::size_t which = 0; which < bodies.size(); ++which) {
    Poisson::Coupling& coupling = couplings_.emplace_back(Poisson::Coupling{{}, bodies[which].lightness});
    for (const auto& [cell, lever] : f.levers[which]) {
      if (f.wet[f.section.index(cell.column, cell.row)] != 0)
        coupling.entries.push_back({local(cell), lever});
    }
  }
}

void Pressure::balance(std::vector<float>& values) const {
  if (!closed_) return;
  double sum = 0;
  fields_.for_each_cell([&](int /*k*/, Cell cell) { sum += values[local(cell)]; });
  fields_.for_each_cell([&](int k, Cell cell) {
    values[local(cell)] -= fields_.wet[k] != 0 ? static_cast<float>(sum / wet_cells_) : 0;
  });
}

void Pressure::solve(const std::vector<Body>& bodies, double fall, double dt, double speed) {
  const Fields& f = fields_;
  assemble(bodies);
  right_.assign(level_->leak.size(), 0);
  impulse_.assign(right_.size(), 0);
  const auto flow = [&](std::size_t axis, int k) {
    return f.open[axis][k] * (f.velocity[axis][k] - (axis == 1 ? static_cast<float>(fall) : 0));
  };
  f.for_each_cell([&](int k, Cell cell) {
    if (f.wet[k] == 0) return;
    right_[local(cell)] = flow(0, k) - flow(0, k + 1) + flow(1, k) - flow(1, k + f.section.stride);
    impulse_[local(cell)] = head[k] * static_cast<float>(dt);
    ++wet_cells_;
  });
  for (std::size_t which = 0; which < bodies.size(); ++which) {
    const Body::Motion& motion = bodies[which].state.motion;
    for (const auto& [index, lever] : couplings_[which].entries)
      right_[index] -= static_cast<float>(lever[0] * motion[0] + lever[1] * motion[1] + lever[2] * motion[2]);
  }
  balance(right_);
  poisson_.solve(right_, impulse_, couplings_, wet_cells_ * square(1e-3 * std::max(fall, speed)), 60);
  balance(impulse_);
  std::ranges::fill(head, 0);
  f.for_each_cell([&](int k, Cell cell) { head[k] = impulse_[local(cell)] / static_cast<float>(dt); });
}

// Without this, no cavity opens behind a body that plunges in, and water hangs from the lid.
bool Pressure::part_from_solids(double fall) {
  bool parted = false;
  if (closed_) return false;
  fields_.for_each_cell([&](int k, Cell cell) {
    if (fields_.may_part[k] == 0 || impulse_[local(cell)] >= -0.5 * fall - 1e-6) return;
    fields_.wet[k] = 0;
    parted = true;
  });
  return parted;
}

// Errors of the flow would add up, and the water would shrink. A second, loose solve moves the particles by
// half of what each cell holds too much or too little; at the surface, only too much counts.
void Pressure::even_out() {
  const Fields& f = fields_;
  f.for_each_cell([&](int k, Cell cell) {
    const float excess = std::clamp(f.held[k] - f.room[k], -0.4F, 0.4F);
    right_[local(cell)] = f.wet[k] != 0 && (excess > 0 || f.deep(k))
                              ? 0.5F * excess * std::min(1.F, level_->diagonal[local(cell)] / 2)
                              : 0;
  });
  balance(right_);

  poisson_.solve(right_, easing_, {}, wet_cells_ * 1e-6, 2);
}

void Pressure::apply(double fall) {
  Fields& f = fields_;
  for (const std::size_t axis : {0, 1}) {
    const int step = axis == 0 ? 1 : level_->stride();
    const float pull = axis == 1 ? -static_cast<float>(fall) : 0;
    known_.assign(f.section.size(), 0);
    f.for_each_cell([&](int k, Cell cell) {
      const int at = local(cell);
      const float give = give_[axis][k];
      f.change[axis][k] = pull - give * (impulse_[at] - impulse_[at - step]);
      f.shift[axis][k] = std::clamp(give * (easing_[at - step] - easing_[at]), -0.5F, 0.5F);
      f.velocity[axis][k] += f.change[axis][k];
      known_[k] = give > 0 ? 1 : 0;
    });
    extend(axis, pull);
  }
}

// Particles at the surface and at solids also read faces beyond the water. Those take their neighbours'
// values. So does the wedge at a shore, which is too thin for a wet cell. Spray that is further off just
// falls.
void Pressure::extend(std::size_t axis, float fall) {
  constexpr int widest_wedge = 8;
  Fields& f = fields_;
  const int stride = f.section.stride;
  const auto adopt = [&](int k, int layer) {
    if (known_[k] != 0 || known_[k - 1] + known_[k + 1] + known_[k - stride] + known_[k + stride] == 0)
      return;
    Four sum{};
    for (const int other : {k - 1, k + 1, k - stride, k + stride}) {
      if (known_[other] != 0 && known_[other] <= layer)
        sum += Four{f.velocity[axis][other], f.change[axis][other], f.shift[axis][other], 1};
    }
    if (sum[3] == 0) return;
    sum /= sum[3];
    const bool own_speed = f.lightness[axis][k] > 0 && f.open[axis][k] > 0;
    f.velocity[axis][k] = own_speed ? f.velocity[axis][k] - fall + sum[1] : sum[0];
    f.change[axis][k] = sum[1];
    f.shift[axis][k] = sum[2];
    known_[k] = static_cast<std::uint8_t>(layer + 1);
  };
  std::vector<int> solid;
  std::vector<int> wedge;
  f.for_each_cell([&](int k, Cell cell) {
    if (known_[k] != 0 || (axis == 0 ? cell.column : cell.row) == 0) return;
    adopt(k, 1);
    if (f.lightness[axis][k] == 0 || known_[k] != 0) return;
    const double bed = f.section.bed_at(cell.column + 0.5);
    if (bed > 0 && cell.row < bed + 1.5) wedge.push_back(k);
    if (f.open[axis][k] == 0) solid.push_back(k);
  });
  for (const int k : solid) adopt(k, 2);
  for (int layer = 2; layer <= widest_wedge; ++layer) {
    for (const int k : wedge) adopt(k, layer);
  }
  // A wall is a mirror: nothing crosses it, and nothing changes that.
  const Window& window = f.window;
  if ((axis == 0 ? window.low.column : window.low.row) > 0) return;
  for (int along = axis == 0 ? window.low.row : window.low.column;
       along < (axis == 0 ? window.end.row : window.end.column); ++along) {
    const int k = axis == 0 ? f.section.index(0, along) : f.section.index(along, 0);
    if (f.fill[k] >= 0.5 || (axis == 1 && f.section.bed_at(along + 0.5) > 0))
      f.velocity[axis][k] = f.change[axis][k] = 0;
  }
}

// No cell is left under a body that rests on the bed, but the water's pressure reaches there through the gap.
Body::Motion Pressure::uplift(std::size_t body, double gravity) const {
  const Fields& f = fields_;
  const auto index = [&](Cell cell) { return f.section.index(cell.column, cell.row); };
  double level = 0;
  double wet = 0;
  for (const auto& [cell, lever] : f.levers[body]) {
    level += f.wet[index(cell)] != 0 ? head[index(cell)] + gravity * cell.row : 0;
    wet += f.wet[index(cell)];
  }
  Body::Motion force{};
  for (const auto& [cell, lever] : f.levers[body]) {
    if (wet == 0 || f.wet[index(cell)] != 0 || cell.row > f.section.bed_at(cell.column + 0.5) + 1) continue;
    for (std::size_t k = 0; k < 3; ++k)
      force.at(k) += lever.at(k) * std::max(0.0, level / wet - gravity * cell.row);
  }
  return force;
}

void Pressure::project(std::vector<Body>& bodies, double gravity, double dt, double speed, bool with_shift) {
  const double fall = gravity * dt;
  solve(bodies, fall, dt, speed);
  for (int pass = 0; pass < 2 && part_from_solids(fall); ++pass) solve(bodies, fall, dt, speed);
  for (std::size_t which = 0; which < bodies.size(); ++which) {
    const Body::Motion response = couplings_[which].response(impulse_);
    const Body::Motion lifted = uplift(which, gravity);
    Body::State& state = bodies[which].state;
    for (std::size_t k = 0; k < 3; ++k) {
      state.pushed.at(k) = response.at(k) / dt + lifted.at(k) * bodies[which].lightness.at(k);
      state.motion.at(k) += state.pushed.at(k) * dt;
    }
  }
  easing_.assign(right_.size(), 0);
  if (with_shift) even_out();
  apply(fall);
}

}  // namespace colluvia::water
