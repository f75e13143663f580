#pragma once

#include <unordered_map>

#include "particles/sheet.hpp"
#include "process/shared/barrier.hpp"

namespace colluvia {

/// The ground as a sheet's lattice sees it: the terrain averaged over each cell, raised along the barriers.
class Bed {
 public:
  /// Nodes within `half_width` cells of a barrier's line are raised to its crest.
  Bed(Sheet& sheet, std::vector<BarrierLine>& barriers, double half_width);

  /// Fills in `slope` for a strip, and has the sheet watch the cells near barriers.
  void prepare(std::int32_t strip);
  /// Adds a particle's volume to each barrier whose line it has just crossed. Returns whether it is near one.
  bool count_crossings(const Sheet::Move& move);

  /// For a process that counts the crossings itself: the panels that a particle can cross from each node in a
  /// step.
  [[nodiscard]] const std::unordered_map<std::int32_t, std::vector<std::uint32_t>>& panels_near() const {
    return panels_near_;
  }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
  void count_as_passed(std::size_t barrier, double volume) { passed_[barrier] += volume; }

  /// The net volume that has crossed a barrier's line.
  [[nodiscard]] double passed(std::size_t barrier) const { return std::abs(passed_[barrier]); }
  /// How far a barrier raises the ground at a node.
  [[nodiscard]] double lift(std::int32_t node) const;
  void transfer(Archive& archive) { archive(passed_); }

  /// dz/dx on the east faces and dz/dy on the north faces.
  std::array<Nodes<float>, 2> slope;
  /// The same at the nodes.
  std::array<Nodes<float>, 2> central_slope;

 private:
  void raise_along(std::uint32_t index, const BarrierLine& barrier, double half_width);
  /// NaN off the terrain.
  [[nodiscard]] double elevation(std::int32_t node) const;

  Sheet& sheet_;
  std::vector<Panel> panels_;
  std::unordered_map<std::int32_t, double> lifts_;
  std::unordered_map<std::int32_t, std::vector<std::uint32_t>> panels_near_;
  std::vector<double> passed_;
};

}  // namespace colluvia
