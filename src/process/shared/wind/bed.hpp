#pragma once

#include "process/shared/wind/snowpack.hpp"
#include "terrain/terrain.hpp"

namespace colluvia::wind {

/// Something that slows the wind, until the cover has buried it.
struct Shelter {
  Plane<float> deficit;  ///< the share of the speed that it takes
  Plane<float> top;      ///< the cover's thickness that buries it, m
  Plane<float> height;   ///< how far below that it has its full effect
};

/// An erodible cover on hard ground. The cover is a whole number of quanta, so that moving it loses nothing.
class Bed {
 public:
  /// `heights` has no NaN. `deepest` is a thickness that the cover will stay far below.
  Bed(const Terrain& terrain, const Grid<float>& heights, double deepest);

  /// Turns the lines across this direction.
  void face(Vec2 toward);
  [[nodiscard]] bool periodic() const { return edges == Edges::periodic; }
  [[nodiscard]] double cells() const { return 1.0 * cover.lines() * cover.width(); }

  template <class Field>
  [[nodiscard]] auto& at(Field& plane, Cell place) const {
    return transposed ? plane[place.column][place.row] : plane[place.row][place.column];
  }
  /// From map directions to those of `Heading::toward`, and back.
  [[nodiscard]] Vec2 turned(Vec2 way) const { return transposed ? Vec2{way.y, way.x} : way; }
  template <class T = float>
  [[nodiscard]] Plane<T> plane() const {
    return {cover.lines(), cover.width()};
  }

  /// Brings `surface` up to date with the cover.
  void raise_surface(int line);
  void raise_surface();
  void add_snow(double thickness);
  /// Counts what lies on nodata as gone from the map.
  void empty_holes();

  /// In m, and NaN on nodata. What is in the air counts with the cover.
  [[nodiscard]] Grid<float> thickness() const;
  /// In m3.
  [[nodiscard]] double volume() const { return to_volume(static_cast<double>(lying() + flying())); }
  [[nodiscard]] double to_volume(double quanta) const { return quanta * quantum * cell * cell; }

  void transfer(Archive& archive);

  double cell;
  double quantum;  ///< m
  Edges edges;
  bool transposed = false;  ///< whether the lines are columns
  Heading heading;

  Plane<float> ground;
  Plane<std::int32_t> cover;
  Plane<float> surface;  ///< their sum, extended beyond the edges
  Snowpack snowpack;
  Shelter plants;

  /// What has crossed a periodic edge and has yet to come in again, along the first line.
  std::vector<std::int64_t> airborne;
  double added = 0;  ///< quanta
  double left = 0;
  double loose_share = 0;  ///< of the cells, in the last step

 private:
  [[nodiscard]] std::int64_t lying() const;
  [[nodiscard]] std::int64_t flying() const;
  void transpose_fixed();

  std::vector<Cell> holes_;
  double unfallen_ = 0;  ///< snow of less than a quantum
};

}  // namespace colluvia::wind
