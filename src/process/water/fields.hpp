#pragma once

#include "process/water/particles.hpp"

namespace colluvia::water {

/// The rectangle around the particles.
struct Window {
  Cell low;
  Cell end;
};

/// The water on the staggered grid. The arrays of two are for the upright faces and the level ones.
///
/// Particles meet it through nodes half a cell apart. The weights of a centre and of both kinds of face are
/// sums of those nodes' weights, so a particle has to touch only four places.
class Fields {
 public:
  Fields(const Section& grid, const std::vector<Body>& rigid);

  /// Sets all down to `wet`, and the `velocity` that the particles have.
  void take(const std::vector<Particle>& particles);
  /// Gives the particles the `change`, and moves them with `velocity` for `cells_per_speed`, and by `shift`.
  void give(std::vector<Particle>& particles, double cells_per_speed);

  /// Calls `visit(index, cell)` for the cells within a few of any particle. Nothing is done with the others.
  template <class Visit>
  void for_each_cell(Visit visit) const {
    for (const auto [row, first, end] : runs_) {
      for (int column = first, k = section.index(column, row); column < end; ++column, ++k)
        visit(k, Cell{column, row});
    }
  }
  /// To the cell on the other side of a face.
  [[nodiscard]] int step(std::size_t axis) const { return axis == 0 ? 1 : section.stride; }
  /// How far the surface is from a wet cell's centre, toward a dry neighbour's. It is exact for a level
  /// surface.
  [[nodiscard]] float surface_between(int inside, int outside) const {
    return std::clamp(fill[inside] + fill[outside] - 0.5F, 0.01F, 1.1F);
  }
  /// Whether the surface is too far to thin the cell's water.
  [[nodiscard]] bool deep(int k) const;

  const Section& section;
  const std::vector<Body>& bodies;
  Window window;
  std::array<std::vector<float>, 2> open;       ///< beside the bodies too
  std::array<std::vector<float>, 2> lightness;  ///< 1 over the density; 0 where there is no particle
  std::vector<float> room;                      ///< beside the bodies and the lid too
  std::vector<float> held;                      ///< the particles' volume in that room
  std::vector<float> fill;  ///< what a cell would hold if the water went on into the solids
  std::vector<std::uint8_t> wet;
  std::array<std::vector<float>, 2> velocity;
  std::array<std::vector<float>, 2> change;
  std::array<std::vector<float>, 2> shift;  ///< in cells

  /// For each body, the cells whose faces it covers in part, with the flow out of them for each unit of its
  /// motion.
  using Levers = std::vector<std::pair<Cell, Body::Motion>>;
  std::vector<Levers> levers;
  std::vector<std::uint8_t> may_part;  ///< the water can leave the solid here, and does not suck on it

 private:
  struct Run {
    int row;
    int first;
    int end;
  };

  [[nodiscard]] int node(int across, int up) const { return (up + 1) * node_stride_ + across + 1; }
  void place_bodies();
  void find_surface();
  void find_runs(const std::vector<Particle>& particles);
  void spread_to_nodes(Run run, float cells_per_speed);
  void move(std::span<Particle> particles) const;
  void keep_out(Particle& particle) const;

  int node_stride_;
  std::vector<Four> nodes_;

  std::vector<std::uint8_t> was_wet_;
  std::vector<Run> runs_;
  std::vector<float> clear_;  ///< above which a particle in each column is off the bed
};

}  // namespace colluvia::water
