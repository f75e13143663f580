#include "process/mud/adapt.hpp"

#include <utility>

#include "core/grid.hpp"

namespace colluvia::mud {
namespace {

/// In spacings: moving mud that is thinner than the first is fine, and it merges only where deeper than the
/// second.
constexpr double thin_depth = 3;
constexpr double deep_depth = 4.5;
/// A coarse particle splits below this `fill`: in spray, and sooner at a structure.
constexpr double split_fill = 0.5;
constexpr double near_fill = 0.7;
/// In fine particles.
constexpr double least_coarse = 7;
constexpr double most_coarse = 11;

bool must_split(const Adapter& adapter, const Particle& particle) {
  const double spacing = adapter.sizes.spacing;
  if (particle[volume] > (most_coarse + 1) * adapter.sizes.unit()) return true;
  if (length(particle.vector(velocity)) < 0.2 * std::sqrt(gravity * spacing)) return false;
  return length(particle.vector(lean)) >
             adapter.threshold * gravity * 2 * spacing / adapter.sizes.of(particle) ||
         particle[fill] < (particle[gap] < far_away ? near_fill : split_fill) ||
         adapter.depth(particle.position.plan()) < thin_depth * spacing;
}

bool may_merge(const Adapter& adapter, const Particle& particle) {
  return particle.rest == Rest::awake && !particle.calm && particle[fill] > 0.7 &&
         particle[gap] > 2 * adapter.sizes.spacing &&
         length(particle.vector(lean)) < adapter.threshold * gravity / 2 &&
         adapter.depth(particle.position.plan()) > deep_depth * adapter.sizes.spacing;
}

/// The children's offsets from their parent, drawn in until each is clear of the solids.
std::vector<Vec3> child_offsets(const Adapter& adapter, const Particle& parent) {
  const Site& site = adapter.site;
  const Rotation axes = Rotation::facing(site.ground(parent.position.plan()).normal(), {1, 0, 0});
  const double step = adapter.sizes.of(parent) / 4;
  std::vector<Vec3> offsets;
  if (adapter.sizes.coarse(parent)) {
    for (int k = 0; k < 8; ++k)
      offsets.push_back(axes.to_world(
          {k % 2 == 0 ? step : -step, k / 2 % 2 == 0 ? step : -step, k / 4 == 0 ? step : -step}));
  } else {
    const Vec3 way = parent.vector(velocity) + axes.x * 1e-9;
    offsets = {normalized(way) * step, normalized(way) * -step};
  }
  const auto clear = [&](Vec3 offset) {
    const Vec3 point = parent.position + offset;
    const SurfacePoint ground = site.ground(point.plan());
    return site.terrain.has(point.plan()) && (point.z - ground.height) * ground.normal().z > 0.2 * step &&
           (parent[gap] > 2 * step || length(offset) < parent[gap] - 0.2 * step);
  };
  for (int attempt = 0; attempt < 4; ++attempt) {
    if (std::ranges::all_of(offsets, clear)) return offsets;
    for (Vec3& offset : offsets) offset = offset * 0.85;
  }
  return {};
}

/// The mean of the particles, by mass.
Particle joined(const std::vector<Particle>& particles, std::span<const std::uint32_t> group) {
  double total = 0;
  for (const std::uint32_t index : group) total += particles[index][volume];
  const Vec3 first = particles[group[0]].position;
  Particle sum{first};
  std::array<double, carried_count> means{};
  for (const std::uint32_t index : group) {
    const double share = particles[index][volume] / total;
    sum.position += (particles[index].position - first) * share;
    for (std::size_t k = 0; k < means.size(); ++k) means[k] += share * particles[index].values[k];
  }
  std::ranges::transform(means, sum.values.begin(), [](double mean) { return static_cast<float>(mean); });
  sum[volume] = static_cast<float>(total);
  sum[gap] = far_away;
  sum.set(load, {});
  return sum;
}

/// The particles that may merge, and those of them that are near a point.
class Mergeable {
 public:
  Mergeable(const Adapter& adapter, const std::vector<Particle>& particles) : particles_(particles) {
    for (std::size_t i = 0; i < particles.size(); ++i) {
      if (may_merge(adapter, particles[i])) all.push_back(Numbered::of(particles[i].position, i));
    }
    group_compactly(all, run);
    std::vector<Box> boxes((all.size() + run - 1) / run);
    for (std::size_t k = 0; k < all.size(); ++k) boxes[k / run].include(particles[all[k].number].position);
    tree_ = BoxTree(boxes);
  }

  /// With their squared distances, the nearest first.
  const std::vector<std::pair<double, std::uint32_t>>& around(Vec3 point, double radius) {
    found_.clear();
    tree_.for_each_overlap(Box{point, point}.grown(radius), [&](std::size_t box) {
      for (std::size_t k = box * run; k < std::min(all.size(), (box + 1) * run); ++k) {
        const Particle& particle = particles_[all[k].number];
        const Vec3 apart = particle.position - point;
        if (particle[volume] > 0 && dot(apart, apart) < square(radius))
          found_.emplace_back(dot(apart, apart), all[k].number);
      }
    });
    std::ranges::sort(found_);
    return found_;
  }

  std::vector<Numbered> all;

 private:
  static constexpr std::size_t run = 8;
  const std::vector<Particle>& particles_;
  BoxTree tree_;
  std::vector<std::pair<double, std::uint32_t>> found_;
};

/// A nearly spherical group of fine particles that includes the seed. Or, if the seed lies among coarse ones,
/// it and the nearest of those that has room. Or none.
std::vector<std::uint32_t> group_around(const Adapter& adapter, const std::vector<Particle>& particles,
                                        Mergeable& mergeable, std::uint32_t seed) {
  const Sizes sizes = adapter.sizes;
  const Vec3 at = particles[seed].position;
  const auto near = mergeable.around(at, 2.2 * sizes.spacing);
  std::vector<std::uint32_t> group;
  // The centre moves toward the fine neighbours, and off the seed: eight particles surround a gap.
  Vec3 centre = at + Vec3{0.3, 0.3, 0.3} * sizes.spacing;
  std::vector<std::pair<double, std::uint32_t>> fine;
  double coarse = 0;
  for (const auto& entry : near) {
    if (sizes.coarse(particles[entry.second])) {
      coarse += particles[entry.second][volume];
    } else {
      fine.push_back(entry);
    }
  }
  double total = 0;
  for (int pass = 0; pass < 2 && static_cast<double>(fine.size()) >= least_coarse; ++pass) {
    for (auto& [squared, index] : fine)
      squared = index == seed ? 0 : square(length(particles[index].position - centre));
    std::ranges::sort(fine);
    group.clear();
    total = 0;
    Vec3 moment;
    for (std::size_t k = 0; k < fine.size() && total < (least_coarse + 0.5) * sizes.unit(); ++k) {
      const Particle& member = particles[group.emplace_back(fine[k].second)];
      total += member[volume];
      moment += (member.position - at) * member[volume];
    }
    centre = at + moment / total;
  }
  double spread = 0;
  for (const std::uint32_t index : group)
    spread += square(length(particles[index].position - centre)) * particles[index][volume] / total;
  // A cube of eight has a mean square of 3/16 of its side's square.
  if (total >= least_coarse * sizes.unit() && spread < 1.45 * 3 / 16 * square(std::cbrt(total))) return group;
  if (coarse < 1.5 * static_cast<double>(fine.size()) * sizes.unit()) return {};
  for (const auto& [squared, index] : near) {
    if (sizes.coarse(particles[index]) && squared < square(1.8 * sizes.spacing) &&
        particles[index][volume] + particles[seed][volume] < most_coarse * sizes.unit())
      return {index, seed};
  }
  return {};
}

}  // namespace

void Adapter::split(std::vector<Particle>& particles, Counts& counts) const {
  for (std::size_t i = 0, count = particles.size(); i < count; ++i) {
    if (particles[i].rest != Rest::awake) continue;
    if (!(sizes.coarse(particles[i]) ? must_split(*this, particles[i])
                                     : particles[i][volume] > 2 * sizes.unit()))
      continue;
    const Particle parent = particles[i];
    const std::vector<Vec3> offsets = child_offsets(*this, parent);
    for (const Vec3& offset : offsets) {
      Particle& child = &offset == offsets.data() ? particles[i] : particles.emplace_back(parent);
      child.position += offset;
      child[volume] /= static_cast<float>(offsets.size());
      child.set(load, parent.vector(load) / static_cast<double>(offsets.size()));
      if (parent[pressure] > 0) {
        child[squeeze] -= static_cast<float>(gravity * offset.z);
        child[pressure] = std::max(0.F, child[squeeze]);
      }
      moved(parent.position, child.position, child[volume]);
    }
    counts.splits += offsets.empty() ? 0 : 1;
  }
}

void Adapter::merge(std::vector<Particle>& particles, Counts& counts) const {
  if (!adaptive) return;
  Mergeable mergeable(*this, particles);
  for (const Numbered& seed : mergeable.all) {
    if (particles[seed.number][volume] == 0 || sizes.coarse(particles[seed.number])) continue;
    const std::vector<std::uint32_t> group = group_around(*this, particles, mergeable, seed.number);
    if (group.empty()) continue;
    const Particle sum = joined(particles, group);
    for (const std::uint32_t index : group)
      moved(particles[index].position, sum.position, std::exchange(particles[index][volume], 0));
    particles[group[0]] = sum;
    ++counts.merges;
  }
  std::erase_if(particles, [](const Particle& particle) { return particle[volume] == 0; });
}

}  // namespace colluvia::mud
