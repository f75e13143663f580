#pragma once

// A scenario's ground and sources, in the form that the kernels read.

#include "process/lava/device/layout.hpp"
#include "process/lava/solver.hpp"
#include "process/shared/source.hpp"

namespace colluvia::lava::device {

Moment moment_of(double time);

/// The kernels' source.
std::string program();

/// The particles that the sources have still to release, in the order in which they come due, and whose each
/// is.
struct Queue {
  std::vector<Waiting> particles;
  std::vector<std::uint32_t> sources;

  Queue() = default;
  Queue(std::vector<Source> all, const Lattice& lattice);
};

struct Tables {
  Tables(const Sheet& sheet, const Bed& bed, const std::vector<Source>& sources,
         const std::vector<std::vector<Solver::Inflow>>& shares);

  std::vector<int> indices;  ///< the planes up to `entered`
  std::vector<Entry> entries;
  std::vector<Vent> vents;
  std::vector<Rate> rates;
  std::vector<std::uint8_t> terrain;

 private:
  void add_lists(std::span<int> firsts, const std::map<std::int32_t, std::vector<Entry>>& lists);
};

}  // namespace colluvia::lava::device
