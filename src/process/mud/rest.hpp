#pragma once

#include "process/mud/particle.hpp"
#include "process/shared/mass_flow/ground.hpp"

namespace colluvia::mud {

/// A particle is calm once it has stayed within 3 % of the spacing for as long as it would take to move off.
/// `moved` is its way in the last `dt`. Mud without strength or friction is never calm.
void note_calm(Particle& particle, Vec3 moved, double dt, Sizes sizes, const Quad& ground, bool viscous);

/// Wakes the particles that a restless one may come to feel within `margin`, and puts the others to sleep.
/// Returns whether any is awake.
bool share_out_rest(std::vector<Particle>& particles, const Terrain& terrain, double margin);

}  // namespace colluvia::mud
