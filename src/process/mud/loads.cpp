#include "process/mud/loads.hpp"

#include "core/strings.hpp"

namespace colluvia::mud {

Loads::Loads(const std::vector<BarrierLine>& gates)
    : gates_(gates), passed_(gates.size()), rows_(gates.size(), {Row{}}) {
  for (const BarrierLine& gate : gates) {
    Bounds& bounds = bounds_.emplace_back();
    for (const Polyline& line : lines_.emplace_back(gate.lines())) {
      for (const Vec3& point : line) bounds.include(point.plan());
    }
  }
}

void Loads::count_crossings(Vec2 from, Vec2 to, double volume) {
  for (std::size_t gate = 0; gate < lines_.size(); ++gate) {
    const auto [low, high] = bounds_[gate];
    if (std::max(from.x, to.x) < low.x || std::min(from.x, to.x) > high.x || std::max(from.y, to.y) < low.y ||
        std::min(from.y, to.y) > high.y)
      continue;
    for (const Polyline& line : lines_[gate]) {
      for (std::size_t i = 1; i < line.size(); ++i)
        passed_[gate] += volume * crossing(line[i - 1].plan(), line[i].plan(), from, to);
    }
  }
}

void Loads::record(double time, const std::vector<Vec3>& forces) {
  for (std::size_t gate = 0; gate < rows_.size(); ++gate)
    rows_[gate].push_back({time, forces[gate], std::abs(passed_[gate])});
}

double Loads::peak_force(std::size_t gate, double averaging) const {
  const std::vector<Row>& rows = rows_[gate];
  double peak = 0;
  for (std::size_t last = 1; last < rows.size(); ++last) {
    const double start = std::max(0.0, std::min(rows[last].time - averaging, rows[last - 1].time));
    Vec3 impulse;
    for (std::size_t k = last; k > 0 && rows[k].time > start; --k)
      impulse += rows[k].force * (rows[k].time - std::max(start, rows[k - 1].time));
    peak = std::max(peak, length(impulse.plan()) / (rows[last].time - start));
  }
  return peak;
}

void Loads::report(Results& results, double averaging) const {
  if (gates_.empty()) return;
  Table summary{{{"name"}, {"passed_volume"}, {"peak_force"}}};
  Table series{{{"time"}}};
  const auto [unit, seconds] = time_unit(rows_[0].back().time);
  Chart forces{
      "Force on the structures", "Its horizontal part", fmt::format("time ({})", unit), "force (kN)", {}};
  Chart volumes{"Volume past the structures", "", forces.x_label, "volume (m³)", {}};
  for (std::size_t gate = 0; gate < gates_.size(); ++gate) {
    const std::string& name = gates_[gate].name;
    summary.add_row({name, std::abs(passed_[gate]), peak_force(gate, averaging)});
    for (const char* quantity : {"force", "force_x", "force_y", "force_z", "passed_volume"})
      series.columns.push_back({fmt::format("{}_{}", name, quantity)});
    forces.curves.push_back({name, {}});
    volumes.curves.push_back({name, {}});
    for (const Row& row : rows_[gate]) {
      forces.curves.back().points.push_back({row.time / seconds, length(row.force.plan()) / 1e3});
      volumes.curves.back().points.push_back({row.time / seconds, row.passed});
    }
  }
  for (std::size_t k = 0; k < rows_[0].size(); ++k) {
    series.add_row({rows_[0][k].time});
    for (const std::vector<Row>& rows : rows_) {
      const Vec3 force = rows[k].force;
      series.add_row({length(force.plan()), force.x, force.y, force.z, rows[k].passed});
    }
  }
  results.tables.push_back({"", "", summary, barriers_file});
  results.tables.push_back(
      {"Structures",
       fmt::format(
           "The net volume that passed each, in m³, and the greatest horizontal force on it over {}, in N.",
           readable_time(averaging)),
       summary, "", true});
  results.tables.push_back({"", "", std::move(series), forces_file});
  results.charts.insert(results.charts.begin(), {forces, volumes});
}

}  // namespace colluvia::mud
