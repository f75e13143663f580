#pragma once

#include "core/histogram.hpp"
#include "process/rockfall/logbook.hpp"
#include "process/rockfall/release.hpp"

namespace colluvia::rockfall {

/// What all blocks so far did in each cell. Only tiles that a block has reached take memory. Sums are
/// integers, so the maps do not depend on which thread followed which block.
class Maps {
 public:
  struct Tally {
    std::uint64_t energy = 0;  ///< this and the losses are sums, in quanta
    std::uint64_t loss_ground = 0;
    std::uint64_t loss_friction = 0;
    std::uint32_t passages = 0;
    std::uint32_t deposits = 0;
    std::uint32_t released = 0;     ///< by the outlets that reach the cell
    std::uint32_t last_outlet = 0;  ///< plus one
    float peak_energy = 0;
    float peak_speed = 0;
    float peak_height = 0;
    float peak_altitude = -std::numeric_limits<float>::infinity();
  };
  enum class Quantity : std::uint8_t { energy, height };

  Maps(const MapFrame& frame, const Release& release);

  /// Adds a round of blocks. Rounds must come in the order of their ids.
  void add(std::span<const Logbook> logbooks);

  /// Adds the maps of the blocks that come next. If those begin within an outlet, they must end within it
  /// too.
  void merge(Maps& later);

  /// Nodata where no block came.
  [[nodiscard]] Grid<float> layer(const std::function<double(const Tally&)>& value) const;
  /// In J or m. Needs `pack` after the last `add`.
  [[nodiscard]] Grid<float> percentile(Quantity quantity, double share) const;
  void pack();

  void for_each_reached(const std::function<void(const Tally&)>& visit) const;
  [[nodiscard]] double joules(std::uint64_t quanta) const { return static_cast<double>(quanta) * quantum_; }
  void transfer(Archive& archive);

  /// About what a reached cell takes, with its histograms.
  static constexpr double bytes_per_cell = sizeof(Tally) + 60;

 private:
  struct Tile {
    std::array<Tally, Tiling::cells> cells;
    TileHistograms energies;
    TileHistograms heights;
  };
  struct Visit {
    std::uint32_t outlet;
    std::span<const Passage> passages;
  };

  void coarsen();
  void add_to(Tile& tile, std::span<Visit> visits) const;
  [[nodiscard]] Grid<float> paint(
      const std::function<void(const Tile&, std::span<float, Tiling::cells>)>& fill) const;

  const MapFrame& frame_;
  const Release& release_;
  Tiling tiling_;
  double quantum_;
  Bins energy_bins_;
  Bins height_bins_;
  std::uint32_t tiles_reached_ = 0;
  std::vector<std::unique_ptr<Tile>> tiles_;
  std::vector<std::uint32_t> visit_counts_;  ///< per tile; all zero between rounds
  std::vector<Visit> visits_;
};

}  // namespace colluvia::rockfall
