#include "process/water/hand.hpp"

namespace colluvia::water {

void Hand::hold(Vec2 place, const std::vector<Body>& bodies) {
  pointer_ = place;
  if (std::exchange(holding_, true)) return;
  body_ = 0;
  while (body_ < bodies.size() && bodies[body_].distance(place) > 1) ++body_;
  place_ = body_ < bodies.size() ? place - bodies[body_].state.centre : place;
}

void Hand::act(const Section& section, double dt, std::vector<Body>& bodies,
               std::vector<Particle>& particles) {
  if (!holding_) return;
  // It follows within about the time of a fall through a twentieth of the section, and no faster than a wave
  // that fills it.
  const double height = section.rows * section.cell;
  const double lag = std::max(2 * dt, std::sqrt(0.1 * height / gravity));
  const double grip = std::min(1.0, 8 * dt / lag);
  const auto pace_from = [&](Vec2 place) {
    const Vec2 wanted = (pointer_ - place) * (section.cell / lag);
    return wanted / std::max(1.0, length(wanted) / std::sqrt(gravity * height));
  };
  if (body_ < bodies.size()) {
    Body::State& body = bodies[body_].state;
    const Vec2 pace = pace_from(body.centre + place_);
    body.motion = {std::lerp(body.motion[0], pace.x, grip), std::lerp(body.motion[1], pace.y, grip),
                   body.motion[2] * (1 - grip)};
    return;
  }
  const Vec2 pace = pace_from(place_);
  place_ = place_ + pace * (dt / section.cell);
  const double reach = std::max(3.0, 0.1 * std::min(section.rows, section.columns));
  for (Particle& particle : particles) {
    const Vec2 apart = particle.place() - place_;
    const double share = grip * (1 - dot(apart, apart) / square(reach));
    if (share <= 0) continue;
    particle.u = static_cast<float>(std::lerp(particle.u, pace.x, share));
    particle.w = static_cast<float>(std::lerp(particle.w, pace.y, share));
  }
}

}  // namespace colluvia::water
