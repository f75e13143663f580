#include "process/rockfall/maps.hpp"

#include "core/threads.hpp"

namespace colluvia::rockfall {
namespace {

static_assert(Tiling::cells == TileHistograms::cells);

/// The histograms are most of a large run's memory, so the more cells it reaches, the fewer bins an octave
/// gets.
unsigned bits_per_octave(double cells) {
  constexpr std::array limits{3e6, 7e6, 14e6};
  return 1 +
         static_cast<unsigned>(std::ranges::count_if(limits, [&](double limit) { return cells <= limit; }));
}

void add_tally(Maps::Tally& tally, const Maps::Tally& later) {
  tally.energy += later.energy;
  tally.loss_ground += later.loss_ground;
  tally.loss_friction += later.loss_friction;
  tally.passages += later.passages;
  tally.deposits += later.deposits;
  if (std::exchange(tally.last_outlet, later.last_outlet) != later.last_outlet)
    tally.released += later.released;
  tally.peak_energy = std::max(tally.peak_energy, later.peak_energy);
  tally.peak_speed = std::max(tally.peak_speed, later.peak_speed);
  tally.peak_height = std::max(tally.peak_height, later.peak_height);
  tally.peak_altitude = std::max(tally.peak_altitude, later.peak_altitude);
}

}  // namespace

// Both scales follow the typical block: sums count in about 1e-4 J/kg, and the 32 octaves of the energy's
// bins start near 1e-3 J/kg.
Maps::Maps(const MapFrame& frame, const Release& release)
    : frame_(frame),
      release_(release),
      tiling_(frame),
      quantum_(std::ldexp(1.0, std::ilogb(release.typical().mass) - 14)),
      energy_bins_{std::ilogb(release.typical().mass) - 12},
      height_bins_{-10},
      tiles_(tiling_.tiles()),
      visit_counts_(tiling_.tiles()) {}

void Maps::add(std::span<const Logbook> logbooks) {
  // A counting sort of the stretches by tile, after which each tile is one thread's alone.
  std::vector<std::uint32_t> reached;
  for (const Logbook& logbook : logbooks) {
    for (const Logbook::Stretch& stretch : logbook.stretches) {
      if (visit_counts_[stretch.tile]++ == 0) reached.push_back(stretch.tile);
    }
  }
  for (const std::uint32_t tile : reached) tiles_reached_ += tiles_[tile] ? 0 : 1;
  while (energy_bins_.bits_per_octave > bits_per_octave(1.0 * tiles_reached_ * Tiling::cells)) coarsen();
  std::vector<std::uint32_t> starts{0};
  for (const std::uint32_t tile : reached)
    starts.push_back(starts.back() + std::exchange(visit_counts_[tile], starts.back()));
  visits_.resize(starts.back());
  for (const Logbook& logbook : logbooks) {
    for (const Logbook::Stretch& stretch : logbook.stretches) {
      visits_[visit_counts_[stretch.tile]++] = {
          stretch.outlet, std::span(logbook.passages).subspan(stretch.first, stretch.count)};
    }
  }

  parallel_for(reached.size(), [&](std::size_t i) {
    visit_counts_[reached[i]] = 0;
    std::unique_ptr<Tile>& tile = tiles_[reached[i]];
    if (!tile) tile = std::make_unique<Tile>();
    add_to(*tile, std::span(visits_).subspan(starts[i], starts[i + 1] - starts[i]));
  });
}

void Maps::add_to(Tile& tile, std::span<Visit> visits) const {
  // In the order of the outlets, a cell need only remember the last to count each once.
  if (!std::ranges::is_sorted(visits, {}, &Visit::outlet)) std::ranges::sort(visits, {}, &Visit::outlet);
  const auto per_joule = static_cast<float>(1 / quantum_);
  const auto quanta = [&](float energy) {
    return static_cast<std::int64_t>(std::max(energy * per_joule + 0.5F, 0.F));
  };

  constexpr std::size_t lookahead = 4;
  for (std::size_t i = 0; i < visits.size(); ++i) {
    if (i + lookahead < visits.size()) {
      for (const Passage& soon : visits[i + lookahead].passages) __builtin_prefetch(&soon);
    }
    const std::uint32_t outlet = visits[i].outlet;
    for (const Passage& passage : visits[i].passages) {
      const unsigned cell = passage.cell % Tiling::cells;
      Tally& tally = tile.cells[cell];
      ++tally.passages;
      tally.deposits += passage.deposits;
      if (std::exchange(tally.last_outlet, outlet + 1) != outlet + 1)
        tally.released += release_.blocks_of(outlet);
      tally.energy += quanta(passage.energy);
      tally.loss_ground += quanta(passage.loss_ground);
      tally.loss_friction += quanta(passage.loss_friction);
      tally.peak_energy = std::max(tally.peak_energy, passage.energy);
      tally.peak_speed = std::max(tally.peak_speed, passage.speed);
      tally.peak_height = std::max(tally.peak_height, passage.height);
      tally.peak_altitude = std::max(tally.peak_altitude, passage.altitude);
      tile.energies.add(cell, energy_bins_.of(passage.energy));
      tile.heights.add(cell, height_bins_.of(passage.height));
    }
  }
  tile.energies.tidy();
  tile.heights.tidy();
}

void Maps::merge(Maps& later) {
  std::vector<std::size_t> reached;
  for (std::size_t index = 0; index < tiles_.size(); ++index) {
    if (!later.tiles_[index]) continue;
    reached.push_back(index);
    tiles_reached_ += tiles_[index] ? 0 : 1;
  }
  while (energy_bins_.bits_per_octave > bits_per_octave(1.0 * tiles_reached_ * Tiling::cells)) coarsen();
  while (later.energy_bins_.bits_per_octave > energy_bins_.bits_per_octave) later.coarsen();

  parallel_for(reached.size(), [&](std::size_t i) {
    std::unique_ptr<Tile>& tile = tiles_[reached[i]];
    std::unique_ptr<Tile>& more = later.tiles_[reached[i]];
    if (!tile) {
      tile = std::move(more);
      return;
    }
    for (unsigned cell = 0; cell < Tiling::cells; ++cell) {
      if (more->cells[cell].passages > 0) add_tally(tile->cells[cell], more->cells[cell]);
    }
    tile->energies.merge(more->energies);
    tile->heights.merge(more->heights);
  });
}

void Maps::coarsen() {
  energy_bins_ = energy_bins_.coarser();
  height_bins_ = height_bins_.coarser();
  parallel_for(tiles_.size(), [&](std::size_t index) {
    if (!tiles_[index]) return;
    tiles_[index]->energies.coarsen();
    tiles_[index]->heights.coarsen();
  });
}

void Maps::pack() {
  parallel_for(tiles_.size(), [&](std::size_t index) {
    if (!tiles_[index]) return;
    tiles_[index]->energies.pack();
    tiles_[index]->heights.pack();
  });
}

Grid<float> Maps::paint(const std::function<void(const Tile&, std::span<float, Tiling::cells>)>& fill) const {
  Grid<float> grid(frame_.columns, frame_.rows, nodata);
  std::array<float, Tiling::cells> values{};
  for (unsigned index = 0; index < tiles_.size(); ++index) {
    if (!tiles_[index]) continue;
    fill(*tiles_[index], values);
    for (unsigned cell = 0; cell < Tiling::cells; ++cell) {
      if (tiles_[index]->cells[cell].passages > 0) grid[tiling_.cell(index, cell)] = values[cell];
    }
  }
  return grid;
}

Grid<float> Maps::layer(const std::function<double(const Tally&)>& value) const {
  return paint([&](const Tile& tile, std::span<float, Tiling::cells> values) {
    for (unsigned cell = 0; cell < Tiling::cells; ++cell) {
      if (tile.cells[cell].passages > 0) values[cell] = static_cast<float>(value(tile.cells[cell]));
    }
  });
}

Grid<float> Maps::percentile(Quantity quantity, double share) const {
  const bool energy = quantity == Quantity::energy;
  return paint([&](const Tile& tile, std::span<float, Tiling::cells> values) {
    std::ranges::transform(tile.cells, values.begin(), energy ? &Tally::peak_energy : &Tally::peak_height);
    (energy ? tile.energies : tile.heights).percentiles(energy ? energy_bins_ : height_bins_, share, values);
  });
}

void Maps::for_each_reached(const std::function<void(const Tally&)>& visit) const {
  for (const auto& tile : tiles_) {
    if (!tile) continue;
    for (const Tally& tally : tile->cells) {
      if (tally.passages > 0) visit(tally);
    }
  }
}

void Maps::transfer(Archive& archive) {
  archive(energy_bins_, height_bins_, tiles_reached_);
  for (auto& tile : tiles_) {
    bool reached = tile != nullptr;
    archive(reached);
    if (reached != (tile != nullptr)) tile = reached ? std::make_unique<Tile>() : nullptr;
    if (tile) archive(tile->cells, tile->energies, tile->heights);
  }
}

}  // namespace colluvia::rockfall
