#include "process/lava/solver.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/lava/solver.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "process/shared/peaks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

using lava::Lava;
using lava::Solver;

HWY_INLINE Real larger(Real a, Real b) { return hn::Max(a, b); }
HWY_INLINE Real smaller(Real a, Real b) { return hn::Min(a, b); }
HWY_INLINE Real exponential(Real value) { return hn::Exp(floats, value); }
HWY_INLINE Real logarithm(Real value) { return hn::Log(floats, value); }
HWY_INLINE Real square_root(Real value) { return root(value); }
HWY_INLINE Mask both(Mask a, Mask b) { return hn::And(a, b); }
HWY_INLINE Real choose(Mask mask, Real yes, Real no) { return select(mask, yes, no); }
HWY_INLINE Real magnitude(Real value) { return hn::Abs(value); }
HWY_INLINE Real with_sign(Real value, Real sign) { return hn::CopySign(value, sign); }
HWY_INLINE Real fused(Real a, Real b, Real c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Real roughly_inverse(Real value) { return hn::ApproximateReciprocal(value); }
#define COLLUVIA_LAW HWY_INLINE
#include "process/lava/laws-inl.hpp"
#include "process/lava/scheme-inl.hpp"
#undef COLLUVIA_LAW

Step step_of(const Solver& s, double dt) {
  return {static_cast<float>(dt), static_cast<float>(s.sheet.lattice.spacing()), s.thinnest};
}

void find_slopes(Solver& s) {
  const Nodes<float>& h = s.sheet.thickness;
  const double per_spacing = 1 / s.sheet.lattice.spacing();
  for_each_wet(s.sheet, [&](int i) HWY_ATTR {
    put(s.change[i], real(0));
    for (const int axis : {0, 1}) {
      const int j = i + s.sheet.lattice.step(axis);
      const Real rise = (from(h[j]) - from(h[i])) + (from(s.frozen[j]) - from(s.frozen[i]));
      const Real slope = hn::MulAdd(rise, real(per_spacing), from(s.bed.slope[axis][i]));
      const Face face = face_between(from(h[i]), from(h[j]), slope, s.thinnest);
      put(s.faces[axis].load[i], face.load);
      put(s.faces[axis].slope[i], slope);
      put(s.faces[axis].thickness[i], face.thickness);
    }
  });
  for (const int axis : {0, 1}) {
    s.sheet.lattice.fill_ghost_faces(s.faces[axis].thickness, axis);
    s.sheet.lattice.fill_ghost_faces(s.faces[axis].load, axis);
    s.sheet.lattice.fill_ghosts(s.faces[axis].slope);
  }
}

void find_creep(Solver& s, double dt) {
  find_slopes(s);
  const Step by = step_of(s, dt);
  const Nodes<float>& cooled = *s.sheet.totals[lava::cooled];
  for (const int axis : {0, 1}) {
    const Solver::Faces& faces = s.faces[axis];
    const Solver::Faces& others = s.faces[1 - axis];
    const int along = s.sheet.lattice.step(axis);
    const int across = s.sheet.lattice.step(1 - axis);
    for_each_wet(s.sheet, [&](int i) HWY_ATTR {
      Real cross_slope = real(0);
      Real cross_thickness = real(s.thinnest);
      for (const int k : {i, i + along, i - across, i + along - across}) {
        cross_slope = hn::MulAdd(from(others.slope[k]), from(others.thickness[k]), cross_slope);
        cross_thickness += from(others.thickness[k]);
      }
      const Mobility mobility =
          mobility_of(&s.lava, by, {from(faces.thickness[i]), from(faces.load[i])}, from(faces.slope[i]),
                      cross_slope * roughly_inverse(cross_thickness), from(s.sheet.thickness[i]),
                      from(s.sheet.thickness[i + along]), from(cooled[i]) + from(cooled[i + along]));
      put(faces.velocity[i], mobility.velocity);
      put(faces.yielded[i], mobility.yielded);
      put(faces.wave[i], mobility.wave);
      put(faces.diffusivity[i], mobility.diffusivity);
    });
    s.sheet.lattice.fill_ghost_faces(faces.velocity, axis);
  }
}

bool couple_columns(Solver& s, double tolerance) {
  const Lattice& lattice = s.sheet.lattice;
  const Step by = step_of(s, 0);
  bool solved = true;
  for (const int axis : {0, 1}) {
    const Solver::Faces& faces = s.faces[axis];
    for_each_wet(s.sheet, [&](int i) HWY_ATTR {
      const Real h = from(faces.thickness[i]);
      const Real drag = drag_of(by, h, from(faces.yielded[i]));
      put(s.equation.weight[i], drag);
      put(s.equation.right[i], drag * from(faces.corrected[i]));
      put(faces.velocity[i], from(faces.velocity[i]) - from(faces.corrected[i]));
      for (const int toward : {0, 1})
        put((*s.equation.links[toward])[i],
            coupling_link(by, h, from(faces.thickness[i + lattice.step(toward)])));
    });
    solved = s.equation.solve(faces.corrected, tolerance) && solved;
    for_each_wet(s.sheet, [&](int i) HWY_ATTR {
      put(faces.velocity[i], from(faces.velocity[i]) + from(faces.corrected[i]));
    });
    lattice.fill_ghost_faces(faces.velocity, axis);
  }
  return solved;
}

Solver::Trial correct_velocity(Solver& s, double dt, bool solved) {
  const Lattice& lattice = s.sheet.lattice;
  const Step by = step_of(s, dt);
  enum Sum : std::uint8_t { loads, ways, uphill_ways };
  const auto sums =
      reduce_wet<3>(s.sheet, [&](int i, Tally<3>& tally) HWY_ATTR {
        const Real here = from(s.change[i]);
        const Real own = from(s.sheet.own[i]);
        for (const int axis : {0, 1}) {
          const Solver::Faces& faces = s.faces[axis];
          const Real load = from(faces.load[i]);
          const auto [velocity, way, uphill] = corrected_by(
              by, from((*s.equation.links[axis])[i]), from(s.change[i + lattice.step(axis)]) - here,
              from(faces.velocity[i]), load, from(faces.slope[i]), from(faces.yielded[i]));
          put(faces.corrected[i], velocity);
          tally.sums[loads] += load;
          tally.sums[ways] += load * way * way;
          tally.sums[uphill_ways] += load * own * uphill * uphill;
        }
      }).first;
  const auto mean_way = [all = sums[loads] + s.thinnest](double sum) { return std::sqrt(sum / all); };
  return {mean_way(sums[ways]), mean_way(sums[uphill_ways]), solved};
}

Solver::Trial look_ahead(Solver& s, double dt, std::span<const Solver::Inflow> inflows) {
  const Lattice& lattice = s.sheet.lattice;
  const double per_spacing = 1 / lattice.spacing();
  const Step by = step_of(s, dt);
  for_each_wet(s.sheet, [&](int i) HWY_ATTR {
    Real outflow = real(0);
    for (const int axis : {0, 1}) {
      const Solver::Faces& faces = s.faces[axis];
      const int j = i - lattice.step(axis);
      outflow += hn::MulSub(from(faces.load[i]), from(faces.velocity[i]),
                            from(faces.load[j]) * from(faces.velocity[j]));
      put((*s.equation.links[axis])[i], implicit_link(by, from(faces.wave[i]), from(faces.diffusivity[i])));
    }
    put(s.equation.weight[i], real(1));
    put(s.equation.right[i], outflow * real(-dt * per_spacing));
  });
  for (const auto& [node, rate] : inflows) {
    if (s.sheet.thickness[node] > 0)
      s.equation.right[node] += static_cast<float>(rate * dt * square(per_spacing));
  }
  const bool solved = s.equation.solve(s.change, lava::look_ahead_tolerance);

  return correct_velocity(s, dt, solved);
}

double limit_velocity(Solver& s, double dt) {
  const Step by = step_of(s, dt);
  const double fastest = reduce_wet<0>(s.sheet, [&](int i, Tally<0>& tally) HWY_ATTR {
                           for (const Solver::Faces& faces : s.faces) {
                             const Real velocity = from(faces.corrected[i]);
                             const Real felt =
                                 felt_speed(by, {from(faces.thickness[i]), from(faces.load[i])}, velocity);
                             tally.largest = larger(tally.largest, felt * from(s.sheet.own[i]));
                             put(faces.corrected[i], held_to_a_cell(by, velocity));
                           }
                         }).second;
  for (const int axis : {0, 1}) s.sheet.lattice.fill_ghost_faces(s.faces[axis].corrected, axis);
  return fastest * dt / s.sheet.lattice.spacing();
}

const std::vector<Sheet::Move>& advect_and_cool(Solver& s, double dt, Peaks& peaks) {
  Sheet& sheet = s.sheet;
  const Nodes<float>& east = s.faces[0].corrected;
  const Nodes<float>& north = s.faces[1].corrected;
  for_each_wet(sheet, [&](int i) HWY_ATTR {
    put(s.felt[i],
        {from(east[i]), from(north[i]), from(sheet.thickness[i]), from((*sheet.totals[lava::cooled])[i])});
    const auto at_node = [&](int axis) HWY_ATTR {
      const Solver::Faces& faces = s.faces[axis];
      const int j = i - sheet.lattice.step(axis);
      return velocity_at_node(from(faces.load[i]), from(faces.corrected[i]), from(faces.load[j]),
                              from(faces.corrected[j]), peaks.resolved);
    };
    note_speed(peaks, i, length({at_node(0), at_node(1), real(0)}));
  });
  fill_ghost_quads(sheet.lattice, s.felt);

  const double cells = dt / sheet.lattice.spacing();
  const Step by = step_of(s, dt);
  const double range = s.lava.eruption_temperature - s.lava.solidus;
  return sheet.for_each_piece(
      [&](std::size_t begin, std::size_t end, std::vector<Sheet::Move>& moves) HWY_ATTR {
        for (std::size_t row = begin; row < end; row += lanes) {
          const auto [u, v, thickness, total] = sample(sheet, row, s.felt)[0];
          float& first_cooled = sheet.swarm.carried[lava::cooled][row];
          float& first_age = sheet.swarm.carried[lava::age][row];
          Real cooled = from(first_cooled);
          if (s.lava.solidus > 0) {
            cooled = cooled_after(&s.lava, by, cooled, from(first_age), thickness, total,
                                  root(hn::MulAdd(u, u, v * v)));
            put(first_cooled, cooled);
            put(first_age, from(first_age) + real(dt));
          }
          move(sheet, row, u * real(cells), v * real(cells), cooled >= real(range), moves);
        }
      });
}

void note_cover(Solver& s, Peaks& peaks, double time) {
  for_each_wet(s.sheet, [&](int i) HWY_ATTR {
    note_thickness(peaks, i, from(s.sheet.thickness[i]) + from(s.frozen[i]), time);
  });
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(find_creep);
HWY_EXPORT(couple_columns);
HWY_EXPORT(look_ahead);
HWY_EXPORT(limit_velocity);
HWY_EXPORT(advect_and_cool);
HWY_EXPORT(note_cover);

namespace lava {

Solver::Faces::Faces(Sheet& on)
    : thickness(on.wet_field()),
      yielded(on.wet_field()),
      load(on.wet_field()),
      slope(on.wet_field()),
      velocity(on.wet_field()),
      diffusivity(on.wet_field()),
      wave(on.wet_field()),
      corrected(on.wet_field()) {}

Solver::Solver(Sheet& on, const Bed& over, const Lava& material, double least_thickness)
    : sheet(on),
      bed(over),
      lava(material),
      thinnest(static_cast<float>(least_thickness)),
      frozen(on.lattice.size()),
      faces{Faces(on), Faces(on)},
      equation(on),
      change(on.wet_field()),
      felt(on.lattice.size()) {}

void Solver::find_creep(double dt) { HWY_DYNAMIC_DISPATCH(find_creep)(*this, dt); }

bool Solver::couple_columns(double tolerance) {
  return HWY_DYNAMIC_DISPATCH(couple_columns)(*this, tolerance);
}

Solver::Trial Solver::look_ahead(double dt, std::span<const Inflow> inflows) {
  return HWY_DYNAMIC_DISPATCH(look_ahead)(*this, dt, inflows);
}

double Solver::limit_velocity(double dt) { return HWY_DYNAMIC_DISPATCH(limit_velocity)(*this, dt); }

const std::vector<Sheet::Move>& Solver::advect_and_cool(double dt, Peaks& peaks) {
  return HWY_DYNAMIC_DISPATCH(advect_and_cool)(*this, dt, peaks);
}

void Solver::note_thickness(Peaks& peaks, double time) {
  HWY_DYNAMIC_DISPATCH(note_cover)(*this, peaks, time);
}

}  // namespace lava
}  // namespace colluvia
#endif
