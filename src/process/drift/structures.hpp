#pragma once

#include "process/shared/barrier.hpp"
#include "process/shared/wind/bed.hpp"

namespace colluvia::drift {

struct FenceSettings : BarrierLine {
  double porosity = 0.5;

  void declare(Parameters& p);
};

struct BuildingSettings {
  std::string name;
  Geometry area;
  Geometry box;
  double height = 0;

  void declare(Parameters& p);
};

/// What the buildings add to the terrain; empty if there are none.
Grid<float> building_heights(const Terrain& terrain, const std::vector<BuildingSettings>& buildings,
                             Warnings& warnings);

class Fences {
 public:
  Fences(const Terrain& terrain, const std::vector<FenceSettings>& fences);

  /// Their wakes in the wind that the bed faces; null if there are no fences.
  const wind::Shelter* wakes(const wind::Bed& bed);
  /// The drift behind the middle of each, along the wind `toward`.
  [[nodiscard]] Table drifts(const Grid<float>& change, Vec2 toward) const;

 private:
  /// A straight stretch.
  struct Run {
    Vec2 from;
    Vec2 to;
    std::array<double, 2> heights;
    std::array<double, 2>
        to_ends;  ///< the way from each of its ends to where the wind can pass around the fence
    std::size_t fence;
  };
  void add_wake(const Run& run, const wind::Bed& bed, Vec2 toward);
  /// The cell on the map that a cell beyond it stands for, if any.
  [[nodiscard]] std::optional<Cell> on_map(Cell cell) const;

  const Terrain& terrain_;
  const std::vector<FenceSettings>& fences_;
  std::vector<Run> runs_;
  wind::Shelter shelter_;
  std::pair<Vec2, bool> faced_;
};

}  // namespace colluvia::drift
