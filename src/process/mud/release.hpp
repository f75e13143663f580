#pragma once

#include <map>

#include "process/mud/particle.hpp"
#include "process/mud/site.hpp"
#include "process/shared/source.hpp"

namespace colluvia::mud {

/// Turns what the sources release at one moment into columns of particles that fill it evenly.
class Release {
 public:
  Release(const Site& site, Sizes sizes, bool adaptive);

  /// A spot's volume comes to lie on the ground.
  void lay(std::size_t source, const Source::Spot& spot, Vec2 flow);
  /// A spot's volume has been cut out of the ground, and comes to lie in the hole.
  void note_cut(std::size_t source, const Source::Spot& spot, Vec2 flow);

  /// The vertical thickness of the mud that is there already.
  using Depth = std::function<double(Vec2)>;
  /// Adds the particles. Returns the volume of each source that would have been inside a structure.
  std::map<std::size_t, double> place(const Depth& depth, std::vector<Particle>& particles);

 private:
  struct Pile {
    double volume = 0;
    Vec2 centre;
    Vec2 flow;
    std::size_t source = 0;
    void add(const Pile& other);
  };
  /// By row and column.
  using Piles = std::map<std::pair<int, int>, Pile>;

  [[nodiscard]] Vec2 centre_of(Cell cell) const {
    return {(cell.column + 0.5) * pitch_.x, (cell.row + 0.5) * pitch_.y};
  }
  void fill_holes();
  /// Removes the piles that are stacked as coarse particles.
  void stack_coarse(const std::function<void(const Pile&, double, int)>& stack);

  const Site& site_;
  Sizes sizes_;
  bool adaptive_;
  Cell columns_;  ///< how many tile the map
  Vec2 pitch_;
  Piles piles_;
  Piles holes_;
};

}  // namespace colluvia::mud
