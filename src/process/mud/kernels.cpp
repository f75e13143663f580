// One step of a cluster: Gascuel et al. 1998, section 4, as docs/mud.md completes it. All is over the
// density. c is the sound speed, V a volume, W the kernel, and r the way to a neighbour.

#include "process/mud/cluster.hpp"
#include "process/shared/mass_flow/ground.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/mud/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/mud/contacts-inl.hpp"
#include "process/shared/mass_flow/power-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// The shear modulus over c^2: mud yields after a strain of about 1 %.
constexpr double shear_stiffness = 0.1;
/// Over c times a particle's size: the pressure's diffusivity, the bulk viscosity that damps sound, and the
/// least and the greatest shear viscosity that the scheme itself sets.
constexpr double pressure_diffusion = 0.125;
constexpr double bulk_viscosity = 0.2;
constexpr double least_viscosity = 0.001;
constexpr double most_viscosity = 0.05;
/// Neighbours are kept for six steps, or until two particles may have closed in by this share of their size.
/// That far inside its reach, the kernel's gradient is 3 % of its peak.
constexpr double unnoticed_approach = 0.4;
/// The `fill` of a particle in a closed single layer.
constexpr double single_layer = 0.59;

struct Strain {
  Tensor rate;     ///< the sum of V (dv grad W + grad W dv), but with half of that on the diagonal
  Real3 slant;     ///< the sum of V grad W
  Real fill;       ///< the sum of V W
  Real diffusion;  ///< half the pressure's Laplacian
};

HWY_INLINE Strain sum_strain(const mud::Clusters& clusters, const mud::Cluster& cluster, const Own& own) {
  const Real3 at = own.vector(mud::place);
  const Real3 velocity = own.vector(mud::velocity);
  const Real half_reach = own[mud::half_reach];
  const Real pressure = own[mud::pressure];
  Strain sum{{real3({}), real(0), real(0), real(0)}, real3({}), real(0), real(0)};
  for (const mud::Neighbour neighbour : neighbours_of(cluster, own)) {
    const mud::Cluster::Near& near = cluster.near[neighbour / cluster_size];
    const Other other{&clusters.columns[near.cluster].of[0][neighbour % cluster_size]};
    const auto [apart, weight, reach, left] = pair_with(at, half_reach, near.offset, other);
    const Real3 g = apart * weight;
    const Real3 dv = other.vector(mud::velocity) - velocity;
    Tensor& rate = sum.rate;
    rate = {{hn::MulAdd(dv.x, g.x, rate.diagonal.x), hn::MulAdd(dv.y, g.y, rate.diagonal.y),
             hn::MulAdd(dv.z, g.z, rate.diagonal.z)},
            hn::MulAdd(dv.x, g.y, hn::MulAdd(dv.y, g.x, rate.xy)),
            hn::MulAdd(dv.x, g.z, hn::MulAdd(dv.z, g.x, rate.xz)),
            hn::MulAdd(dv.y, g.z, hn::MulAdd(dv.z, g.y, rate.yz))};
    sum.slant = sum.slant + g;
    sum.fill = hn::MulAdd((weight * left) * (reach * reach), real(1.25) - left, sum.fill);
    sum.diffusion = hn::MulAdd(weight, other[mud::pressure] - pressure, sum.diffusion);
  }
  const Real scale = real(kernel_scale);
  // 1.013 is the kernel's own sum on a cubic lattice.
  return {sum.rate.scaled(scale), sum.slant * scale, sum.fill * real(42 / pi / 1.013), sum.diffusion * scale};
}

/// The stress of the turbulent term, g u^2 / xi.
HWY_INLINE Real turbulent_stress(const Own& own) {
  const Real3 velocity = own.vector(mud::velocity);
  return own[mud::coefficients + int{mass_flow::turbulence}] * dot(velocity, velocity);
}

/// Herschel-Bulkley's viscosity at a shear rate, without its yield stress.
HWY_INLINE Real viscosity_at(const mud::Clusters& clusters, const Own& own, Real rate) {
  if (!clusters.viscous) return real(0);
  const Real consistency = own[mud::coefficients + int{mass_flow::friction}];
  if (clusters.flow_index == 1) return consistency;
  const Real most = hn::Max(
      consistency, own[mud::half_reach] * real(most_viscosity * clusters.sound_speed * 2 / mud::support));
  return hn::Min(consistency * power(rate, static_cast<float>(clusters.flow_index - 1)), most);
}

/// The continuity equation. It alone would let splashes swell the mud and let particles that have met stay
/// too close, so a slow source corrects a fill that is 3 % too high or 5 % too low, and that no free surface
/// explains.
HWY_INLINE void update_pressure(const mud::Clusters& clusters, const Own& own, const Strain& strain,
                                Real filled, Real3 unfilled) {
  const double c = clusters.sound_speed;
  const Real size = own[mud::half_reach] * real(2 / mud::support);
  const Real misfit =
      hn::ZeroIfNegative(filled - real(1.03)) -
      hn::ZeroIfNegative(hn::NegMulAdd(length(unfilled), size * real(0.5), real(0.95) - filled));
  const Real3& stretch = strain.rate.diagonal;
  const Real compression =
      own[mud::swelling] + misfit * real(0.01 * c) / size - (stretch.x + stretch.y + stretch.z);
  const Real diffusion =
      hn::MulAdd(strain.slant.z, real(gravity), strain.diffusion) * size * real(2 * pressure_diffusion * c);
  const Real squeeze = hn::Max(
      hn::MulAdd(hn::MulAdd(compression, real(c * c), diffusion), own[mud::last_step], own[mud::squeeze]),
      real(-0.02 * c * c));
  own.set(mud::squeeze, squeeze);
  own.set(mud::new_pressure,
          hn::ZeroIfNegative(hn::MulAdd(compression, size * real(bulk_viscosity * c), squeeze)));
}

/// The deviator is elastic up to the yield stress, and stays on it beyond: so mud below it truly stands.
HWY_INLINE void update_stress(const mud::Clusters& clusters, const Own& own, const Tensor& rate) {
  const double c = clusters.sound_speed;
  const Real mean = (rate.diagonal.x + rate.diagonal.y + rate.diagonal.z) * real(1.0 / 3);
  const Tensor shear{(rate.diagonal - Real3{mean, mean, mean}) * real(2), rate.xy, rate.xz, rate.yz};
  const Real gain = own[mud::last_step] * real(shear_stiffness * c * c);
  const Tensor before = Tensor::stress_of(own);
  const Tensor trial{add_scaled(before.diagonal, shear.diagonal, gain), hn::MulAdd(shear.xy, gain, before.xy),
                     hn::MulAdd(shear.xz, gain, before.xz), hn::MulAdd(shear.yz, gain, before.yz)};
  const Real strength = own[mud::coefficients + int{mass_flow::strength}];
  const Real yield = clusters.viscous ? hn::Max(strength, turbulent_stress(own))
                                      : hn::MulAdd(own[mud::coefficients + int{mass_flow::friction}],
                                                   own[mud::new_pressure], strength + turbulent_stress(own));
  const Tensor stress = trial.scaled(hn::Min(real(1), yield / hn::Max(trial.intensity(), real(1e-20))));
  own.set(mud::stress, stress.diagonal);
  own.set(mud::stress + 3, Real3{stress.xy, stress.xz, stress.yz});

  // Smagorinsky's viscosity stands for the eddies that are smaller than a particle.
  const Real size = own[mud::half_reach] * real(2 / mud::support);
  const Real eddies = size * hn::MulAdd(size * real(0.02), shear.intensity(), real(least_viscosity * c));
  own.set(mud::viscosity, hn::Max(viscosity_at(clusters, own, shear.intensity()), eddies));
}

void deform_cluster(mud::Clusters& clusters, std::size_t index) {
  mud::Cluster& cluster = clusters.all[index];
  if (cluster.stale >= 1) {
    find_neighbours(clusters, index);
    cluster.stale = cluster.speed_nearby = 0;
    for (const mud::Cluster::Near& near : cluster.near)
      cluster.speed_nearby = std::max(cluster.speed_nearby, clusters.all[near.cluster].speed);
  }
  find_contacts(clusters, index);
  for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
    const Own own{clusters.columns[index], lane};
    Strain strain = sum_strain(clusters, cluster, own);
    own.set(mud::slant, strain.slant);
    own.set(mud::fill, strain.fill);
    const Walls walls(cluster, own);
    Real3 unfilled = strain.slant;
    for (const Wall& wall : walls) {
      // The solid moves as the particle's mirror image would.
      const Real3& n = wall.plane.normal;
      const Real3 g = n * (wall.area * real(2) * dot(own.vector(mud::velocity), n));
      Tensor& rate = strain.rate;
      rate = {rate.diagonal + Real3{n.x * g.x, n.y * g.y, n.z * g.z}, hn::MulAdd(n.x + n.x, g.y, rate.xy),
              hn::MulAdd(n.x + n.x, g.z, rate.xz), hn::MulAdd(n.y + n.y, g.z, rate.yz)};
      unfilled = add_scaled(unfilled, n, hn::Neg(wall.area));
    }
    own.set(mud::looseness, walls.open - strain.fill);
    update_pressure(clusters, own, strain, real(1) - own[mud::looseness], unfilled);
    update_stress(clusters, own, strain.rate);
  }
}

struct Forces {
  Real3 pressure;  ///< the sum of V p grad W over the neighbours
  Real3 shear;     ///< the same of their deviator, and the viscous force
};

HWY_INLINE Forces sum_forces(const mud::Clusters& clusters, const mud::Cluster& cluster, const Own& own) {
  const Real3 at = own.vector(mud::place);
  const Real3 velocity = own.vector(mud::velocity);
  const Real half_reach = own[mud::half_reach];
  const Real viscosity = own[mud::viscosity];
  Forces sum{real3({}), real3({})};
  Real3 viscous = real3({});
  for (const mud::Neighbour neighbour : neighbours_of(cluster, own)) {
    const mud::Cluster::Near& near = cluster.near[neighbour / cluster_size];
    const Other other{&clusters.columns[near.cluster].of[0][neighbour % cluster_size]};
    const Pair pair = pair_with(at, half_reach, near.offset, other);
    const Real3 g = pair.apart * pair.weight;
    sum.pressure = add_scaled(sum.pressure, g, other[mud::new_pressure]);
    sum.shear = Tensor::stress_of(other).times(g, sum.shear);
    viscous = add_scaled(viscous, other.vector(mud::velocity) - velocity,
                         pair.weight * (viscosity + other[mud::viscosity]));
  }
  return {sum.pressure * real(kernel_scale), (sum.shear + viscous) * real(kernel_scale)};
}

/// The u of u + hold + linear u + quadratic u^2 = speed, or 0.
HWY_INLINE Real slowed(Real speed, Real hold, Real linear, Real quadratic) {
  const Real left = hn::ZeroIfNegative(speed - hold);
  const Real half = hn::MulAdd(linear, real(0.5), real(0.5));
  return left / (half + root(hn::MulAdd(quadratic, left, half * half)));
}

/// What a solid's friction takes from a velocity in a step, given its `push` in that step. The stress is that
/// of the speed at the step's end, so it can hold a particle but never turn it back.
HWY_INLINE Real3 friction_of(const mud::Clusters& clusters, const Own& own, const Wall& wall,
                             const Real3& velocity, Real push, double dt) {
  const Real3 along = add_scaled(velocity, wall.plane.normal, hn::Neg(dot(velocity, wall.plane.normal)));
  const Real per_speed = inverse_root(dot(along, along));
  const Real speed = dot(along, along) * per_speed;
  // A particle with few neighbours stands for a thinner, wider puddle.
  const Real spread = hn::Clamp(real(single_layer) / hn::Max(own[mud::fill], real(0.01)), real(1), real(3));
  const Real area = wall.area * wall.whole * spread * real(2 * dt);
  const Real hold = area * own[mud::coefficients + int{mass_flow::strength}];
  const Real turbulent = area * own[mud::coefficients + int{mass_flow::turbulence}];
  Real after;
  if (clusters.viscous) {
    const Real per_distance = real(1) / hn::Max(wall.plane.distance, own[mud::half_reach] * real(0.2));
    const Real laminar = area * per_distance * viscosity_at(clusters, own, speed * per_distance);
    after = hn::Min(slowed(speed, hold, laminar, real(0)), slowed(speed, real(0), real(0), turbulent));
  } else {
    after = slowed(speed, hn::MulAdd(own[mud::coefficients + int{mass_flow::friction}], push, hold), real(0),
                   turbulent);
  }
  return along *
         hn::IfThenElseZero(wall.plane.structure > real(mud::Contact::map_edge), (after - speed) * per_speed);
}

HWY_INLINE void note_load(mud::Cluster& cluster, const Own& own, const Wall& wall, const Real3& change,
                          double dt) {
  const Real3 impulse = change * hn::Neg(own[mud::volume]);
  own.set(mud::load, select(wall.plane.structure == own[mud::touched],
                            add_scaled(own.vector(mud::load), impulse, real(1 / dt)), own.vector(mud::load)));
  for (Real left = wall.plane.structure; largest(left) >= 0;) {
    const float structure = largest(left);
    const Mask theirs = left == real(structure);
    const Real3 part = select(theirs, impulse, real3({}));
    cluster.impulses[static_cast<std::size_t>(structure)] += Vec3{sum(part.x), sum(part.y), sum(part.z)};
    left = select(theirs, real(-1), left);
  }
}

/// The velocity after a step under gravity and the stresses, and how hard each wall has pushed in it.
HWY_INLINE Real3 after_stresses(const mud::Clusters& clusters, const Own& own, const Walls& walls,
                                const Forces& forces, std::array<Real, mud::most_contacts>& pushes,
                                double dt) {
  const Real pressure = own[mud::new_pressure];
  const Real3 slant = own.vector(mud::slant);
  const Tensor stress = Tensor::stress_of(own);
  const Real3 gradient = add_scaled(forces.pressure, slant, hn::Neg(pressure));
  const Real pressed = hn::Min(real(1), pressure / (own[mud::half_reach] * real(0.2 * gravity)));
  Real3 lean = real3({0, 0, -gravity}) - add_scaled(forces.pressure, slant, pressure);
  for (std::size_t k = 0; k < walls.count; ++k) {
    // In the solid, the pressure goes on hydrostatically across the wall, and as in the mud along it.
    const auto& [plane, solid, area, whole] = walls.all[k];
    const Real3& n = plane.normal;
    const Real weight =
        hn::MulAdd(hn::ZeroIfNegative(plane.distance), area, solid) * n.z * pressed * real(gravity);
    const Real push =
        hn::ZeroIfNegative(hn::MulAdd(pressure - dot(n, stress.times(n, real3({}))), area * real(2), weight));
    pushes[k] = push * real(dt);
    const Real3 along = add_scaled(gradient, n, hn::Neg(dot(gradient, n)));
    lean = add_scaled(add_scaled(lean, n, push), along, solid / (solid - real(1)));
  }
  const Real3 before = own.vector(mud::lean);
  own.set(mud::lean,
          add_scaled(before, lean - before, real(std::min(1.0, dt * std::sqrt(gravity / clusters.spacing)))));
  const Real3 free =
      add_scaled(own.vector(mud::velocity), lean + stress.times(slant, forces.shear), real(dt));
  return free * (real(1) / hn::MulAdd(own[mud::coefficients + int{mass_flow::tree_drag}] * real(dt),
                                      length(free), real(1)));
}

void accelerate_cluster(mud::Clusters& clusters, std::size_t index, double dt) {
  mud::Cluster& cluster = clusters.all[index];
  Real fastest = real(0);
  Real hardest = real(0);
  Real stickiest = real(0);
  for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
    const Own own{clusters.columns[index], lane};
    const Forces forces = sum_forces(clusters, cluster, own);
    const Walls walls(cluster, own);
    std::array<Real, mud::most_contacts> pushes{};
    Real3 velocity = after_stresses(clusters, own, walls, forces, pushes, dt);
    Real3 nudge = real3({});
    own.set(mud::load, real3({}));
    const Real clear = own[mud::half_reach] * real(2 * mud::clearance / mud::support);
    for (std::size_t k = 0; k < walls.count; ++k) {
      // Whatever the pressure does, no particle goes past its clearance.
      const Wall& wall = walls.all[k];
      const Real3& n = wall.plane.normal;
      const Real room = (wall.plane.distance - clear) * real(1 / dt);
      const Real stop = hn::ZeroIfNegative(hn::Neg(dot(velocity, n) + hn::ZeroIfNegative(room)));
      const Real push = hn::MulAdd(pushes[k], wall.whole, stop);
      const Real3 friction = friction_of(clusters, own, wall, velocity, push, dt);
      velocity = add_scaled(velocity + friction, n, stop);
      if (!cluster.facets.empty()) note_load(cluster, own, wall, add_scaled(friction, n, push), dt);
    }
    // One wall may have turned it toward another.
    for (const Wall& wall : walls) {
      const Real room = (wall.plane.distance - clear) * real(1 / dt);
      const Real short_by = hn::Neg(dot(velocity + nudge, wall.plane.normal) + room);
      nudge = add_scaled(nudge, wall.plane.normal, hn::Clamp(short_by, real(0), clear * real(1 / dt)));
    }
    own.set(mud::new_velocity, velocity);
    own.set(mud::nudge, nudge);
    own.set(mud::last_step, real(dt));
    const Real3 change = velocity - own.vector(mud::velocity);
    fastest = hn::Max(fastest, dot(velocity, velocity));
    hardest = hn::Max(hardest, dot(change, change));
    stickiest = hn::Max(stickiest, own[mud::viscosity]);
  }
  cluster.speed = std::sqrt(largest(fastest));
  cluster.acceleration = std::sqrt(largest(hardest)) / static_cast<float>(dt);
  cluster.viscosity = largest(stickiest);
  cluster.stale += static_cast<float>(std::max(
      0.17, (cluster.speed + cluster.speed_nearby) * dt / (unnoticed_approach * cluster.least_size)));
}

void drift_cluster(mud::Clusters& clusters, std::size_t index, double dt) {
  Box box;
  for (std::size_t lane = 0; lane < cluster_size; lane += lanes) {
    const Own own{clusters.columns[index], lane};
    const Real3 velocity = own.vector(mud::new_velocity);
    const Real3 at = add_scaled(own.vector(mud::place), velocity + own.vector(mud::nudge), real(dt));
    own.set(mud::place, at);
    own.set(mud::velocity, velocity);
    own.set(mud::pressure, own[mud::new_pressure]);
    box.include({{-largest(hn::Neg(at.x)), -largest(hn::Neg(at.y)), -largest(hn::Neg(at.z))},
                 {largest(at.x), largest(at.y), largest(at.z)}});
  }
  clusters.all[index].box = box;
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(deform_cluster);
HWY_EXPORT(accelerate_cluster);
HWY_EXPORT(drift_cluster);

namespace mud {

void deform(Clusters& clusters, std::size_t index) { HWY_DYNAMIC_DISPATCH(deform_cluster)(clusters, index); }

void accelerate(Clusters& clusters, std::size_t index, double dt) {
  HWY_DYNAMIC_DISPATCH(accelerate_cluster)(clusters, index, dt);
}

void drift(Clusters& clusters, std::size_t index, double dt) {
  HWY_DYNAMIC_DISPATCH(drift_cluster)(clusters, index, dt);
}

}  // namespace mud
}  // namespace colluvia
#endif
