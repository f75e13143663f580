#pragma once

#include <optional>

#include "core/error.hpp"
#include "io/files.hpp"
#include "model/results.hpp"

namespace colluvia {

struct CompareOptions {
  std::optional<Vec2> origin;       ///< in map coordinates; by default the centre of the run's sources
  std::optional<double> threshold;  ///< a cell counts as reached above this; by default the process's own
};

/// Scores a result folder against observed stop points, or against an outline as polygons or a raster.
std::vector<Figure> compare(const Path& result, const Path& observed, const CompareOptions& options,
                            Warnings& warnings);

}  // namespace colluvia
