#include "process/flow/solver.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/flow/solver.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/flow/friction-inl.hpp"
#include "process/shared/peaks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

using flow::Solver;

Solver::Survey survey_flow(Solver& s, Peaks& peaks, double time) {
  Sheet& sheet = s.sheet;
  const Real per_spacing = real(1 / sheet.lattice.spacing());
  const auto [sums, thickest] = reduce_wet<2>(sheet, [&](int i, Tally<2>& tally) HWY_ATTR {
    const Real h = from(sheet.thickness[i]);
    const Real per_h = real(1) / hn::Max(h, real(1e-30));
    const auto slopes = [&](int axis) HWY_ATTR {
      const int step = sheet.lattice.step(axis);
      const Real after =
          hn::MulAdd(from(s.lowered[i]) - from(s.lowered[i + step]), per_spacing, from(s.bed.slope[axis][i]));
      const Real central = hn::MulAdd(from(s.lowered[i - step]) - from(s.lowered[i + step]),
                                      per_spacing * real(0.5), from(s.bed.central_slope[axis][i]));
      return std::pair{hn::MulAdd(from(sheet.thickness[i + step]) - h, per_spacing, after), central};
    };
    const auto [surface_x, bed_x] = slopes(0);
    const auto [surface_y, bed_y] = slopes(1);
    const Real u = from((*sheet.totals[flow::east])[i]) * per_h;
    const Real v = from((*sheet.totals[flow::north])[i]) * per_h;
    put(s.surface[i], {surface_x, surface_y, h, real(0)});
    put(s.stream[i], {u, v, bed_x, bed_y});

    const Real speed = length({u, v, from((*sheet.totals[flow::up])[i]) * per_h});
    put(s.speed[i], speed);
    note_speed(peaks, i, speed);
    tally.sums[0] = hn::MulAdd(h, speed, tally.sums[0]);
    tally.sums[1] += note_thickness(peaks, i, h, time);
    tally.largest = hn::Max(tally.largest, h);
  });
  fill_ghost_quads(sheet.lattice, s.surface);
  sheet.lattice.fill_ghosts(s.stream);
  // Beyond a wall is the flow's mirror image.
  for (const int axis : {0, 1}) {
    for (const std::int32_t face : sheet.lattice.walls(axis)) {
      const std::int32_t ghost = sheet.lattice.inner(face) == face ? face + sheet.lattice.step(axis) : face;
      s.stream[ghost][axis] = -s.stream[ghost][axis];
    }
  }
  return {thickest, sums[0], sums[1]};
}

// A node's particles grow by the share that it has lost, each with its own weight there, so the volumes
// agree.
void erode_layer(Solver& s, double dt) {
  const mass_flow::EntrainmentSettings& law = s.settings.entrainment;
  for_each_wet(s.sheet, [&](int i) HWY_ATTR {
    const Real speed = from(s.speed[i]);
    const Real before = from(s.eroded[i]);
    const Real wanted = hn::IfThenElseZero(speed > real(law.min_speed),
                                           from(s.sheet.thickness[i]) * speed * real(law.rate * dt));
    const Real after = hn::Min(before + wanted, from(s.erodible[i]));
    if (!any(after > before)) return;
    put(s.eroded[i], after);
    put(s.lowered[i], from(s.lowered[i]) + (after - before));
    Real4 values = from(s.surface[i]);
    values.d = (after - before) / hn::Max(values.c, real(1e-30));
    put(s.surface[i], values);
  });
  fill_ghost_quads(s.sheet.lattice, s.surface);
  s.sheet.lattice.fill_ghosts(s.lowered);
}

/// The pull of gravity and pressure along the ground, over g.
///
/// Under a surface parallel to the bed, the pressure is that of the vertical thickness times cos^2 of the
/// slope. Under a level one it is that of all of it. In between, the factor follows the product of the two
/// slopes.
HWY_INLINE Real3 pull(Real surface_x, Real surface_y, Real bed_x, Real bed_y, const Real3& normal) {
  const Real both = hn::Clamp(hn::MulAdd(surface_x, bed_x, surface_y * bed_y), real(0),
                              hn::MulAdd(bed_x, bed_x, bed_y * bed_y));
  const Real factor = real(1) / (real(1) + both);
  const Real3 rise{blend(bed_x, surface_x, factor), blend(bed_y, surface_y, factor), real(0)};
  return normal * dot(rise, normal) - rise;
}

/// One vector of particles through one step. Returns their velocity.
HWY_INLINE Real3 accelerate(Solver& s, std::size_t row, double dt, const Real4& surface, const Real4& stream,
                            const Real4& ground) {
  auto& carried = s.sheet.swarm.carried;
  const auto [mean_u, mean_v, bed_x, bed_y] = stream;
  const Real cosine = inverse_root(hn::MulAdd(bed_x, bed_x, hn::MulAdd(bed_y, bed_y, real(1))));
  const Real3 normal{hn::Neg(bed_x * cosine), hn::Neg(bed_y * cosine), cosine};
  const Real h = hn::Max(surface.c * cosine, real(1e-9));

  // The ground has turned the particle since its last step, at no cost in speed. That is the curvature's
  // load.
  Real3 velocity{from(carried[flow::east][row]), from(carried[flow::north][row]),
                 from(carried[flow::up][row])};
  const Real outward = dot(velocity, normal);
  const Real before = length(velocity);
  velocity = add_scaled(velocity, normal, hn::Neg(outward));
  velocity = velocity * (before * inverse_root(dot(velocity, velocity)));
  const Real load = hn::ZeroIfNegative(
      hn::NegMulAdd(outward, real(s.settings.model.curvature ? 1 / dt : 0), cosine * real(gravity)));

  // Particles in one place are one column, and take its velocity in the time that a wave needs to cross a
  // cell. This is the viscosity that carries bores.
  const Real3 in_plan{mean_u - velocity.x, mean_v - velocity.y, real(0)};
  const Real3 lag = add_scaled(in_plan, normal, hn::Neg(dot(in_plan, normal)));
  const Real mixing = (root(h * cosine * real(gravity)) + length(lag)) * real(dt / s.sheet.lattice.spacing());
  velocity = add_scaled(velocity, lag, hn::Min(mixing, real(1)));

  if (s.settings.entrainment.depth.given()) {
    float& volume = s.sheet.swarm.volume[row];
    put(volume, hn::MulAdd(from(volume), surface.d, from(volume)));
    velocity = velocity * (real(1) / (real(1) + surface.d));
  }
  velocity = add_scaled(velocity, pull(surface.a, surface.b, bed_x, bed_y, normal), real(gravity * dt));

  const Real per_speed = inverse_root(dot(velocity, velocity));
  const Real free = dot(velocity, velocity) * per_speed;
  const auto [friction, turbulence, strength, tree_drag] = ground;
  const Real per_h = real(1) / h;
  const Real drag = hn::MulAdd(turbulence, per_h, tree_drag);
  Real speed;
  if (s.settings.material.viscous()) {
    const auto n = static_cast<float>(s.settings.material.flow_index.value_or(1));
    const Real laminar = after_viscosity(free, h, strength, friction, n, real(dt));
    speed = hn::Min(after_friction(laminar, real(0), tree_drag, real(dt)),
                    after_friction(free, strength * per_h, drag, real(dt)));
  } else {
    speed = after_friction(free, hn::MulAdd(friction, load, strength * per_h), drag, real(dt));
  }
  velocity =
      velocity * hn::IfThenElseZero(hn::And(speed > real(1e-9), from(s.sheet.swarm.volume[row]) > real(0)),
                                    speed * per_speed);
  put(carried[flow::east][row], velocity.x);
  put(carried[flow::north][row], velocity.y);
  put(carried[flow::up][row], velocity.z);
  return velocity;
}

Solver::Motion move_flow(Solver& s, double dt) {
  Sheet& sheet = s.sheet;
  const double cells = dt / sheet.lattice.spacing();
  std::vector<std::pair<float, std::uint64_t>> pieces(sheet.swarm.rows() / Sheet::rows_per_piece + 1);
  const auto& moves =
      sheet.for_each_piece([&](std::size_t begin, std::size_t end, std::vector<Sheet::Move>& noted) HWY_ATTR {
        Real fastest = real(0);
        std::uint64_t moving = 0;
        for (std::size_t row = begin; row < end; row += lanes) {
          const auto values = [&]() HWY_ATTR -> std::array<Real4, 3> {
            if (s.ground.varies()) return sample(sheet, row, s.surface, s.stream, s.coefficients);
            const auto [surface, stream] = sample(sheet, row, s.surface, s.stream);
            return {surface,
                    stream,
                    {real(s.uniform[0]), real(s.uniform[1]), real(s.uniform[2]), real(s.uniform[3])}};
          }();
          const Real3 velocity = accelerate(s, row, dt, values[0], values[1], values[2]);
          const Real along_axis = hn::Max(hn::Abs(velocity.x), hn::Abs(velocity.y));
          if (!any(along_axis > real(0))) continue;
          fastest = hn::Max(fastest, along_axis);
          moving += hn::CountTrue(floats, along_axis > real(0));
          move(sheet, row, velocity.x * real(cells), velocity.y * real(cells), hn::FirstN(floats, 0), noted);
        }
        pieces[begin / Sheet::rows_per_piece] = {largest(fastest), moving};
      });
  Solver::Motion motion{moves, 0, 0};
  for (const auto& [fastest, moving] : pieces) {
    motion.fastest = std::max<double>(motion.fastest, fastest);
    motion.moving += moving;
  }
  return motion;
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(survey_flow);
HWY_EXPORT(erode_layer);
HWY_EXPORT(move_flow);

namespace flow {

Solver::Solver(Sheet& on, const Bed& over, const Ground& under, const Settings& given)
    : sheet(on),
      bed(over),
      ground(under),
      settings(given),
      uniform(under.coefficients({})),
      erodible(on.lattice.size()),
      eroded(on.lattice.size()),
      lowered(on.lattice.size()),
      speed(on.wet_field()),
      surface(on.lattice.size()),
      stream(on.lattice.size()),
      coefficients(on.lattice.size()) {
  if (!ground.varies()) return;
  for (const auto& [ghost, inner] : sheet.lattice.ghosts())
    coefficients[ghost] = ground.coefficients(sheet.lattice.centre_of(inner));
}

void Solver::prepare(std::int32_t strip) {
  for (std::int32_t node = strip; node < strip + Lattice::strip; ++node) {
    const Vec2 centre = sheet.lattice.centre_of(node);
    if (ground.varies()) coefficients[node] = ground.coefficients(centre);
    if (settings.entrainment.depth.given()) erodible[node] = static_cast<float>(ground.erodible(centre));
  }
}

Solver::Survey Solver::survey(Peaks& peaks, double time) {
  return HWY_DYNAMIC_DISPATCH(survey_flow)(*this, peaks, time);
}

void Solver::erode(double dt) { HWY_DYNAMIC_DISPATCH(erode_layer)(*this, dt); }

Solver::Motion Solver::accelerate_and_move(double dt) { return HWY_DYNAMIC_DISPATCH(move_flow)(*this, dt); }

}  // namespace flow
}  // namespace colluvia
#endif
