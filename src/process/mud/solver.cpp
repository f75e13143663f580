#include "process/mud/solver.hpp"

namespace colluvia::mud {
namespace {

constexpr double steps_per_round = 24;
/// Clusters count as near while they are within so many spacings beyond their reach.
constexpr double skin = 1;
constexpr int most_level = 12;
constexpr double absurd_speed = 1000;

/// Calls `work(i)` for each i below `count`, in batches that are worth a thread.
template <class Work>
void for_each_cluster(std::size_t count, Work work) {
  constexpr std::size_t batch = 8;
  const auto some = [&](std::size_t k) {
    for (std::size_t i = k * batch; i < std::min(count, (k + 1) * batch); ++i) work(i);
  };
  if (count > 4 * batch) {
    parallel_for((count + batch - 1) / batch, some);
  } else {
    for_each_index((count + batch - 1) / batch, false, some);
  }
}

}  // namespace

Solver::Solver(const Site& site, const mass_flow::Ground& ground, const RheologySettings& material,
               Sizes sizes, double step)
    : ground_(ground),
      sizes_(sizes),
      step_(step),
      clusters_{site, sizes.spacing, material.viscous(), material.flow_index.value_or(1)} {}

Solver::Round Solver::run(std::vector<Particle>& particles, double longest, double sound_speed) {
  clusters_.sound_speed = sound_speed;
  form_clusters(particles);
  Round round;
  double travel = 0;
  double searched_at = -HUGE_VAL;
  for (double steps = 0; steps < steps_per_round && travel < most_travel && round.time < longest;
       steps += mixed_ ? 2 : 1) {
    if (travel - searched_at > skin / 2) {
      find_near();
      searched_at = travel;
    }
    // Two even steps are better than a whole one and a sliver.
    const double left = longest - round.time;
    const double stable = common_step();
    const double common = left <= stable ? left : std::min(stable, left / 2);
    const int top = choose_levels(common);
    round.stable = top <= most_level;
    if (!round.stable) return round;
    round.particle_steps += take_step(common, top);
    round.time = common == left ? longest : round.time + common;
    const std::span awake(clusters_.all.data(), awake_);
    round.most_levels =
        std::max(round.most_levels, top - std::ranges::min_element(awake, {}, &Cluster::level)->level);
    travel += std::ranges::max_element(awake, {}, &Cluster::speed)->speed * common / sizes_.spacing;
  }
  hand_back(particles, round);
  return round;
}

// A cluster holds particles of one kind, so that they share a time step.
void Solver::form_clusters(const std::vector<Particle>& particles) {
  std::array<std::vector<Numbered>, 4> kinds;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Particle& particle = particles[i];
    if (particle.rest != Rest::asleep)
      kinds[(particle.rest == Rest::border ? 2 : 0) + (sizes_.coarse(particle) ? 1 : 0)].push_back(
          Numbered::of(particle.position, i));
  }
  mixed_ = !kinds[1].empty();
  std::vector<Cluster>& all = clusters_.all;
  std::size_t count = 0;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    group_compactly(kinds[kind], cluster_size);
    for (std::size_t first = 0; first < kinds[kind].size(); first += cluster_size, ++count) {
      Cluster& cluster = count < all.size() ? all[count] : all.emplace_back();
      cluster.count = static_cast<std::uint32_t>(std::min(cluster_size, kinds[kind].size() - first));
      group_compactly(std::span(kinds[kind]).subspan(first, cluster.count), cluster_size / 2);
      for (std::size_t lane = 0; lane < cluster_size; ++lane)
        cluster.members[lane] = kinds[kind][first + (lane < cluster.count ? lane : 0)].number;
      cluster.coarse = kind % 2 == 1;
      cluster.awake = kind < 2;
    }
    if (kind == 1) awake_ = count;
  }
  all.resize(count);
  clusters_.columns.resize(count);
  for_each_cluster(count, [&](std::size_t index) { fill_cluster(index, particles); });
}

void Solver::fill_cluster(std::size_t index, const std::vector<Particle>& particles) {
  Cluster& cluster = clusters_.all[index];
  auto& columns = clusters_.columns[index].of;
  cluster.origin = particles[cluster.members[0]].position;
  cluster.origin.z = static_cast<float>(cluster.origin.z);
  cluster.box = {};

  cluster.least_size = HUGE_VAL;
  cluster.most_size = cluster.speed = cluster.acceleration = cluster.viscosity = 0;
  cluster.impulses.assign(clusters_.site.structures, {});
  Quad here = ground_.coefficients(cluster.origin.plan());
  for (std::size_t lane = 0; lane < cluster_size; ++lane) {
    const Particle& particle = particles[cluster.members[lane]];
    for (std::size_t k = 0; k < carried_count; ++k) columns[k][lane] = particle.values[k];
    if (lane >= cluster.count) columns[volume][lane] = 0;
    const Vec3 at = particle.position - cluster.origin;
    const double size = sizes_.of(particle);
    for (std::size_t axis = 0; axis < 3; ++axis) columns[place + axis][lane] = Numbered::of(at, 0).at[axis];
    columns[half_reach][lane] = static_cast<float>(size * support / 2);
    columns[new_pressure][lane] = particle[pressure];
    if (ground_.varies()) here = ground_.coefficients(particle.position.plan());
    for (std::size_t k = 0; k < here.size(); ++k) columns[coefficients + k][lane] = here[k];
    cluster.box.include(at);
    cluster.least_size = std::min(cluster.least_size, size);
    cluster.most_size = std::max(cluster.most_size, size);
    cluster.speed = std::max(cluster.speed, static_cast<float>(length(particle.vector(velocity))));
    cluster.viscosity =
        std::max({cluster.viscosity, particle[viscosity], clusters_.viscous ? here[mass_flow::friction] : 0});
  }
}

void Solver::find_near() {
  std::vector<Box> boxes;
  boxes.reserve(clusters_.all.size());
  for (const Cluster& cluster : clusters_.all)
    boxes.push_back(
        cluster.box.moved(cluster.origin).grown((cluster.most_size * support + skin * sizes_.spacing) / 2));
  const BoxTree tree(boxes);
  const Site& site = clusters_.site;
  for_each_cluster(awake_, [&](std::size_t index) {
    Cluster& cluster = clusters_.all[index];
    cluster.near.clear();
    cluster.stale = 1;
    for (const Vec3& image : site.images) {
      tree.for_each_overlap(boxes[index].moved(-image), [&](std::uint32_t other) {
        cluster.near.push_back(
            {other, Numbered::of(clusters_.all[other].origin + image - cluster.origin, 0).at});
      });
    }
    cluster.facets.clear();
    site.facet_tree.for_each_overlap(boxes[index].grown(cluster.most_size * support / 2),
                                     [&](std::uint32_t facet) { cluster.facets.push_back(facet); });
  });
}

// The Courant and the viscous limit.
double Solver::wave_limit(const Cluster& cluster) const {
  return step_ /
         (clusters_.sound_speed / cluster.least_size + 4 * cluster.viscosity / square(cluster.least_size));
}

// It suits the coarse particles, and half of it the fine ones.
double Solver::common_step() const {
  double common = HUGE_VAL;
  for (const Cluster& cluster : std::span(clusters_.all).first(awake_))
    common = std::min(common, wave_limit(cluster) * (mixed_ && !cluster.coarse ? 2 : 1));
  return common;
}

int Solver::choose_levels(double common) {
  const std::span awake(clusters_.all.data(), awake_);
  int top = 0;
  for (Cluster& cluster : awake) {
    if (!(cluster.speed < absurd_speed)) return most_level + 1;
    const double limit = std::min({wave_limit(cluster), step_ * 0.3 * cluster.least_size / cluster.speed,
                                   step_ * 0.4 * std::sqrt(cluster.least_size / cluster.acceleration)});
    for (cluster.level = 0; cluster.level <= most_level && common > limit * (1 << cluster.level);)
      ++cluster.level;
    top = std::max(top, cluster.level);
  }
  // Neighbours stay within a factor of four, so that a fast particle meets none that is slow to notice it.
  for (int level = top; level > 2; --level) {
    for (const Cluster& cluster : awake) {
      if (cluster.level != level) continue;
      for (const Cluster::Near& near : cluster.near)
        clusters_.all[near.cluster].level = std::max(clusters_.all[near.cluster].level, level - 2);
    }
  }
  return top;
}

// All clusters drift together, and each renews its velocity only as often as its level asks.
std::uint64_t Solver::take_step(double common, int top) {
  std::uint64_t particle_steps = 0;
  for (int part = 0; part < 1 << top; ++part) {
    due_.clear();
    for (std::uint32_t index = 0; index < awake_; ++index) {
      if (part % (1 << (top - clusters_.all[index].level)) != 0) continue;
      due_.push_back(index);
      particle_steps += clusters_.all[index].count;
    }
    for_each_cluster(due_.size(), [&](std::size_t k) { deform(clusters_, due_[k]); });
    for_each_cluster(due_.size(), [&](std::size_t k) {
      accelerate(clusters_, due_[k], common / (1 << clusters_.all[due_[k]].level));
    });
    for_each_cluster(awake_, [&](std::size_t index) { drift(clusters_, index, common / (1 << top)); });
  }
  return particle_steps;
}

void Solver::hand_back(std::vector<Particle>& particles, Round& round) const {
  for_each_cluster(awake_, [&](std::size_t index) {
    const Cluster& cluster = clusters_.all[index];
    const auto& columns = clusters_.columns[index].of;
    for (std::size_t lane = 0; lane < cluster.count; ++lane) {
      Particle& particle = particles[cluster.members[lane]];
      for (std::size_t k = 0; k < carried_count; ++k) particle.values[k] = columns[k][lane];
      particle.position =
          cluster.origin + Vec3{columns[place][lane], columns[place + 1][lane], columns[place + 2][lane]};
    }
  });
  round.impulses.resize(clusters_.site.structures);
  for (const Cluster& cluster : std::span(clusters_.all).first(awake_)) {
    for (std::size_t k = 0; k < round.impulses.size(); ++k) round.impulses[k] += cluster.impulses[k];
  }
  round.stable = std::ranges::all_of(particles, [](const Particle& particle) {
    return length(particle.vector(velocity)) < absurd_speed &&
           std::isfinite(dot(particle.position, particle.position) + particle[squeeze]);
  });
}

}  // namespace colluvia::mud
