#pragma once

#include "core/mesh.hpp"
#include "process/mud/particle.hpp"

namespace colluvia::mud {

/// The closed surface on which the particles' summed kernels are half, smoothed as if by surface tension.
Mesh smooth_surface(const std::vector<Particle>& particles, Sizes sizes);

}  // namespace colluvia::mud
