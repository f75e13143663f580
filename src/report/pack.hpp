#pragma once

// The viewer's three kinds of packet. web/types.js describes their headers.

#include "report/viewport.hpp"

namespace colluvia {

/// `reached` is on the viewport's grid, and has a value where the camera should look. It may be empty.
std::string pack_stage(const Stage& stage, const Viewport& viewport, const Results& results,
                       const Grid<float>& reached = {});

/// A result layer, to drape on the terrain.
std::string pack_layer(LayerInfo info, const Grid<float>& values, const Viewport& viewport);

/// `top` ends the scale of the tints, unless the stage has a range for them.
std::string pack_scene(const Scene& scene, const Stage& stage, double top);
/// What all but a few of its tints stay under.
double top_tint(const Scene& scene, const Stage& stage);

}  // namespace colluvia
