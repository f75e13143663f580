#pragma once

#include "core/mesh.hpp"

namespace colluvia {

/// A binary PLY file, for Blender. Its readers keep floats, so the coordinates stay local.
std::string ply_surface(const Mesh& mesh);

}  // namespace colluvia
