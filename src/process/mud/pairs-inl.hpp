// A cluster's neighbours, and the kernel between them.

#if defined(COLLUVIA_MUD_PAIRS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_MUD_PAIRS_INL_HPP
#undef COLLUVIA_MUD_PAIRS_INL_HPP
#else
#define COLLUVIA_MUD_PAIRS_INL_HPP
#endif

#include "core/lanes-inl.hpp"
#include "process/mud/cluster.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

using mud::cluster_size;

HWY_INLINE Real3 real3(Vec3 value) { return {real(value.x), real(value.y), real(value.z)}; }

/// As many of a cluster's particles as one vector holds.
struct Own {
  mud::Columns& columns;
  std::size_t lane;

  [[nodiscard]] HWY_INLINE Real operator[](int column) const { return load(columns.of[column][lane]); }
  [[nodiscard]] HWY_INLINE Real3 vector(int first) const { return {(*this)[first], (*this)[first + 1], (*this)[first + 2]}; }
  HWY_INLINE void set(int column, Real value) const { store(columns.of[column][lane], value); }
  HWY_INLINE void set(int first, const Real3& value) const {
    set(first, value.x);
    set(first + 1, value.y);
    set(first + 2, value.z);
  }
};

/// One neighbour, in every lane.
struct Other {
  const float* first;

  [[nodiscard]] HWY_INLINE Real operator[](int column) const { return hn::Set(floats, first[column * cluster_size]); }
  [[nodiscard]] HWY_INLINE Real3 vector(int column) const { return {(*this)[column], (*this)[column + 1], (*this)[column + 2]}; }
};

/// A symmetric tensor.
struct Tensor {
  Real3 diagonal;
  Real xy, xz, yz;

  template <class Particle>
  HWY_INLINE static Tensor stress_of(const Particle& particle) {
    return {particle.vector(mud::stress), particle[mud::stress + 3], particle[mud::stress + 4], particle[mud::stress + 5]};
  }
  /// `sum` plus this times `a`.
  [[nodiscard]] HWY_INLINE Real3 times(const Real3& a, const Real3& sum) const {
    return {hn::MulAdd(diagonal.x, a.x, hn::MulAdd(xy, a.y, hn::MulAdd(xz, a.z, sum.x))),
            hn::MulAdd(xy, a.x, hn::MulAdd(diagonal.y, a.y, hn::MulAdd(yz, a.z, sum.y))),
            hn::MulAdd(xz, a.x, hn::MulAdd(yz, a.y, hn::MulAdd(diagonal.z, a.z, sum.z)))};
  }
  [[nodiscard]] HWY_INLINE Tensor scaled(Real by) const { return {diagonal * by, xy * by, xz * by, yz * by}; }
  /// The shear stress, if it is a deviator in simple shear.
  [[nodiscard]] HWY_INLINE Real intensity() const {
    const Real3 off{xy, xz, yz};
    return root(hn::MulAdd(dot(diagonal, diagonal), real(0.5), dot(off, off)));
  }
};

/// The kernel's gradient toward a neighbour, times that one's volume, is `kernel_scale * weight * apart`.
struct Pair {
  Real3 apart;
  Real weight;
  Real reach;
  Real left;  ///< 1 less the distance over the reach
};

/// Wendland's 210 / pi, over the 0.979 that the gradient's sum comes to on a cubic lattice.
inline constexpr double kernel_scale = 210 / pi / 0.97933;

HWY_INLINE Pair pair_with(const Real3& at, Real half_reach, const mud::Neighbour& neighbour, Other other) {
  const Real3 apart = Real3{hn::Set(floats, neighbour.x), hn::Set(floats, neighbour.y), hn::Set(floats, neighbour.z)} - at;
  const Real squared = hn::MulAdd(apart.x, apart.x, hn::MulAdd(apart.y, apart.y, hn::MulAdd(apart.z, apart.z, real(1e-30))));
  const Real reach = half_reach + other[mud::half_reach];
  const Real inverse = hn::ApproximateReciprocal(reach);
  const Real left = hn::Max(hn::NegMulAdd(squared * hn::ApproximateReciprocalSqrt(squared), inverse, real(1)), real(0));
  const Real part = left * inverse;
  return {apart, (part * part) * (part * other[mud::volume]) * (inverse * inverse), reach, left};
}

/// The particles of the near clusters that are within reach of a cluster's box.
struct Candidates {
  std::array<std::vector<float>, 4> values;  ///< x, y, z and half the reach
  std::vector<std::uint32_t> first;
  std::vector<mud::Neighbour> kept;
  std::size_t count = 0;

  HWY_INLINE void collect(mud::Clusters& clusters, const mud::Cluster& cluster) {
    const std::size_t most = (cluster.near.size() + 1) * cluster_size;
    if (first.size() < most) {
      for (std::vector<float>& column : values) column.resize(most);
      first.resize(most);
      kept.resize(most);
    }
    const Real3 centre = real3(cluster.box.centre());
    const Real3 extent = real3((cluster.box.high - cluster.box.low) / 2);
    const Real own_reach = real(cluster.most_size * mud::support / 2);
    std::size_t found = 0;
    for (const auto [index, image] : cluster.near) {
      const Real3 offset = real3(clusters.all[index].origin + clusters.site.images[image] - cluster.origin);
      for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
        const Own theirs{clusters.columns[index], lane};
        const Real3 at = theirs.vector(mud::place) + offset;
        const Real3 beyond{hn::Max(hn::Abs(at.x - centre.x) - extent.x, real(0)), hn::Max(hn::Abs(at.y - centre.y) - extent.y, real(0)),
                           hn::Max(hn::Abs(at.z - centre.z) - extent.z, real(0))};
        const Real reach = (own_reach + theirs[mud::half_reach]) * real(felt);
        const Mask within = hn::And(dot(beyond, beyond) < reach * reach, theirs[mud::volume] > real(0));
        if (!any(within)) continue;
        hn::CompressStore(at.x, within, floats, &values[0][found]);
        hn::CompressStore(at.y, within, floats, &values[1][found]);
        hn::CompressStore(at.z, within, floats, &values[2][found]);
        hn::CompressStore(theirs[mud::half_reach], within, floats, &values[3][found]);
        const auto start = static_cast<std::uint32_t>(index * (sizeof(mud::Columns) / sizeof(float)) + lane);
        found += hn::CompressStore(hn::Iota(words, start), hn::RebindMask(words, within), words, &first[found]);
      }
    }
    count = found;
  }

  /// Beyond this share of its reach, the kernel's gradient is under a thousandth of its peak.
  static constexpr double felt = 0.96;
};

HWY_INLINE void find_neighbours(mud::Clusters& clusters, std::size_t index) {
  static thread_local Candidates candidates;
  mud::Cluster& cluster = clusters.all[index];
  candidates.collect(clusters, cluster);
  const auto [x, y, z, half_reach] = std::array{candidates.values[0].data(), candidates.values[1].data(), candidates.values[2].data(), candidates.values[3].data()};
  const std::uint32_t* first = candidates.first.data();
  mud::Neighbour* kept = candidates.kept.data();
  for (std::size_t k = 0, count = candidates.count; k < count; ++k) {
    bool within = false;
    for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
      const Own own{clusters.columns[index], lane};
      const Real3 apart = Real3{real(x[k]), real(y[k]), real(z[k])} - own.vector(mud::place);
      const Real reach = own[mud::half_reach] + real(half_reach[k]);
      within |= any(dot(apart, apart) < reach * reach * real(square(Candidates::felt)));
    }
    *kept = {x[k], y[k], z[k], first[k]};
    kept += within ? 1 : 0;
  }
  cluster.neighbours.assign(candidates.kept.data(), kept);
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
