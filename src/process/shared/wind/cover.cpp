#include "process/shared/wind/cover.hpp"

#include <deque>
#include <numeric>

#include "core/random.hpp"
#include "core/strings.hpp"
#include "terrain/coverage.hpp"

namespace colluvia::wind {
namespace {

/// 0 where it has no value.
Grid<float> values_of(const Terrain& terrain, const Field& field) {
  Grid<float> values(terrain.frame().columns, terrain.frame().rows);
  values.for_each_cell([&](Cell cell) {
    if (field.given() && terrain.has(cell))
      values[cell] = static_cast<float>(std::fmax(0.0, field.typical(cell)));
  });
  return values;
}

void add_heap(const Terrain& terrain, const HeapSettings& heap, const std::string& source, Grid<float>& cover,
              Warnings& warnings) {
  const MapFrame& frame = terrain.frame();
  const auto [place, key] = heap.place(source);
  if (place == nullptr) refuse_key(key, "needs a place: at with a radius, area or box");
  if (place == &heap.at ? heap.radius < frame.cell() : heap.radius > 0)
    refuse_key(source + ".radius",
               "belongs to a heap `at` a point, which needs one of at least a cell, {:g} m", frame.cell());
  Grid<float> shares =
      place == &heap.at ? Grid<float>(frame.columns, frame.rows) : covered_shares(frame, *place);
  for (const Feature& feature : heap.at.features) {
    for (const Vec3& point : feature.points) {
      require_on_terrain(terrain, point.plan(), key);
      shares.for_each_cell([&](Cell cell) {
        const double far = length(frame.centre_of(cell) - point.plan()) / heap.radius;
        if (far < 1) shares[cell] += static_cast<float>(square(std::cos(pi / 2 * far)));
      });
    }
  }
  bool any = false;
  cover.for_each_cell([&](Cell cell) {
    if (!terrain.has(cell) || !(shares[cell] > 0)) return;
    cover[cell] += static_cast<float>(heap.thickness * shares[cell]);
    any = true;
  });
  check_share_on_terrain(terrain, place->bounds, any ? 1 : 0, key, warnings);
}

/// The ground under the wind: near 0, so that floats resolve it; level from edge to edge if it repeats; and
/// on nodata as the nearest cell that has a value.
Grid<float> ground_of(const Terrain& terrain, Warnings& warnings) {
  Grid<float> heights = terrain.elevation();
  std::deque<Cell> rim;
  heights.for_each_cell([&](Cell cell) {
    if (terrain.has(cell) &&
        std::ranges::any_of(side_neighbours, [&](Cell step) { return !terrain.has(cell + step); }))
      rim.push_back(cell);
  });
  for (; !rim.empty(); rim.pop_front()) {
    for (const Cell step : side_neighbours) {
      const Cell next = rim.front() + step;
      if (heights.contains(next) && std::isnan(heights[next]))
        heights[rim.emplace_back(next)] = heights[rim.front()];
    }
  }
  Vec2 rise;
  const Cell last{heights.columns() - 1, heights.rows() - 1};
  if (terrain.edges() == Edges::periodic) {
    for (int row = 0; row <= last.row; ++row)
      rise.x += (heights(last.column, row) - heights(0, row)) / (1.0 * heights.rows() * last.column);
    for (int column = 0; column <= last.column; ++column)
      rise.y += (heights(column, last.row) - heights(column, 0)) / (1.0 * heights.columns() * last.row);
  }
  if (const double tilt = degrees(std::atan(length(rise) / terrain.frame().cell())); tilt > 0.5)
    warnings.add("With periodic edges, the terrain's mean slope of {} degrees has no effect.",
                 readable(tilt, 2));
  const double level = heights(last.column / 2, last.row / 2);
  heights.for_each_cell([&](Cell cell) {
    heights[cell] = static_cast<float>(
        heights[cell] - level - dot(rise, Vec2{cell.column - last.column / 2.0, cell.row - last.row / 2.0}));
  });
  return heights;
}

/// Smooth noise from about -1 to 1 that repeats with the map, with features about `size` apart.
Grid<float> smooth_noise(const MapFrame& frame, double size, Random& random) {
  Grid<float> sum(frame.columns, frame.rows);
  for (const double octave : {1.0, 0.43, 0.19}) {
    const auto count = [&](int cells) {
      return static_cast<int>(
          std::clamp(std::round(cells * frame.cell() / (size * octave)), 1.0, 1.0 * cells));
    };
    Grid<float> knots(count(frame.columns), count(frame.rows));
    for (float& knot : knots.values()) knot = static_cast<float>(random.uniform(-1, 1) * std::sqrt(octave));
    const Vec2 offset{random.uniform(), random.uniform()};
    sum.for_each_cell([&](Cell cell) {
      const Vec2 place = Vec2{1.0 * cell.column * knots.columns() / frame.columns,
                              1.0 * cell.row * knots.rows() / frame.rows} +
                         offset;
      // Quadratic B-splines, whose lattice hardly shows.
      const auto weight = [](double at, int k) {
        const double t = at - std::floor(at);
        return k == 1 ? 0.5 + t * (1 - t) : square(k == 0 ? 1 - t : t) / 2;
      };
      for (int k = 0; k < 9; ++k) {
        sum[cell] += static_cast<float>(1.8 * weight(place.x, k % 3) * weight(place.y, k / 3)) *
                     knots((static_cast<int>(place.x) + k % 3) % knots.columns(),
                           (static_cast<int>(place.y) + k / 3) % knots.rows());
      }
    });
  }
  return sum;
}

void add_cover(Bed& bed, const Grid<float>& thickness) {
  thickness.for_each_cell([&](Cell cell) {
    bed.at(bed.cover, cell) += static_cast<std::int32_t>(std::lround(thickness[cell] / bed.quantum));
  });
}

// The stress on the ground between plants is 1 / (1 + 16 cover) of the wind's (Duran and Herrmann 2006).
void plant(const Terrain& terrain, const Settings& settings, Bed& bed) {
  if (settings.vegetation.given() != settings.vegetation_height.given())
    refuse_key("vegetation", "needs both a cover and a height");
  if (!settings.vegetation.given()) return;
  const Grid<float> share = values_of(terrain, settings.vegetation);
  const Grid<float> height = values_of(terrain, settings.vegetation_height);
  bed.plants = {bed.plane(), bed.plane(), bed.plane()};
  share.for_each_cell([&](Cell cell) {
    bed.at(bed.plants.deficit, cell) = height[cell] > 0 ? 1 - 1 / std::sqrt(1 + 16 * share[cell]) : 0;
    bed.at(bed.plants.height, cell) = height[cell];
    bed.at(bed.plants.top, cell) = height[cell] + static_cast<float>(bed.at(bed.cover, cell) * bed.quantum);
  });
}

}  // namespace

Bed make_bed(const Setting& setting, const Settings& settings, const Grid<float>& structures, double to_come,
             Warnings& warnings) {
  const Terrain& terrain = *setting.terrain;
  if (!settings.layers.empty() && settings.material.preset != Grains::snow)
    refuse_key("cover.layer", "only snow has hard layers");
  std::vector<Grid<float>> strata;
  strata.reserve(settings.layers.size() + 1);
  for (const LayerSettings& layer : settings.layers) strata.push_back(values_of(terrain, layer.thickness));
  Grid<float>& loose = strata.emplace_back(values_of(terrain, settings.cover));
  for (std::size_t k = 0; k < settings.heaps.size(); ++k)
    add_heap(terrain, settings.heaps[k], fmt::format("source.{}", k), loose, warnings);
  double deepest = to_come;
  for (const Grid<float>& stratum : strata) deepest += std::ranges::max(stratum.values());

  Grid<float> heights = ground_of(terrain, warnings);
  structures.for_each_cell([&](Cell cell) { heights[cell] += structures[cell]; });
  Bed bed(terrain, heights, deepest);
  for (std::size_t k = 0; k < settings.layers.size(); ++k) {
    const LayerSettings& layer = settings.layers[k];
    add_cover(bed, strata[k]);
    Random random(setting.seed, Purpose::snowpack, k + 1);
    const Grid<float> noise = smooth_noise(terrain.frame(), layer.patch, random);
    Plane<float> patches = bed.plane();
    noise.for_each_cell([&](Cell cell) {
      bed.at(patches, cell) = static_cast<float>(std::exp2(2 * layer.variation * noise[cell]));
    });
    bed.snowpack.layers.push_back({bed.cover, std::move(patches), 1 - layer.hardness, 1 - layer.hardness});
  }
  add_cover(bed, loose);
  plant(terrain, settings, bed);
  bed.raise_surface();
  const auto fresh = std::ranges::count_if(loose.values(), [](float value) { return value > 0; });
  bed.loose_share = static_cast<double>(fresh) / bed.cells();
  return bed;
}

void roughen(Bed& bed, const MapFrame& frame, Unevenness unevenness, std::uint64_t seed) {
  Random random(seed, Purpose::snowpack, 0);
  const Grid<float> noise = smooth_noise(frame, unevenness.size, random);
  const Plane<std::int32_t>* firm = bed.snowpack.firm();
  const auto amplitude = [&](Cell cell) {
    const double loose = bed.at(bed.cover, cell) - (firm != nullptr ? bed.at(*firm, cell) : 0);
    return std::clamp(loose / 5, 0.0, unevenness.height / bed.quantum);
  };
  double weights = 0;
  double sum = 0;
  noise.for_each_cell([&](Cell cell) {
    weights += amplitude(cell);
    sum += amplitude(cell) * noise[cell];
  });
  // Each cell hands on what its rounding leaves over.
  double owed = 0;
  noise.for_each_cell([&](Cell cell) {
    if (amplitude(cell) == 0) return;
    owed += amplitude(cell) * (noise[cell] - sum / weights);
    const std::int32_t gain =
        std::max(static_cast<std::int32_t>(std::lround(owed)), -bed.at(bed.cover, cell));
    bed.at(bed.cover, cell) += gain;
    owed -= gain;
  });
  bed.raise_surface();
}

}  // namespace colluvia::wind
