#include "process/rockfall/outcome.hpp"

#include "core/strings.hpp"
#include "core/threads.hpp"

namespace colluvia::rockfall {
namespace {

Table stops_table(std::span<const Stop> stops, const MapFrame& frame) {
  Table table{{{"id"},
               {"parent"},
               {"source"},
               {"x", 3},
               {"y", 3},
               {"z", 3},
               {"mass"},
               {"path_length", 2},
               {"time", 3},
               {"end"}}};
  table.values.reserve(stops.size() * table.columns.size());
  for (const Stop& stop : stops) {
    const Vec2 map = frame.to_map(stop.position.plan());
    table.add_row({static_cast<std::int64_t>(stop.id),
                   stop.parent < 0 ? Table::Value(double{nodata}) : Table::Value(stop.parent),
                   std::int64_t{stop.source}, map.x, map.y, stop.position.z, stop.mass, stop.path_length,
                   stop.time, end_names[static_cast<std::size_t>(stop.end)]});
  }
  return table;
}

Paths paths_of(const std::vector<Trace>& traces) {
  Paths paths{trajectories_file,
              {},
              {{{"id"}, {"source"}, {"mass"}, {"runout"}, {"time"}, {"speed_max"}, {"energy_max"}, {"end"}}}};
  for (const auto& [stop, points, impacts, corners] : traces) {
    Polyline& line = paths.lines.emplace_back();
    double speed = 0;
    double energy = 0;
    for (const TracePoint& point : points) {
      line.push_back(point.position);
      speed = std::max(speed, length(point.velocity));
      energy = std::max(energy, point.energy);
    }
    if (line.size() == 1) line.push_back(line.front());
    paths.attributes.add_row({static_cast<std::int64_t>(stop.id), std::int64_t{stop.source}, stop.mass,
                              stop.runout, stop.time, speed, energy / 1e3,
                              end_names[static_cast<std::size_t>(stop.end)]});
  }
  return paths;
}

Table impacts_table(std::span<const Trace> traces, const MapFrame& frame) {
  Table table{{{"id"},
               {"time", 4},
               {"x", 3},
               {"y", 3},
               {"z", 3},
               {"mass"},
               {"speed", 3},
               {"normal_speed", 3},
               {"speed_after", 3},
               {"energy"},
               {"energy_after"},
               {"penetration", 4},
               {"scar_depth", 4},
               {"peak_force"},
               {"contact_time", 5}}};
  for (const Trace& trace : traces) {
    for (const Impact& hit : trace.impacts) {
      const Vec2 map = frame.to_map(hit.position.plan());
      table.add_row({static_cast<std::int64_t>(trace.stop.id), hit.time, map.x, map.y, hit.position.z,
                     trace.stop.mass, hit.speed, hit.normal_speed, hit.speed_after, hit.energy / 1e3,
                     hit.energy_after / 1e3, hit.penetration, hit.scar_depth, hit.peak_force / 1e3,
                     hit.contact_time});
    }
  }
  return table;
}

auto order_of(const Stop& stop) { return std::pair(stop.id, stop.part); }

Chart profile_chart(const Trace& trace, const Terrain& terrain) {
  Curve ground{"Ground", {}};
  Curve block{"Block", {}};
  double distance = 0;
  Vec2 last = trace.points.front().position.plan();
  for (const TracePoint& point : trace.points) {
    distance += length(point.position.plan() - std::exchange(last, point.position.plan()));
    ground.points.push_back({distance, terrain.height(last)});
    block.points.push_back({distance, point.position.z});
  }
  return {"Longest sampled path",
          fmt::format("Block {} of {} kg, along its own track.", trace.stop.id, readable(trace.stop.mass)),
          "Distance (m)",
          "Elevation (m)",
          {block, ground}};
}

std::vector<Figure> map_figures(const Maps& maps, double cell) {
  double cells = 0;
  double passages = 0;
  Maps::Tally peak;
  maps.for_each_reached([&](const Maps::Tally& tally) {
    cells += 1;
    passages += tally.passages;
    peak.peak_energy = std::max(peak.peak_energy, tally.peak_energy);
    peak.peak_speed = std::max(peak.peak_speed, tally.peak_speed);
    peak.peak_height = std::max(peak.peak_height, tally.peak_height);
  });
  return {{"area_reached", "Area reached", cells * cell * cell, "m²", true},
          {"energy_max", "Highest energy", peak.peak_energy / 1e3, "kJ", true},
          {"speed_max", "Highest speed", peak.peak_speed, "m/s", true},
          {"height_max", "Highest passing height", peak.peak_height, "m"},
          {"passages", "Cell passages", passages}};
}

}  // namespace

Curve runout_curve(const Histogram& runouts, std::string label) {
  Curve curve{std::move(label), {{0, 100}}};
  for (int step = 0; step <= 200; ++step)
    curve.points.push_back({runouts.percentile(step / 200.0), 100 - step / 2.0});
  return curve;
}

// Fragments get the ids after the last block's, in the order of their blocks.
void Outcome::number_fragments(std::span<Stop> stops, std::span<Trace> traces) {
  std::array<std::uint64_t, 2 * most_parts> ids{};
  auto trace = traces.begin();
  for (Stop& stop : stops) {
    const bool traced = trace != traces.end() && order_of(trace->stop) == order_of(stop);
    if (stop.part > 1) {
      stop.id = next_fragment_++;
      stop.parent = static_cast<std::int64_t>(ids.at(stop.part / 2));
    }
    ids.at(stop.part) = stop.id;
    if (traced) (trace++)->stop = stop;
  }
}

void Outcome::add(std::span<Logbook> logbooks, const MapFrame& frame, bool with_impacts, Sink* sink) {
  parallel_for(logbooks.size(), [&](std::size_t i) { std::ranges::sort(logbooks[i].stops, {}, order_of); });
  std::vector<Stop> stops;
  const std::size_t earlier_traces = traces_.size();
  for (Logbook& logbook : logbooks) {
    const auto middle = stops.insert(stops.end(), logbook.stops.begin(), logbook.stops.end());
    std::ranges::inplace_merge(stops, middle, {}, order_of);
    std::ranges::move(logbook.traces, std::back_inserter(traces_));
    for (const Arrival& arrival : logbook.arrivals) barriers_[arrival.barrier].add(arrival);
    tree_hits_ += logbook.tree_hits;
  }
  const std::span new_traces = std::span(traces_).subspan(earlier_traces);
  std::ranges::sort(new_traces, {}, [](const Trace& trace) { return order_of(trace.stop); });
  number_fragments(stops, new_traces);

  for (const Stop& stop : stops) {
    ++blocks_[static_cast<std::size_t>(stop.end)];
    masses_[static_cast<std::size_t>(stop.end)] += stop.mass;
    if (stop.end != End::fractured) runouts_.add(stop.runout);
  }
  if (sink == nullptr) return;
  if (with_impacts) sink->append(impacts_file, std::array{impacts_table(new_traces, frame)});

  constexpr std::size_t rows = 512;
  std::vector<Table> parts((stops.size() + rows - 1) / rows);
  parallel_for(parts.size(), [&](std::size_t i) {
    parts[i] =
        stops_table(std::span(stops).subspan(i * rows, std::min(rows, stops.size() - i * rows)), frame);
  });
  sink->append(stops_file, parts);
}

void Outcome::report(Results& results, const Terrain& terrain, const Maps& maps, Warnings& warnings) const {
  const auto all = static_cast<double>(runouts_.count());
  const auto count = [&](End end) { return static_cast<double>(blocks(end)); };
  results.figures.insert(results.figures.end(),
                         {{"stopped", "Blocks that came to rest", count(End::stopped)},
                          {"left_map", "Blocks that left the map", count(End::left_map)},
                          {"barrier", "Blocks stopped by a barrier", count(End::barrier)},
                          {"fractured", "Blocks and fragments that broke", count(End::fractured)},
                          {"time_limit", "Blocks still moving at the time limit", count(End::time_limit)},
                          {"runout_median", "Median run-out", runouts_.percentile(0.5), "m", true},
                          {"runout_p95", "Run-out, percentile 95", runouts_.percentile(0.95), "m"},
                          {"runout_max", "Longest run-out", runouts_.largest(), "m", true}});
  std::ranges::move(map_figures(maps, terrain.frame().cell()), std::back_inserter(results.figures));
  results.budget.on_map = mass(End::stopped) + mass(End::barrier) + mass(End::time_limit);
  results.budget.left_map = mass(End::left_map);
  results.paths = paths_of(traces_);

  if (all > 0) {
    results.charts.push_back({"Run-out",
                              "The share of blocks that travel at least this far, in plan from their source.",
                              "Distance (m)",
                              "Blocks (%)",
                              {runout_curve(runouts_, "As given")}});
  }
  const auto longest =
      std::ranges::max_element(traces_, {}, [](const Trace& trace) { return trace.stop.runout; });
  if (longest != traces_.end() && longest->stop.runout > 0)
    results.charts.push_back(profile_chart(*longest, terrain));

  if (blocks(End::left_map) > 0) {
    warnings.add(
        "{} of the blocks ({} %) left the map or reached nodata while moving: the hazard goes on beyond it.",
        readable(count(End::left_map)), readable(100 * count(End::left_map) / all, 2));
  }
  if (blocks(End::time_limit) > 0) {
    warnings.add(
        "{} of the blocks were still moving at the time limit, so the run-out is too short. Raise duration.",
        readable(count(End::time_limit)));
  }
}

}  // namespace colluvia::rockfall
