#include "process/drift/structures.hpp"

#include "process/shared/place.hpp"
#include "terrain/coverage.hpp"

namespace colluvia::drift {
namespace {

/// The slow air around a fence. Distances are in its heights, and count downwind. The constants are fitted to
/// the drifts that Tabler 1980 measured.
struct Wake {
  static constexpr double upwind_length = 8;
  double porosity;

  /// The air that bleeds through keeps the fast air above from mixing down, so a porous fence shelters
  /// further.
  [[nodiscard]] double length() const { return 15 + 46 * std::min(porosity, 0.5); }
  /// From 1 at the fence to 0 at either end.
  [[nodiscard]] double nearness(double distance) const {
    return std::max(0.0, 1 - distance / (distance < 0 ? -upwind_length : length()));
  }

  /// The share of the wind's speed that is missing at the ground.
  [[nodiscard]] double deficit(double distance) const {
    const double near = nearness(distance);
    return (1 - square(porosity)) * near * (distance < 0 ? (1 - porosity) * near : std::sqrt(near));
  }
  /// How high the slow air reaches: it swells behind the fence, until the wind from above wears it down.
  [[nodiscard]] double top(double distance) const {
    const double near = nearness(distance);
    return near * (distance < 0 ? 1 - porosity : (1 + 6.2 * (1 - near)) * near * std::sqrt(near));
  }
};

}  // namespace

void FenceSettings::declare(Parameters& p) {
  BarrierLine::declare(p);
  p.add("porosity", porosity, "The open share of its face").in(Unit::share).within(0, 1);
}

void BuildingSettings::declare(Parameters& p) {
  p.add("name", name, "For the report").otherwise("its number");
  p.add("area", area, "Its outline, or those of several").accepts(as_area);
  p.add("box", box, "A rectangle, in place of an area").accepts(as_box);
  p.add("height", height, "Of its roof over the ground").in(Unit::length).within(0, 500).require();
}

Grid<float> building_heights(const Terrain& terrain, const std::vector<BuildingSettings>& buildings,
                             Warnings& warnings) {
  if (buildings.empty()) return {};
  Grid<float> heights(terrain.frame().columns, terrain.frame().rows);
  for (std::size_t k = 0; k < buildings.size(); ++k) {
    const BuildingSettings& building = buildings[k];
    const std::string key = fmt::format("building.{}", k);
    if (building.area.given() == building.box.given()) refuse_key(key, "needs either an area or a box");
    const Geometry& outline = building.area.given() ? building.area : building.box;
    const Grid<float> shares = covered_shares(terrain.frame(), outline);
    const float most = std::ranges::max(shares.values());
    check_share_on_terrain(terrain, outline.bounds, most > 0 ? 1 : 0, key, warnings);
    if (most < 0.5) warnings.add("{} covers no cell by half, and has no effect.", key);
    heights.for_each_cell([&](Cell cell) {
      if (shares[cell] >= 0.5) heights[cell] = std::max(heights[cell], static_cast<float>(building.height));
    });
  }
  return heights;
}

Fences::Fences(const Terrain& terrain, const std::vector<FenceSettings>& fences)
    : terrain_(terrain), fences_(fences) {
  const Vec2 size = terrain.frame().size();
  const double cell = terrain.frame().cell();
  for (std::size_t fence = 0; fence < fences.size(); ++fence) {
    std::vector<Panel> checked;
    add_panels(terrain, fences[fence], static_cast<std::uint32_t>(fence), true, checked);
    const auto height_at = [&](Vec3 point) {
      const Vec2 near{std::clamp(point.x, 0.0, size.x * (1 - 1e-9)),
                      std::clamp(point.y, 0.0, size.y * (1 - 1e-9))};
      return fences[fence].height.value_or(std::fmax(0.0, point.z - terrain.height(near)));
    };
    for (const Polyline& line : fences[fence].lines()) {
      // A fence that reaches the map's edge goes on beyond it.
      const auto goes_on = [&](Vec3 end) {
        return std::min({end.x, end.y, size.x - end.x, size.y - end.y}) < cell ||
                       line.front().plan() == line.back().plan()
                   ? 1e9
                   : 0;
      };
      double before = goes_on(line.front());
      double after = goes_on(line.back());
      for (std::size_t i = 1; i < line.size(); ++i) after += length((line[i] - line[i - 1]).plan());
      for (std::size_t i = 1; i < line.size(); ++i) {
        const double way = length((line[i] - line[i - 1]).plan());
        after -= way;
        if (way > 0)
          runs_.push_back({line[i - 1].plan(),
                           line[i].plan(),
                           {height_at(line[i - 1]), height_at(line[i])},
                           {before, after},
                           fence});
        before += way;
      }
    }
  }
}

std::optional<Cell> Fences::on_map(Cell cell) const {
  const MapFrame& frame = terrain_.frame();
  if (terrain_.edges() == Edges::periodic)
    cell = {(cell.column % frame.columns + frame.columns) % frame.columns,
            (cell.row % frame.rows + frame.rows) % frame.rows};
  return terrain_.has(cell) ? std::optional(cell) : std::nullopt;
}

const wind::Shelter* Fences::wakes(const wind::Bed& bed) {
  if (runs_.empty()) return nullptr;
  if (const std::pair facing{bed.heading.toward, bed.transposed}; std::exchange(faced_, facing) != facing) {
    shelter_ = {bed.plane(), bed.plane(), bed.plane()};
    for (const Run& run : runs_) add_wake(run, bed, bed.turned(bed.heading.toward));
    shelter_.height = shelter_.top;
  }
  return &shelter_;
}

void Fences::add_wake(const Run& run, const wind::Bed& bed, Vec2 toward) {
  const Wake wake{fences_[run.fence].porosity};
  const Vec2 way = run.to - run.from;
  const double facing = cross(toward, way);
  if (std::abs(facing) < 0.02 * length(way)) return;
  const double tallest = std::ranges::max(run.heights);
  Bounds box;
  for (const Vec2 end : {run.from, run.to}) {
    for (const double distance : {-Wake::upwind_length, wake.length()})
      box.include((end + toward * (distance * tallest)) / bed.cell);
  }
  const MapFrame& frame = terrain_.frame();
  const int copies = bed.periodic() ? 1 : 0;
  const auto limited = [&](double index, int count) {
    return static_cast<int>(std::clamp<double>(std::floor(index), -copies * count, (1 + copies) * count));
  };
  for (int row = limited(box.low.y, frame.rows); row <= limited(box.high.y, frame.rows); ++row) {
    for (int column = limited(box.low.x, frame.columns); column <= limited(box.high.x, frame.columns);
         ++column) {
      const Vec2 offset = frame.centre_of({column, row}) - run.from;
      const double share = cross(toward, offset) / facing;
      const std::optional<Cell> cell = share >= 0 && share <= 1 ? on_map({column, row}) : std::nullopt;
      const double height = std::lerp(run.heights[0], run.heights[1], share);
      if (!cell || height <= 0) continue;
      const double distance = cross(offset, way) / facing / height;
      // The wind that passes an end narrows the wake by about 15 degrees.
      const double to_end =
          std::min(run.to_ends[0] + share * length(way), run.to_ends[1] + (1 - share) * length(way));
      const double inside = std::min(1.0, to_end / height / (1 + 0.5 * std::abs(distance)));
      const double whole = inside * (2 - inside) * std::sqrt(std::abs(facing) / length(way));
      float& deficit = bed.at(shelter_.deficit, *cell);
      float& top = bed.at(shelter_.top, *cell);
      deficit = std::max(deficit, static_cast<float>(wake.deficit(distance) * whole));
      top = std::max(top, static_cast<float>(wake.top(distance) * height * whole));
    }
  }
}

// The drift ends where it has thinned to a twentieth of its depth, or where it starts to rise to another.
Table Fences::drifts(const Grid<float>& change, Vec2 toward) const {
  Table table{{{"name"}, {"drift_length"}, {"drift_depth"}, {"drift_section"}}};
  const double step = terrain_.frame().cell() / 2;
  for (const FenceSettings& fence : fences_) {
    std::vector<Panel> panels;
    add_panels(terrain_, fence, 0, true, panels);
    const Panel& middle = panels[panels.size() / 2];
    const double height = fence.height.value_or(middle.from.z - terrain_.height(middle.from.plan()));
    double far = 0;
    double depth = 0;
    double section = 0;
    for (double lowest = 0; far < 60 * height && length(toward) > 0; far += step) {
      const Vec2 at = (middle.from.plan() + middle.to.plan()) / 2 + toward * (far + step / 2);
      const std::optional<Cell> cell = on_map(
          {static_cast<int>(std::floor(at.x / 2 / step)), static_cast<int>(std::floor(at.y / 2 / step))});
      if (!cell) break;
      const double gained = change[*cell];
      lowest = gained > depth ? gained : std::min(lowest, gained);
      if (far > 3 * height &&
          (gained <= 0.05 * depth || (lowest < depth / 2 && gained > lowest + 0.1 * depth)))
        break;
      depth = std::max(depth, gained);
      section += std::max(0.0, gained) * step;
    }
    table.add_row({fence.name, depth > 0 ? far : 0, depth, section});
  }
  return table;
}

}  // namespace colluvia::drift
