#pragma once

// VTK's XML formats, for ParaView.

#include "model/simulation.hpp"

namespace colluvia {

/// A .vtp file of the frame's particles, in map coordinates.
std::string vtk_particles(const Frame& frame, const MapFrame& map);

/// The same of a surface.
std::string vtk_surface(const Mesh& mesh, const MapFrame& map);

/// A .pvd file that plays these files, each at its time.
std::string vtk_collection(const std::vector<std::pair<double, std::string>>& files);

}  // namespace colluvia
