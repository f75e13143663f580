#pragma once

#include <list>

#include "core/threads.hpp"
#include "particles/cell_list.hpp"

namespace colluvia {

/// Four values of one node side by side, so that one load fetches them all.
using Quad = std::array<float, 4>;

/// A layer of material on the map: particles that carry its volume, and the lattice on which their kernels
/// are summed. Only the strips that hold material, the wet ones, are worked on.
class Sheet {
 public:
  /// A particle that needs a closer look after its move, and where it was.
  struct Move {
    std::uint32_t row;
    Place from;
  };
  /// How the map's edge met a particle.
  struct Border {
    bool left = false;
    std::array<bool, 2> wall{};
  };

  /// The first `summed` of the `carried` columns are averaged on the lattice; at most three.
  Sheet(const Terrain& ground, double spacing, std::size_t carried, std::size_t summed);

  void add(Vec2 point, double volume, const Swarm::Carried& values);
  /// Removes every particle, and counts none as lost: for a sheet that mirrors particles which live
  /// elsewhere.
  void clear();
  void count_as_left(double volume) { left_volume_ += volume; }
  /// Says that no particle has moved further than so many cells along an axis since the last call.
  void note_movement(double cells) { drift_ += cells; }
  /// Applies the map's edges to a particle that has moved. One that has left the map is removed and counted.
  Border keep_on_map(const Move& move);
  [[nodiscard]] double left_volume() const { return left_volume_; }

  /// Whether `sum` would sort the particles first.
  [[nodiscard]] bool needs_sort() const;
  void sort_into_cells();
  [[nodiscard]] const CellList& cells() const { return cells_; }
  /// Sums the kernels into `thickness` and `totals`, and finds the wet strips. `prepare` is called once for
  /// each strip, before it is first wet.
  void sum(const std::function<void(std::int32_t)>& prepare);

  /// A new field, which is zero wherever the sheet is dry.
  Nodes<float>& wet_field() { return wet_fields_.emplace_back(lattice.size()); }
  [[nodiscard]] const std::vector<std::int32_t>& wet() const { return wet_; }
  /// Of a field of thicknesses.
  [[nodiscard]] double volume_of(const Nodes<float>& field) const;
  /// Counts a node's strip as visited, for a process that leaves something there.
  void visit(std::int32_t node);
  /// Makes these the strips that have been visited. They must include all so far.
  void set_visited(std::vector<std::int32_t> strips);
  /// The strips that have ever been wet.
  [[nodiscard]] const std::vector<std::int32_t>& visited() const { return visited_; }

  /// Threads share out pieces of a fixed size, so that their number changes no result.
  static constexpr std::size_t strips_per_piece = 96;
  static constexpr std::size_t rows_per_piece = 2048;
  [[nodiscard]] bool in_parallel() const { return swarm.rows() >= parallel_from; }
  /// Calls `work(begin, end, moves)` for pieces of the swarm. Returns the moves that it noted, in order.
  const std::vector<Move>& for_each_piece(
      const std::function<void(std::size_t, std::size_t, std::vector<Move>&)>& work);

  /// Call `sum` after restoring.
  void transfer(Archive& archive);
  /// Saves or restores a field that lasts from step to step, after the sheet itself.
  void transfer(Archive& archive, Nodes<float>& field) const;

  const Terrain& terrain;
  const Lattice lattice;
  Swarm swarm;
  /// Fewer particles than this are not worth waking a second thread for.
  std::size_t parallel_from = 30'000;

 private:
  void fold_ghosts();
  void find_wet(const std::function<void(std::int32_t)>& prepare);
  void watch_edges(std::int32_t strip);

  enum Mark : std::uint8_t { ever_wet = 1, prepared = 2 };

  std::list<Nodes<float>> wet_fields_;
  CellList cells_;
  Nodes<Quad> sums_;
  Nodes<std::uint8_t> marks_;  ///< by strip
  std::vector<std::int32_t> wet_;
  std::vector<std::int32_t> was_wet_;
  std::vector<std::int32_t> visited_;
  std::vector<std::uint8_t> holds_;
  std::vector<std::vector<Move>> noted_;
  std::vector<Move> moves_;
  double drift_ = 0;
  double left_volume_ = 0;

 public:
  /// Volume over map area, in m.
  Nodes<float>& thickness;
  /// Thickness times the mean of each summed column.
  std::vector<Nodes<float>*> totals;
  /// 1 at a node of its own, 0 at a ghost.
  Nodes<float> own;
  /// Not 0 where a particle's move needs a closer look: near an edge, or wherever a process sets it.
  Nodes<std::int32_t> watched;
};

// The SIMD kernels, in transfer.cpp.

/// Adds volume times (1, and each of the first `summed` carried values) to the nodes around these particles.
void spread(const Swarm& swarm, std::size_t begin, std::size_t end, std::size_t summed, int stride,
            Nodes<Quad>& sums);
/// Moves a strip's sums to the sheet's fields, unless it holds nothing. Returns whether it holds any.
bool collect(Sheet& sheet, std::int32_t strip, Nodes<Quad>& sums);

}  // namespace colluvia
