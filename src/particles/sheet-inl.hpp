// What a process's kernels do with a sheet: visit its wet nodes, read the lattice at particles, and move
// them.

#if defined(COLLUVIA_PARTICLES_SHEET_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_PARTICLES_SHEET_INL_HPP
#undef COLLUVIA_PARTICLES_SHEET_INL_HPP
#else
#define COLLUVIA_PARTICLES_SHEET_INL_HPP
#endif

#include <bit>

#include "core/lanes-inl.hpp"
#include "particles/sheet.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// A vector of neighbouring values that may start anywhere.
HWY_INLINE Real from(const float& first) { return hn::LoadU(floats, &first); }
HWY_INLINE void put(float& first, Real value) { hn::StoreU(value, floats, &first); }

/// What a pass over nodes gathers: sums, and the largest of something that is not negative.
template <std::size_t Count>
struct Tally {
  std::array<Real, Count> sums;
  Real largest;
};

/// Calls `work(i, tally)` for each vector of wet nodes. Returns the sums and the largest.
template <std::size_t Count, class Work>
std::pair<std::array<double, Count>, double> reduce_wet(const Sheet& sheet, Work work) {
  const std::span<const std::int32_t> wet = sheet.wet();
  constexpr std::size_t size = Sheet::strips_per_piece;
  using Totals = std::pair<std::array<double, Count>, double>;
  std::vector<Totals> parts((wet.size() + size - 1) / size);
  for_each_index(parts.size(), sheet.in_parallel(), [&](std::size_t piece) HWY_ATTR {
    Tally<Count> tally;
    tally.largest = real(0);
    for (Real& value : tally.sums) value = real(0);
    for (const std::int32_t strip : wet.subspan(piece * size, std::min(size, wet.size() - piece * size))) {
      for (int lane = 0; lane < Lattice::strip; lane += lanes) work(strip + lane, tally);
    }
    for (std::size_t k = 0; k != Count; ++k) parts[piece].first[k] = sum(tally.sums[k]);
    parts[piece].second = largest(tally.largest);
  });
  Totals whole{};
  for (const Totals& part : parts) {
    for (std::size_t k = 0; k != Count; ++k) whole.first[k] += part.first[k];
    whole.second = std::max(whole.second, part.second);
  }
  return whole;
}

/// Calls `work(i, first, second)`, and returns the sums of what it adds to those two.
template <class Work>
std::array<double, 2> sum_wet(const Sheet& sheet, Work work) {
  return reduce_wet<2>(sheet, [&](int i, Tally<2>& tally) HWY_ATTR { work(i, tally.sums[0], tally.sums[1]); })
      .first;
}

template <class Work>
void for_each_wet(const Sheet& sheet, Work work) {
  reduce_wet<0>(sheet, [&](int i, Tally<0>& /*tally*/) HWY_ATTR { work(i); });
}

struct Real4 {
  Real a;
  Real b;
  Real c;
  Real d;
};

HWY_INLINE void put(Quad& first, const Real4& values) {
  hn::StoreInterleaved4(values.a, values.b, values.c, values.d, floats, first.data());
}

HWY_INLINE Real4 from(const Quad& first) {
  Real4 values;
  hn::LoadInterleaved4(floats, first.data(), values.a, values.b, values.c, values.d);
  return values;
}

inline constexpr hn::CappedTag<float, 4> quad;

#define COLLUVIA_LAW HWY_INLINE
#include "particles/spline-inl.hpp"
namespace quads {
using Real = hn::Vec<decltype(quad)>;
HWY_INLINE Real real(float value) { return hn::Set(quad, value); }
#include "particles/spline-inl.hpp"  // NOLINT(readability-duplicate-include)
}  // namespace quads
#undef COLLUVIA_LAW

/// Interpolates fields of quads to the vector of particles from `row` on, with the kernel.
///
/// In the first field, the first two values belong to the east and north faces. Across its face such a value
/// is linear, as the kernel's derivative is. So the particles feel the exact slope of the surface that they
/// make, and no pattern of the lattice can hide from them.
template <class... Fields>
HWY_INLINE auto sample(const Sheet& sheet, std::size_t row, const Fields&... fields) {
  alignas(16) static constexpr Quad curved_east{0, 0.5F, 0.5F, 0.5F};
  alignas(16) static constexpr Quad curved_north{0.5F, 0, 0.5F, 0.5F};
  const Swarm& swarm = sheet.swarm;
  const int stride = sheet.lattice.stride();
  const std::array<const Quad*, sizeof...(Fields)> sources{&fields[0]...};
  alignas(64) std::array<std::array<Quad, lanes>, sizeof...(Fields)> found;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    for (std::size_t k = 0; k < 4; k += hn::MaxLanes(quad)) {
      const auto weights = [&](float offset, auto curve) HWY_ATTR {
        const quads::Shares shares = quads::shares_at(hn::Set(quad, offset), curve);
        return std::array{shares.before, shares.own, shares.after};
      };
      const auto half = hn::Set(quad, 0.5F);
#pragma GCC unroll 4
      for (std::size_t field = 0; field < sources.size(); ++field) {
        const auto east =
            weights(swarm.east[row + lane], field == 0 ? hn::Load(quad, &curved_east[k]) : half);
        const auto north =
            weights(swarm.north[row + lane], field == 0 ? hn::Load(quad, &curved_north[k]) : half);
        const auto along = [&](const Quad* middle) HWY_ATTR {
          return hn::MulAdd(
              hn::Load(quad, &middle[-1][k]), east[0],
              hn::MulAdd(hn::Load(quad, &middle[0][k]), east[1], hn::Load(quad, &middle[1][k]) * east[2]));
        };
        const Quad* centre = sources[field] + swarm.node[row + lane];
        hn::Store(hn::MulAdd(along(centre - stride), north[0],
                             hn::MulAdd(along(centre), north[1], along(centre + stride) * north[2])),
                  quad, &found[field][lane][k]);
      }
    }
  }
  std::array<Real4, sizeof...(Fields)> values;
  for (std::size_t field = 0; field < sources.size(); ++field) values[field] = from(found[field][0]);
  return values;
}

/// Gives the ghosts of a field for `sample` their values.
inline void fill_ghost_quads(const Lattice& lattice, Nodes<Quad>& field) {
  lattice.fill_ghosts(field);
  for (const int axis : {0, 1}) {
    for (const std::int32_t face : lattice.walls(axis)) field[face][axis] = 0;
  }
}

/// Moves the vector of particles from `row` on by so many cells, at most one along each axis. Notes those
/// that start in a watched cell, and those that are `notable`.
HWY_INLINE void move(Sheet& sheet, std::size_t row, Real east, Real north, Mask notable,
                     std::vector<Sheet::Move>& moves) {
  Swarm& swarm = sheet.swarm;
  const Mask present = from(swarm.volume[row]) > real(0);
  const Int node = hn::LoadU(ints, &swarm.node[row]);
  const Mask watched = hn::Not(equal(hn::GatherIndex(ints, &sheet.watched[0], node), integer(0)));
  for (std::uint64_t noted = bits_of(hn::And(present, hn::Or(notable, watched))); noted != 0;
       noted &= noted - 1) {
    const auto at = static_cast<std::uint32_t>(row + std::countr_zero(noted));
    moves.push_back({at, swarm.place(at)});
  }
  const auto shift = [&](float& first, Real way) HWY_ATTR {
    const Real across =
        from(first) + hn::IfThenElseZero(present, hn::Min(hn::Max(way, real(-0.99)), real(0.99)));
    const Real cells = hn::Floor(across);
    put(first, hn::Min(across - cells, real(1 - 1e-7)));
    return hn::ConvertTo(ints, cells);
  };
  hn::StoreU(
      node + shift(swarm.east[row], east) + shift(swarm.north[row], north) * integer(sheet.lattice.stride()),
      ints, &swarm.node[row]);
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
