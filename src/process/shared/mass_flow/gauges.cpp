#include "process/shared/mass_flow/gauges.hpp"

#include "core/strings.hpp"

namespace colluvia::mass_flow {
namespace {

constexpr std::array quantities{"thickness", "speed", "discharge", "pressure"};
constexpr std::array quantity_units{"m", "m/s", "m³/s", "Pa"};

std::vector<Polyline> lines_of(const GaugeSettings& gauge) {
  std::vector<Polyline> lines = BarrierLine{"", gauge.line, {}}.lines();
  for (const Feature& feature : gauge.at.features) {
    for (const Vec3& point : feature.points) lines.push_back({point});
  }
  return lines;
}

}  // namespace

std::vector<Station> stations_along(const Sheet& sheet, const std::vector<Polyline>& lines) {
  std::vector<Station> stations;
  for (const Polyline& line : lines) {
    for_each_station(
        line, sheet.lattice.spacing(), length(sheet.terrain.frame().size()), [&](Vec3 point, Vec2 run) {
          if (sheet.terrain.has(point.plan()))
            stations.push_back({point.plan(), {run.y, -run.x}, point.z - sheet.terrain.height(point.plan())});
        });
  }
  return stations;
}

Reading reading(const Sheet& sheet, Vec2 point) {
  Reading sum;
  if (!sheet.terrain.has(point)) return sum;
  sheet.lattice.for_each_share(sheet.lattice.place_of(point), [&](std::int32_t node, double share) {
    sum.thickness += share * sheet.thickness[node];
    sum.flux = sum.flux + Vec2{(*sheet.totals[0])[node], (*sheet.totals[1])[node]} * share;
  });
  return sum;
}

Gauges::Gauges(const Sheet& sheet, std::vector<GaugeSettings> gauges)
    : sheet_(sheet), settings_(std::move(gauges)) {
  const Terrain& terrain = sheet.terrain;
  for (const GaugeSettings& gauge : settings_) {
    const std::string key = fmt::format("gauge.{}", gauges_.size());
    const std::vector<Polyline> lines = lines_of(gauge);
    if (gauge.at.given() == gauge.line.given() || (gauge.at.given() && lines.size() > 1))
      refuse_key(key, "a gauge is either `at` one point or on a `line`");
    if (gauge.at.given()) require_on_terrain(terrain, lines[0][0].plan(), key + ".at");
    gauges_.push_back(gauge.at.given() ? std::vector{Station{lines[0][0].plan(), {}}}
                                       : stations_along(sheet, lines));
    if (gauges_.back().empty()) {
      refuse_key(key + ".line", "covers {}, which is outside the terrain; that covers {}",
                 terrain.frame().describe(gauge.line.bounds), terrain.frame().describe_extent());
    }
  }
}

void Gauges::read(double time, const Probe& pressure) {
  const std::size_t width = 1 + quantities.size() * gauges_.size();
  if (gauges_.empty() || (!rows_.empty() && rows_[rows_.size() - width] == time)) return;
  rows_.push_back(time);
  for (std::size_t gauge = 0; gauge < gauges_.size(); ++gauge) {
    double thickest = 0;
    double area = 0;
    double momentum = 0;
    double discharge = 0;
    for (const Station& station : gauges_[gauge]) {
      const auto [h, flux] = reading(sheet_, station.point);
      const SurfacePoint ground = sheet_.terrain.at(station.point);
      thickest = std::max(thickest, h * ground.normal().z);
      area += h;
      momentum += std::hypot(length(flux), dot(flux, ground.slope));
      discharge += station.across == Vec2{} ? length(flux) : dot(flux, station.across);
    }
    rows_.insert(rows_.end(), {thickest, area > 0 ? momentum / area : 0, std::abs(discharge),
                               pressure ? pressure(gauge) : nodata});
  }
}

void Gauges::report(Results& results) const {
  if (gauges_.empty()) return;
  const std::size_t width = 1 + quantities.size() * gauges_.size();
  const auto [unit, seconds] = time_unit(rows_[rows_.size() - width]);
  Table table{{{"time"}}};
  for (std::size_t at = 0; at < rows_.size(); ++at) {
    if (!std::isnan(rows_[at % width])) table.values.emplace_back(rows_[at]);
  }
  std::array<Chart, quantities.size()> charts;
  for (std::size_t k = 0; k < charts.size(); ++k) {
    charts[k] = {fmt::format("Gauges: {}", quantities[k]),
                 k == 2 ? "At a point, for each metre of width" : "",
                 fmt::format("time ({})", unit),
                 fmt::format("{} ({})", quantities[k], quantity_units[k]),
                 {}};
  }
  for (std::size_t column = 1; column < width; ++column) {
    if (std::isnan(rows_[column])) continue;
    const GaugeSettings& gauge = settings_[(column - 1) / quantities.size()];
    const std::size_t k = (column - 1) % quantities.size();
    table.columns.push_back({fmt::format("{}_{}", gauge.name, quantities[k])});
    Curve& curve = charts[k].curves.emplace_back(Curve{gauge.name, {}});
    for (std::size_t row = 0; row < rows_.size(); row += width)
      curve.points.push_back({rows_[row] / seconds, rows_[row + column]});
    results.figures.push_back({table.columns.back().name + "_max",
                               fmt::format("{}: peak {}", gauge.name, quantities[k]),
                               std::ranges::max(curve.points, {}, &Vec2::y).y,
                               k == 2 && gauge.at.given() ? "m²/s" : quantity_units[k]});
    if (k == 0) results.overlays.push_back({Overlay::Role::screen, gauge.name, lines_of(gauge)});
  }
  results.tables.push_back({"", "", std::move(table), gauges_file});
  std::ranges::copy_if(charts, std::back_inserter(results.charts),
                       [](const Chart& chart) { return !chart.curves.empty(); });
}

}  // namespace colluvia::mass_flow
