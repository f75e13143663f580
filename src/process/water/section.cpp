#include "process/water/section.hpp"

#include <numeric>

#include "core/machine.hpp"
#include "core/strings.hpp"
#include "process/shared/place.hpp"

namespace colluvia::water {
namespace {

constexpr double usual_cells = 20'000.0 / (per_side * per_side);
constexpr double bytes_per_cell = 900;

double highest_thing(const Settings& settings, double otherwise) {
  double high = settings.section.level.value_or(otherwise);
  for (const SourceSettings& source : settings.sources) {
    if (!source.box.empty()) high = std::max({high, source.box[1], source.box[3]});
    if (!source.at.empty()) high = std::max(high, source.at[1] + source.radius.value_or(0));
  }
  for (const BodySettings& body : settings.bodies) {
    double reach = body.size.empty() ? body.radius.value_or(0) : length(point_of(body.size)) / 2;
    for (std::size_t k = 1; k < body.points.size(); k += 2)
      reach = k == 1 ? body.points[k] : std::max(reach, body.points[k]);
    high = std::max(high, (body.at.empty() ? 0 : body.at[1]) + reach);
  }
  return high;
}

double area_of_sources(const Settings& settings) {
  double area = 0;
  for (const SourceSettings& source : settings.sources)
    area += source.box.empty() ? pi * square(source.radius.value_or(0))
                               : std::abs((source.box[2] - source.box[0]) * (source.box[3] - source.box[1]));
  return area;
}

}  // namespace

Section::Section(Settings& settings, const Terrain* terrain) {
  SectionSettings& given = settings.section;
  if (given.size.empty() == !given.line.given())
    refuse_key("section", "needs either a size, or a line across [terrain]");
  if (given.line.given() != (terrain != nullptr))
    refuse_key(terrain != nullptr ? "terrain" : "section.line", "a terrain and a section.line go together");
  if (given.top && terrain == nullptr) refuse_key("section.top", "goes with a line; a box has its size");
  Vec2 extent = given.size.empty() ? Vec2{} : point_of(given.size);
  if (terrain != nullptr) {
    if (given.line.features.size() != 1 || given.line.features[0].lines.size() != 1)
      refuse_key("section.line", "must be one line");
    line = given.line.features[0].lines[0];
    for (std::size_t i = 1; i < line.size(); ++i) extent.x += length((line[i] - line[i - 1]).plan());
    if (extent.x == 0) refuse_key("section.line", "has no length");
  }
  const auto ground = [&](double way) {
    if (terrain == nullptr) return 0.0;
    const Vec2 point = along_line(std::clamp(way, 1e-9 * extent.x, (1 - 1e-9) * extent.x));
    require_on_terrain(*terrain, point, "section.line");
    return terrain->height(point);
  };
  Bounds profile;
  double wet_area = area_of_sources(settings);
  for (int k = 0; k <= 2000; ++k) {
    profile.include({0, ground(extent.x * k / 2000)});
    wet_area +=
        std::max(0.0, given.level.value_or(-HUGE_VAL) - ground(extent.x * k / 2000)) * extent.x / 2001;
  }
  if (!(wet_area > 0))
    refuse_key("section", "holds no water: give a [[source]], or a level above the bed's lowest point, {} m",
               readable(profile.low.y, 5));
  floor = profile.low.y;
  if (terrain != nullptr) {
    const double highest = std::max(profile.high.y, highest_thing(settings, floor));
    extent.y = given.top.emplace(given.top.value_or(highest + 0.3 * (highest - floor))) - floor;
    if (extent.y <= 0) refuse_key("section.top", "is below the bed");
  }
  const double wanted = given.cell.emplace(given.cell.value_or(
      std::sqrt(std::max(std::min(wet_area, extent.x * extent.y) / usual_cells, extent.x * extent.y / 1e6))));
  const Vec2 counts{std::round(extent.x / wanted), std::round(extent.y / wanted)};
  if (counts.x < 4 || counts.y < 4) refuse_key("section.cell", "the section needs at least 4 x 4 cells");
  for_key("section.cell", [&] {
    require_memory(counts.x * counts.y * bytes_per_cell,
                   fmt::format("a section of {} x {} cells", counts.x, counts.y));
  });
  if (counts.x > 30'000 || counts.y > 30'000 || counts.x * counts.y > 1e8)
    refuse_key("section.cell", "makes over 30,000 cells along a side, or over 100 million in all");
  columns = static_cast<int>(counts.x);
  rows = static_cast<int>(counts.y);
  stride = columns + 3;
  cell = extent.x / columns;
  for (int k = 0; k <= columns; ++k)
    bed.push_back(static_cast<float>(std::max(0.0, (ground(k * cell) - floor) / cell)));
  measure_faces();
  measure_rooms();
}

Vec2 Section::along_line(double way) const {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2 run = (line[i] - line[i - 1]).plan();
    if (way < length(run)) return line[i - 1].plan() + run * (way / length(run));
    way -= length(run);
  }
  return line.back().plan();
}

Vec3 Section::on_terrain(Vec2 place) const {
  const Vec2 metres = to_metres(place);
  const Vec2 plan = line.empty() ? Vec2{metres.x, cell} : along_line(metres.x);
  return {plan.x, plan.y, metres.y};
}

std::string Section::describe_extent() const {
  const double digit = std::pow(10.0, std::floor(std::log10(cell)) - 1);
  const auto text = [&](double metres) { return readable(std::round(metres / digit) * digit, 7); };
  return fmt::format("x 0 to {}, z {} to {}", text(columns * cell), text(floor), text(floor + rows * cell));
}

double Section::bed_at(double x) const {
  const int column = std::clamp(static_cast<int>(x), 0, columns - 1);
  return bed[column] + (bed[column + 1] - bed[column]) * (x - column);
}

Vec2 Section::bed_normal(double x) const {
  const int column = std::clamp(static_cast<int>(x), 0, columns - 1);
  const Vec2 upward{bed[column] - bed[column + 1], 1};
  return upward / length(upward);
}

void Section::measure_faces() {
  open.fill(std::vector<float>(size()));
  const auto opening = [](double share) { return share < least_opening ? 0 : static_cast<float>(share); };
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const double left = bed[column] - static_cast<double>(row);
      if (column > 0) open[0][index(column, row)] = opening(share_below(left, left - 1));
      if (row > 0)
        open[1][index(column, row)] = opening(share_below(left, bed[column + 1] - static_cast<double>(row)));
    }
  }
}

// The sites that the lattice has in the open: so water that starts on it fills each cell exactly.
void Section::measure_rooms() {
  rooms.resize(size());
  room.resize(size());
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      Room& own = rooms[index(column, row)];
      for (int k = 0; k < 25; ++k) {
        const Cell offset{k % 5 - 2, k / 5 - 2};
        const Vec2 site =
            Vec2{column + 0.5, row + 0.5} + Vec2{1.0 * offset.column, 1.0 * offset.row} / per_side;
        if (site.x > 0 && site.x < columns && site.y > bed_at(site.x))
          own.at(k / 5) += whole_room.at(k / 5) * whole_room.at(k % 5);
      }
      room[index(column, row)] = std::accumulate(own.begin(), own.end(), 0.F);
    }
  }
}

}  // namespace colluvia::water
