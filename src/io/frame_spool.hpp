#pragma once

// A NetCDF file cannot be cut back to a checkpoint, so a run appends its frames to a plain file and converts
// that at its end.

#include "io/files.hpp"
#include "model/simulation.hpp"

namespace colluvia {

/// The bytes to append for the frame's layers.
std::string spooled(const Frame& frame);

void write_frames(const Path& netcdf, const Path& spool, const MapFrame& map);

}  // namespace colluvia
