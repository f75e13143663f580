#pragma once

#include "core/error.hpp"
#include "core/mesh.hpp"
#include "io/files.hpp"

namespace colluvia {

/// Reads a scanned solid: STL in text or binary, OBJ, or a table of x, y, z. Points alone become their convex
/// hull. Throws InputError for a mesh that is damaged, not closed or without a volume, and for a `block` that
/// is hollow or thin.
Mesh read_mesh(const Path& path, bool block = true);

}  // namespace colluvia
