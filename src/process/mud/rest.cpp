#include "process/mud/rest.hpp"

#include <unordered_map>

#include "particles/box_tree.hpp"

namespace colluvia::mud {

void note_calm(Particle& particle, Vec3 moved, double dt, Sizes sizes, const Quad& ground, bool viscous) {
  const Vec3 way = moved + Vec3{particle.wander[0], particle.wander[1], particle.wander[2]};
  const bool stayed = length(way) < 0.03 * sizes.spacing;
  particle.wander = stayed ? Numbered::of(way, 0).at : std::array<float, 3>{};
  particle.waited = stayed ? particle.waited + static_cast<float>(dt) : 0;
  const float friction = ground[mass_flow::friction];
  const float strength = ground[mass_flow::strength];
  // In 1.5 viscosity / yield stress, a stress 2 % over the yield stress shears it by those 3 %.
  particle.calm = (strength > 0 || (!viscous && friction > 0)) &&
                  particle.waited > 10 * std::sqrt(sizes.spacing / gravity) &&
                  (!viscous || particle.waited * strength > 1.5 * friction);
}

bool share_out_rest(std::vector<Particle>& particles, const Terrain& terrain, double margin) {
  if (std::ranges::none_of(particles, &Particle::calm)) {
    for (Particle& particle : particles) particle.rest = Rest::awake;
    return !particles.empty();
  }
  // Whole columns wake, on a grid in plan of which two squares span the margin.
  const Vec2 size = terrain.frame().size();
  const auto squares = [&](double extent) {
    return static_cast<std::int64_t>(std::max(1.0, 2 * extent / margin));
  };
  const std::int64_t columns = squares(size.x);
  const std::int64_t rows = squares(size.y);
  const auto key_of = [&](const Particle& particle) {
    return static_cast<std::int64_t>(particle.position.y / size.y * static_cast<double>(rows)) * columns +
           static_cast<std::int64_t>(particle.position.x / size.x * static_cast<double>(columns));
  };
  std::unordered_map<std::int64_t, Rest> states;
  for (const Particle& particle : particles) {
    if (!particle.calm) states[key_of(particle)] = Rest::awake;
  }
  for (const Rest around : {Rest::awake, Rest::border}) {
    for (const auto& entry : std::unordered_map(states)) {
      for (std::int64_t k = 0; k < 25; ++k) {
        const std::int64_t column = entry.first % columns + k % 5 - 2;
        const std::int64_t row = entry.first / columns + k / 5 - 2;
        if (terrain.edges() == Edges::periodic || (column >= 0 && column < columns && row >= 0 && row < rows))
          states.try_emplace((row + 2 * rows) % rows * columns + (column + 2 * columns) % columns, around);
      }
    }
  }
  for (Particle& particle : particles) {
    const auto state = states.find(key_of(particle));
    particle.rest = state == states.end() ? Rest::asleep : state->second;
    if (particle.rest != Rest::awake) particle.set(velocity, {});
  }
  return !states.empty();
}

}  // namespace colluvia::mud
