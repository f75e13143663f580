// From the particles to the lattice.

#include "particles/sheet.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "particles/transfer.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "particles/sheet-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

void spread_rows(const Swarm& swarm, std::size_t begin, std::size_t end, std::size_t summed, int stride,
                 Quad* sums) {
  alignas(64) std::array<Quad, lanes> loads;
  alignas(64) std::array<std::array<float, lanes>, 6> weights;
  const auto weigh = [&](std::size_t first, Real across) HWY_ATTR {
    const Shares shares = shares_at(across, real(0.5));
    put(weights[first][0], shares.before);
    put(weights[first + 1][0], shares.own);
    put(weights[first + 2][0], shares.after);
  };
  for (std::size_t row = begin; row < end; row += lanes) {
    const Real volume = from(swarm.volume[row]);
    const auto total = [&](std::size_t k)
                           HWY_ATTR { return k < summed ? volume * from(swarm.carried[k][row]) : real(0); };
    put(loads[0], {volume, total(0), total(1), total(2)});
    weigh(0, from(swarm.east[row]));
    weigh(3, from(swarm.north[row]));
    const std::int32_t* nodes = &swarm.node[row];
    for (std::size_t lane = 0; lane < std::min(lanes, end - row); ++lane) {
      Quad* south = sums + nodes[lane] - stride;
      for (std::size_t k = 0; k < 4; k += hn::MaxLanes(quad)) {
        const auto load = hn::Load(quad, &loads[lane][k]);
        const auto weight = [&](std::size_t index) HWY_ATTR { return hn::Set(quad, weights[index][lane]); };
        const std::array shares{load * weight(0), load * weight(1), load * weight(2)};
        for (int north = 0; north < 3; ++north) {
          const auto share = weight(3 + north);
          for (int east = 0; east < 3; ++east) {
            float* target = &south[north * stride + east - 1][k];
            hn::Store(hn::MulAdd(shares[east], share, hn::Load(quad, target)), quad, target);
          }
        }
      }
    }
  }
}

bool collect_strip(Sheet& sheet, std::int32_t strip, Quad* sums) {
  float* values = sums[strip].data();
  Real bits = real(0);
  for (std::size_t k = 0; k < std::size_t{4} * Lattice::strip; k += lanes)
    bits = hn::Or(bits, load(values[k]));
  if (!any(hn::Not(equal(hn::BitCast(ints, bits), integer(0))))) return false;
  const Real per_area = real(1 / square(sheet.lattice.spacing()));
  for (int i = strip; i < strip + Lattice::strip; i += lanes) {
    const auto [volume, first, second, third] = from(sums[i]);
    put(sheet.thickness[i], volume * per_area);
    const std::array totals{first, second, third};
    for (std::size_t k = 0; k < sheet.totals.size(); ++k) put((*sheet.totals[k])[i], totals[k] * per_area);
  }
  for (std::size_t k = 0; k < std::size_t{4} * Lattice::strip; k += lanes) store(values[k], real(0));
  return true;
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(spread_rows);
HWY_EXPORT(collect_strip);

void spread(const Swarm& swarm, std::size_t begin, std::size_t end, std::size_t summed, int stride,
            Nodes<Quad>& sums) {
  HWY_DYNAMIC_DISPATCH(spread_rows)(swarm, begin, end, summed, stride, &sums[0]);
}

bool collect(Sheet& sheet, std::int32_t strip, Nodes<Quad>& sums) {
  return HWY_DYNAMIC_DISPATCH(collect_strip)(sheet, strip, &sums[0]);
}

}  // namespace colluvia
#endif
