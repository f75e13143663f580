// White noise on a lattice of half the length, smoothed along each axis with exp(-2 (distance / length)^2).

#include "terrain/dem_error.hpp"

#include "core/random.hpp"

namespace colluvia {
namespace {

/// For each cell along one axis, the lattice's nodes that it takes from. Their weights' squares add up to 1.
struct Smoothing {
  static constexpr int reach = 3;
  struct Tap {
    int node;
    double weight;
  };

  Smoothing(int cells, double length, bool periodic) : taps(cells) {
    const double across = std::max(std::round(2 * cells / length), periodic ? 2.0 * reach + 1 : 0);
    const double pitch = periodic ? cells / across : length / 2;
    nodes = static_cast<int>(across) + (periodic ? 0 : 2 * reach + 2);
    for (int cell = 0; cell < cells; ++cell) {
      const double place = (cell + 0.5) / pitch;
      double sum = 0;
      for (int k = 0; k <= 2 * reach; ++k) {
        const int node = static_cast<int>(std::lround(place)) + k;
        taps[cell][k] = {node % nodes, std::exp(-square(node - reach - place) / 2)};
        sum += square(taps[cell][k].weight);
      }
      for (Tap& tap : taps[cell]) tap.weight /= std::sqrt(sum);
    }
  }

  std::vector<std::array<Tap, 2 * reach + 1>> taps;
  int nodes = 0;
};

}  // namespace

Terrain with_error(const Terrain& terrain, double deviation, double length, std::uint64_t seed) {
  const MapFrame& frame = terrain.frame();
  const double in_cells = std::max(1.0, length / frame.cell());
  const Smoothing east(frame.columns, in_cells, terrain.edges() == Edges::periodic);
  const Smoothing north(frame.rows, in_cells, terrain.edges() == Edges::periodic);

  Grid<float> lines(frame.columns, north.nodes);
  std::vector<double> noise(east.nodes);
  for (int line = 0; line < north.nodes; ++line) {
    Random random(seed, Purpose::dem_error, line);
    for (double& value : noise) value = random.normal();
    for (int column = 0; column < frame.columns; ++column) {
      for (const auto& [node, weight] : east.taps[column])
        lines(column, line) += static_cast<float>(weight * noise[node]);
    }
  }
  Grid<float> elevation = terrain.elevation();
  elevation.for_each_cell([&](Cell cell) {
    double error = 0;
    for (const auto& [node, weight] : north.taps[cell.row]) error += weight * lines(cell.column, node);
    elevation[cell] += static_cast<float>(deviation * error);
  });
  return {frame, std::move(elevation), terrain.edges()};
}

}  // namespace colluvia
