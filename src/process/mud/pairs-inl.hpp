// A cluster's neighbours, and the kernel between them.

#if defined(COLLUVIA_MUD_PAIRS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_MUD_PAIRS_INL_HPP
#undef COLLUVIA_MUD_PAIRS_INL_HPP
#else
#define COLLUVIA_MUD_PAIRS_INL_HPP
#endif

#include <bit>

#include "core/lanes-inl.hpp"
#include "process/mud/cluster.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

using mud::cluster_size;

HWY_INLINE Real3 real3(Vec3 value) { return {real(value.x), real(value.y), real(value.z)}; }
HWY_INLINE Real3 in_all_lanes(const std::array<float, 3>& value) {
  return {hn::Set(floats, value[0]), hn::Set(floats, value[1]), hn::Set(floats, value[2])};
}

/// As many of a cluster's particles as one vector holds.
struct Own {
  mud::Columns& columns;
  std::size_t lane;

  [[nodiscard]] HWY_INLINE Real operator[](int column) const { return load(columns.of[column][lane]); }
  [[nodiscard]] HWY_INLINE Real3 vector(int first) const {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2]};
  }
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

  [[nodiscard]] HWY_INLINE Real operator[](int column) const {
    return hn::Set(floats, first[column * cluster_size]);
  }
  [[nodiscard]] HWY_INLINE Real3 vector(int column) const {
    return {(*this)[column], (*this)[column + 1], (*this)[column + 2]};
  }
};

/// A symmetric tensor.
struct Tensor {
  Real3 diagonal;
  Real xy, xz, yz;

  template <class Particle>
  HWY_INLINE static Tensor stress_of(const Particle& particle) {
    return {particle.vector(mud::stress), particle[mud::stress + 3], particle[mud::stress + 4],
            particle[mud::stress + 5]};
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

inline constexpr double kernel_scale = 210 / pi;

/// `offset` leads from the own origin to the other's.
HWY_INLINE Pair pair_with(const Real3& at, Real half_reach, const std::array<float, 3>& offset, Other other) {
  const Real3 apart = in_all_lanes(offset) + other.vector(mud::place) - at;
  const Real squared =
      hn::MulAdd(apart.x, apart.x, hn::MulAdd(apart.y, apart.y, hn::MulAdd(apart.z, apart.z, real(1e-30))));
  const Real reach = half_reach + other[mud::half_reach];
  const Real inverse = hn::ApproximateReciprocal(reach);
  const Real left =
      hn::Max(hn::NegMulAdd(squared * hn::ApproximateReciprocalSqrt(squared), inverse, real(1)), real(0));
  const Real part = left * inverse;
  // Part by part: GCC copies a whole Real3 through memory, in halves, and the loop then waits for them.
  return {{apart.x, apart.y, apart.z},
          (part * part) * (part * other[mud::volume]) * (inverse * inverse),
          reach,
          left};
}

/// So many of a cluster's particles share a list of neighbours.
inline constexpr std::size_t list_share = std::max(lanes, cluster_size / 2);

HWY_INLINE const std::vector<mud::Neighbour>& neighbours_of(const mud::Cluster& cluster, const Own& own) {
  return cluster.neighbours[own.lane / list_share];
}

/// The particles that share a list, and how near others are to them.
class Seekers {
 public:
  HWY_INLINE Seekers(const mud::Columns& columns, std::size_t first) : first_(&columns.of[0][first]) {
    for (std::size_t k = 0; k < list_share; ++k)
      box_.include(Vec3{columns.of[mud::place][first + k], columns.of[mud::place + 1][first + k],
                        columns.of[mud::place + 2][first + k]});
  }
  [[nodiscard]] const Box& box() const { return box_; }

  [[nodiscard]] HWY_INLINE Real least_squared_distance(const Real3& to) const {
    Real least = real(1e30);
    for (std::size_t k = 0; k < list_share; ++k) {
      const Real3 apart = to - Other{first_ + k}.vector(mud::place);
      least = hn::Min(least, dot(apart, apart));
    }
    return least;
  }

 private:
  const float* first_;
  Box box_;
};

HWY_INLINE void find_neighbours(mud::Clusters& clusters, std::size_t index) {
  static thread_local std::vector<mud::Neighbour> found;
  mud::Cluster& cluster = clusters.all[index];
  found.resize(std::max(found.size(), cluster.near.size() * cluster_size));
  for (std::size_t first = 0; first < cluster_size; first += list_share) {
    const Seekers seekers(clusters.columns[index], first);
    const Real3 centre = real3(seekers.box().centre());
    const Real3 extent = real3((seekers.box().high - seekers.box().low) / 2);
    const Real own_reach = real(cluster.most_size * mud::support / 2);
    mud::Neighbour* next = found.data();
    for (const mud::Cluster::Near& near : cluster.near) {
      const Real3 offset = in_all_lanes(near.offset);
      for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
        const Own theirs{clusters.columns[near.cluster], lane};
        const Real3 at = theirs.vector(mud::place) + offset;
        const Real3 beyond{hn::Max(hn::Abs(at.x - centre.x) - extent.x, real(0)),
                           hn::Max(hn::Abs(at.y - centre.y) - extent.y, real(0)),
                           hn::Max(hn::Abs(at.z - centre.z) - extent.z, real(0))};
        const Real reach = own_reach + theirs[mud::half_reach];
        if (!any(dot(beyond, beyond) < reach * reach)) continue;
        const auto start = static_cast<mud::Neighbour>((&near - cluster.near.data()) * cluster_size + lane);
        const Mask within =
            hn::And(seekers.least_squared_distance(at) < reach * reach, theirs[mud::volume] > real(0));
        for (std::uint64_t bits = bits_of(within); bits != 0; bits &= bits - 1)
          *next++ = start + static_cast<mud::Neighbour>(std::countr_zero(bits));
      }
    }
    cluster.neighbours[first / list_share].assign(found.data(), next);
  }
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
