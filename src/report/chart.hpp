#pragma once

#include "model/results.hpp"

namespace colluvia {

/// A figure with the chart as inline SVG.
std::string chart_figure(const Chart& chart);

std::string rose_figure(const Rose& rose);

}  // namespace colluvia
