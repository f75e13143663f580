// The solids near a particle. Each acts as the half-space beyond its nearest point, whose share of the kernel
// is known in closed form: there are no boundary particles, and so none that must suit a particle's size.

#if defined(COLLUVIA_MUD_CONTACTS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_MUD_CONTACTS_INL_HPP
#undef COLLUVIA_MUD_CONTACTS_INL_HPP
#else
#define COLLUVIA_MUD_CONTACTS_INL_HPP
#endif

#include "process/mud/pairs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

struct Plane {
  Real3 normal;
  Real distance;
  Real structure;

  HWY_INLINE static Plane none() {
    return {real3({0, 0, 1}), real(mud::far_away), real(mud::Contact::ground)};
  }

  HWY_INLINE static Plane of(const mud::Contact& contact, std::size_t lane) {
    return {{load(contact.normal[0][lane]), load(contact.normal[1][lane]), load(contact.normal[2][lane])},
            load(contact.distance[lane]),
            load(contact.structure[lane])};
  }
  HWY_INLINE void store_in(mud::Contact& contact, std::size_t lane) const {
    store(contact.normal[0][lane], normal.x);
    store(contact.normal[1][lane], normal.y);
    store(contact.normal[2][lane], normal.z);
    store(contact.distance[lane], distance);
    store(contact.structure[lane], structure);
  }
  HWY_INLINE void take(Mask where, const Plane& other) {
    normal = select(where, other.normal, normal);
    distance = select(where, other.distance, distance);
    structure = select(where, other.structure, structure);
  }
};

HWY_INLINE Plane ground_under(const mud::Site& site, Vec3 origin, const Real3& at) {
  const double cell = site.terrain.frame().cell();
  const auto patch = [&](double from, Real offset, int count) HWY_ATTR {
    const double first = std::floor(from / cell + 0.5);
    const Real node = hn::MulAdd(offset, real(1 / cell), real(from / cell + 0.5 - first));
    const Real whole = hn::Clamp(hn::Floor(node), real(-first), real(count - 2 - first));
    const Int index = hn::ConvertTo(ints, whole + real(first));
    return std::pair{hn::Clamp(index, integer(0), integer(count - 2)), node - whole};
  };
  const int stride = site.heights.columns();
  const auto [column, east] = patch(origin.x, at.x, stride);
  const auto [row, north] = patch(origin.y, at.y, site.heights.rows());
  const Int index = row * integer(stride) + column;
  const auto height = [&](int step)
                          HWY_ATTR { return hn::GatherIndex(floats, &site.heights.values()[step], index); };
  const Real corner = height(0);
  const Real rise_east = height(1) - corner;
  const Real rise_north = height(stride) - corner;
  const Real twist = height(stride + 1) - corner - rise_east - rise_north;
  const Real along_north = hn::MulAdd(twist, east, rise_north);
  // The origin's height is a whole float, so this difference is exact.
  const Real over = at.z - (corner - real(origin.z)) - hn::MulAdd(rise_east, east, along_north * north);
  const Real3 upward{hn::MulAdd(twist, north, rise_east) * real(-1 / cell), along_north * real(-1 / cell),
                     real(1)};
  const Real cosine = inverse_root(dot(upward, upward));
  Plane plane = Plane::none();
  plane.take(over > real(-mud::far_away), {upward * cosine, over * cosine, plane.structure});
  return plane;
}

HWY_INLINE Mask over_face(const mud::Facet& facet, Vec3 origin, const Real3& at) {
  const auto inside = [&](std::size_t k) HWY_ATTR {
    return dot(at, real3(facet.inward[k])) >= real(dot(facet.corners[k] - origin, facet.inward[k]));
  };
  return hn::And(inside(0), hn::And(inside(1), inside(2)));
}

HWY_INLINE Plane plane_of(const mud::Facet& facet, Vec3 origin, const Real3& at) {
  return {real3(facet.normal),
          dot(at, real3(facet.normal)) - real(dot(facet.corners[0] - origin, facet.normal)),
          real(facet.structure)};
}

/// The nearest point of any structure, and in a hollow corner the nearest of the faces that look another way.
HWY_INLINE std::array<Plane, 2> structures_near(const mud::Site& site, const mud::Cluster& cluster,
                                                const Real3& at, Real reach) {
  std::array found{Plane::none(), Plane::none()};
  const Real behind = reach * real(-0.04);
  for (const std::uint32_t index : cluster.facets) {
    const mud::Facet& facet = site.facets[index];
    Plane plane = plane_of(facet, cluster.origin, at);
    const Mask facing = hn::And(plane.distance > behind, plane.distance < hn::Min(reach, found[0].distance));
    if (!any(facing)) continue;
    Real3 away = real3({});
    Real least = real(1e30);
    for (std::size_t k = 0; k < 3; ++k) {
      const Real3 from = at - real3(facet.corners[k] - cluster.origin);
      const Real along =
          hn::Clamp(dot(from, real3(facet.edges[k] / dot(facet.edges[k], facet.edges[k]))), real(0), real(1));
      const Real3 offset = add_scaled(from, real3(-facet.edges[k]), along);
      away = select(dot(offset, offset) < least, offset, away);
      least = hn::Min(least, dot(offset, offset));
    }
    plane.take(hn::Not(over_face(facet, cluster.origin, at)),
               {away * inverse_root(least), root(least), plane.structure});
    found[0].take(hn::And(facing, plane.distance < found[0].distance), plane);
  }
  if (!any(found[0].distance < reach)) return found;
  for (const std::uint32_t index : cluster.facets) {
    const Plane plane = plane_of(site.facets[index], cluster.origin, at);
    const Mask other_way = hn::And(
        dot(plane.normal, found[0].normal) < real(0.7),
        hn::And(plane.distance >= found[0].distance, plane.distance < hn::Min(reach, found[1].distance)));
    if (any(other_way))
      found[1].take(hn::And(other_way, over_face(site.facets[index], cluster.origin, at)), plane);
  }
  return found;
}

HWY_INLINE void find_contacts(mud::Clusters& clusters, std::size_t index) {
  mud::Cluster& cluster = clusters.all[index];
  const mud::Site& site = clusters.site;
  std::array<mud::Contact, mud::most_contacts> contacts;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::array<bool, mud::most_contacts> felt{};
  for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
    const Own own{clusters.columns[index], lane};
    const Real3 at = own.vector(mud::place);
    const Real reach = own[mud::half_reach] * real(2);
    const auto note = [&](std::size_t k, const Plane& plane) HWY_ATTR {
      plane.store_in(contacts[k], lane);
      felt[k] = felt[k] || any(plane.distance < reach);
    };
    note(0, ground_under(site, cluster.origin, at));
    const auto [nearest, second] = structures_near(site, cluster, at, reach);
    note(3, second);
    note(4, nearest);
    own.set(mud::gap, select(nearest.distance < reach, nearest.distance, real(mud::far_away)));
    own.set(mud::touched, nearest.structure);
    if (site.terrain.edges() != Edges::wall) continue;
    const auto wall = [&](Vec3 axis, double extent) HWY_ATTR {
      const Real along = dot(at, real3(axis));
      Plane plane{real3(axis), along + real(dot(cluster.origin, axis)), real(mud::Contact::map_edge)};
      const Real to_far = real(extent - dot(cluster.origin, axis)) - along;
      plane.take(to_far < plane.distance, {real3(-axis), to_far, plane.structure});
      return plane;
    };
    note(1, wall({1, 0, 0}, site.terrain.frame().size().x));
    note(2, wall({0, 1, 0}, site.terrain.frame().size().y));
  }
  cluster.contacts.clear();
  for (std::size_t k = 0; k < felt.size(); ++k) {
    if (felt[k]) cluster.contacts.push_back(contacts[k]);
  }
}

/// What a solid half-space takes of a particle's kernel.
struct Wall {
  Plane plane;
  Real solid;  ///< the kernel's integral over the solid
  Real area;   ///< its integral over the surface, in 1/m
  Real whole;  ///< the whole surface over the open part of it; friction and loads act on the whole
};

/// A particle's walls. In a corner, each keeps only the part of its surface that the others leave open.
struct Walls {
  std::array<Wall, mud::most_contacts> all;
  std::size_t count;
  Real open;

  HWY_INLINE Walls(const mud::Cluster& cluster, const Own& own)
      : count(cluster.contacts.size()), open(real(1)) {
    const Real per_reach = real(0.5) / own[mud::half_reach];
    for (std::size_t k = 0; k < count; ++k) {
      const Plane plane = Plane::of(cluster.contacts[k], own.lane);
      const Real t = hn::Clamp(hn::NegMulAdd(plane.distance, per_reach, real(1)), real(0), real(1));
      const Real fifth = (t * t) * (t * t) * t;
      all[k] = {plane, fifth * t * hn::MulAdd(hn::MulAdd(t, real(1.5), real(-4.5)), t, real(3.5)),
                fifth * hn::MulAdd(hn::MulAdd(t, real(12), real(-31.5)), t, real(21)) * per_reach, real(1)};
      open = hn::NegMulAdd(open, all[k].solid, open);
    }
    for (std::size_t k = 0; k < count && count > 1; ++k) {
      all[k].whole = (real(1) - all[k].solid) / open;
      all[k].area = all[k].area / all[k].whole;
    }
  }
  [[nodiscard]] const Wall* begin() const { return all.data(); }
  [[nodiscard]] const Wall* end() const { return all.data() + count; }
};

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
