#include "study/spread.hpp"

#include <numeric>

namespace colluvia {

static_assert(Tiling::cells == TileHistograms::cells);

std::vector<std::string> spread_layers(const Footprint& footprint) {
  std::vector<std::string> names = footprint.peaks;
  if (!footprint.arrival.empty()) names.push_back(footprint.arrival);
  return names;
}

Reach Reach::of(const Results& results, const Footprint& footprint, const MapFrame& frame) {
  Reach reach;
  if (footprint.layer.empty()) return reach;
  const Tiling tiling(frame);
  const auto cell_of = [&](std::uint32_t number) {
    return tiling.cell(number / Tiling::cells, number % Tiling::cells);
  };
  Grid<float> values = results.layer(footprint.layer).make();
  values.for_each_cell([&](Cell cell) {
    if (values[cell] > 0) reach.cells.push_back(tiling.number(cell));
  });
  std::ranges::sort(reach.cells);
  for (const std::uint32_t number : reach.cells)
    reach.counts.push_back(values[cell_of(number)] > footprint.threshold ? 1 : 0);
  for (const std::string& name : spread_layers(footprint)) {
    values = results.layer(name).make();
    std::vector<float>& layer = reach.layers.emplace_back();
    for (const std::uint32_t number : reach.cells) layer.push_back(values[cell_of(number)]);
  }
  return reach;
}

void Spread::Samples::add(unsigned cell, float value, const Bins& bins) {
  histograms.add(cell, value > 0 ? bins.of(value) : 0);
  least[cell] = std::exchange(any[cell], true) ? std::min(least[cell], value) : value;
  most[cell] = std::max(most[cell], value);
}

void Spread::add(const Reach& reach) {
  for (std::size_t layer = 0; layer < bins_.size(); ++layer) {
    float largest = 0;
    for (const float value : reach.layers[layer]) largest = std::fmax(largest, value);
    // Of the 32 octaves, 8 are for members that go beyond this one.
    if (!bins_[layer] && largest > 0) bins_[layer] = Bins{std::clamp(std::ilogb(largest) - 24, -100, 90)};
  }
  for (std::size_t k = 0; k < reach.cells.size();) {
    const std::uint32_t number = reach.cells[k] / Tiling::cells;
    Tile& tile = tiles_[number];
    tile.layers.resize(bins_.size());
    for (; k < reach.cells.size() && reach.cells[k] / Tiling::cells == number; ++k) {
      const unsigned cell = reach.cells[k] % Tiling::cells;
      tile.above[cell][members_ % 2] += reach.counts[k];
      for (std::size_t layer = 0; layer < bins_.size(); ++layer) {
        const float value = reach.layers[layer][k];
        if (!std::isnan(value)) tile.layers[layer].add(cell, value, bins_[layer].value_or(Bins{}));
      }
    }
    for (Samples& samples : tile.layers) samples.histograms.tidy();
  }
  ++members_;
}

void Spread::pack() {
  for (auto& entry : tiles_) {
    for (Samples& samples : entry.second.layers) samples.histograms.pack();
  }
}

Grid<float> Spread::probability(std::uint32_t more) const {
  const auto share = [&](std::uint32_t above) {
    return above + more > 0 ? static_cast<float>(static_cast<double>(above + more) / (members_ + more))
                            : nodata;
  };
  Grid<float> grid(frame_.columns, frame_.rows, share(0));
  for (const auto& [number, tile] : tiles_) {
    for (unsigned cell = 0; cell < Tiling::cells; ++cell) {
      const auto [even, odd] = tile.above[cell];
      if (even + odd > 0) grid[tiling_.cell(number, cell)] = share(even + odd);
    }
  }
  return grid;
}

Grid<float> Spread::percentile(std::size_t layer, double share, bool absent_last) const {
  Grid<float> grid(frame_.columns, frame_.rows, nodata);
  const double rank = std::max(1.0, std::ceil(share * members_ - 1e-9));
  for (const auto& entry : tiles_) {
    const Samples& samples = entry.second.layers[layer];
    samples.histograms.for_each_cell([&](unsigned cell, std::span<const std::uint64_t> counts) {
      const double came = std::accumulate(counts.begin(), counts.end(), 0.0);
      const double own = absent_last ? rank : rank - (members_ - came);
      if (own < 1 || own > came) return;
      const float least = samples.least[cell];
      const float most = samples.most[cell];
      const auto within =
          static_cast<float>(bins_[layer].value_or(Bins{}).percentile(counts, (own - 0.5) / came, most));
      float& value = grid[tiling_.cell(entry.first, cell)];
      value = own == 1 ? least : std::max(within, least);
      if (own == came) value = most;
    });
  }
  return grid;
}

double Spread::area(double probability) const {
  double cells = 0;
  for (const auto& entry : tiles_) {
    for (const auto& [even, odd] : entry.second.above)
      cells += even + odd > 0 && even + odd >= probability * members_ - 1e-9 ? 1 : 0;
  }
  return cells * square(frame_.cell());
}

double Spread::sampling_error() const {
  if (members_ < 2) return nodata;
  const double odds = std::floor(members_ / 2.0);
  double sum = 0;
  double cells = 0;
  for (const auto& entry : tiles_) {
    for (const auto& [even, odd] : entry.second.above) {
      sum += square(even / (members_ - odds) - odd / odds) / 4;
      cells += even + odd > 0 ? 1 : 0;
    }
  }
  return std::sqrt(sum / std::max(cells, 1.0));
}

}  // namespace colluvia
