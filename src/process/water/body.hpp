#pragma once

#include "process/water/section.hpp"

namespace colluvia::water {

/// A rigid body. Lengths are in cells and speeds in m/s, so a spin is in m/s for each cell. A cell of water
/// has the mass 1.
struct Body {
  /// Along x and z, and around the centre.
  using Motion = std::array<double, 3>;

  struct State {
    Vec2 centre;
    double angle = 0;
    Motion motion{};
    Motion pushed{};  ///< the water's share of its acceleration, in the last step
  } state;

  std::vector<Vec2> corners;  ///< around the centre; none for a disc
  std::vector<Vec2> outline;  ///< points on it, about a cell apart, at which it can touch
  double radius = 0;          ///< of the circle around it
  Motion lightness{};         ///< 1 over its mass, twice, and over its moment of inertia
  double friction = 0;

  /// From its outline; negative inside.
  [[nodiscard]] double distance(Vec2 place) const;
  [[nodiscard]] Vec2 normal(Vec2 place) const;
  [[nodiscard]] Vec2 velocity_at(Vec2 place) const {
    return Vec2{state.motion[0], state.motion[1]} +
           Vec2{state.centre.y - place.y, place.x - state.centre.x} * state.motion[2];
  }
  [[nodiscard]] double top_speed() const {
    return std::hypot(state.motion[0], state.motion[1]) +
           (corners.empty() ? 0 : std::abs(state.motion[2]) * radius);
  }
  [[nodiscard]] bool near(Vec2 place, double margin) const {
    return dot(place - state.centre, place - state.centre) < square(radius + margin);
  }

  /// Calls `visit(cell)` for the cells of the section within a margin of the circle around it.
  template <class Visit>
  void for_each_cell(const Section& section, int margin, Visit visit) const {
    const auto first = [&](double centre) { return std::max(0, static_cast<int>(centre - radius) - margin); };
    for (int row = first(state.centre.y); row < section.rows && row < state.centre.y + radius + margin;
         ++row) {
      for (int column = first(state.centre.x);
           column < section.columns && column < state.centre.x + radius + margin; ++column)
        visit(Cell{column, row});
    }
  }
};

/// Refuses a body that is in the bed, beyond the section or in another.
std::vector<Body> make_bodies(const Section& section, const Settings& settings, Warnings& warnings);

/// Changes the motions so that no body goes into the bed, a wall or another body in a step of
/// `cells_per_speed`.
void meet_solids(std::vector<Body>& bodies, const Section& section, double cells_per_speed);

}  // namespace colluvia::water
