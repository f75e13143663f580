#pragma once

#include "process/water/settings.hpp"

namespace colluvia::water {

/// Particles start on a lattice of so many along a cell's side.
inline constexpr int per_side = 3;

/// The grid and its bed. Places are in cells from the lower left corner, unless they are said to be in
/// metres.
///
/// Every field has one value for each cell, and a margin. A face has the index of the cell to its right, or
/// above it.
class Section {
 public:
  /// Fills in the settings' defaults. `terrain` may be null.
  Section(Settings& settings, const Terrain* terrain);

  [[nodiscard]] int index(int column, int row) const { return (row + 1) * stride + column + 1; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(rows + 3) * stride; }
  [[nodiscard]] Vec2 to_cells(Vec2 metres) const { return Vec2{metres.x, metres.y - floor} / cell; }
  [[nodiscard]] Vec2 to_metres(Vec2 place) const { return {place.x * cell, place.y * cell + floor}; }
  /// In the terrain's local metres.
  [[nodiscard]] Vec3 on_terrain(Vec2 place) const;
  [[nodiscard]] std::string describe_extent() const;

  [[nodiscard]] double bed_at(double x) const;
  [[nodiscard]] Vec2 bed_normal(double x) const;

  int columns = 0;
  int rows = 0;
  int stride = 0;
  double cell = 0;
  double floor = 0;  ///< the elevation of the grid's lower edge
  Polyline line;     ///< empty for a box
  /// The bed's height at each side of a column.
  std::vector<float> bed;
  /// The share of each upright face, and of each level one, that the bed and the walls leave open.
  std::array<std::vector<float>, 2> open;

  /// A cell counts the water around it with weights that fall to 0 at the next cells' centres. These are the
  /// weights of the five rows of the lattice, from below, as far as they are open.
  using Room = std::array<float, 5>;
  static constexpr Room whole_room{1 / 9.F, 2 / 9.F, 3 / 9.F, 2 / 9.F, 1 / 9.F};
  std::vector<Room> rooms;
  std::vector<float> room;  ///< their sum

 private:
  [[nodiscard]] Vec2 along_line(double way) const;
  void measure_faces();
  void measure_rooms();
};

/// The share of a straight piece that is below 0, from the values at its ends.
inline double share_below(double first, double second) {
  if ((first < 0) == (second < 0)) return first < 0 ? 1 : 0;
  return -std::min(first, second) / std::abs(first - second);
}

/// A face that is less open than this is closed: the speed through it would be wild.
inline constexpr float least_opening = 0.05F;

}  // namespace colluvia::water
