#pragma once

#include "model/simulation.hpp"

namespace colluvia {

/// What `[[barrier]]` has in every process.
struct BarrierLine {
  std::string name;
  Geometry line;
  std::optional<double> height;

  void declare(Parameters& p);
  [[nodiscard]] std::vector<Polyline> lines() const;
};

/// A straight piece of a barrier. The z of its ends is the crest's elevation, if the line gave one.
struct Panel {
  std::uint32_t barrier = 0;
  Vec3 from;
  Vec3 to;
};

/// Cuts what stands on the terrain into panels, cell by cell. A `solid` barrier needs a height or a crest.
void add_panels(const Terrain& terrain, const BarrierLine& barrier, std::uint32_t index, bool solid,
                std::vector<Panel>& panels);

/// For pictures: a sheet from the ground to its crest.
Mesh wall_of(const Terrain& terrain, const BarrierLine& barrier);

/// How far along a line its point nearest to `point` is.
double distance_along(const Polyline& line, Vec2 point);

/// Cuts a line into pieces of at most `pitch`, and calls `visit(middle, run)` for each. A segment that is far
/// longer than `extent`, the map's, gets longer pieces.
template <class Visit>
void for_each_station(const Polyline& line, double pitch, double extent, Visit visit) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec3 run = line[i] - line[i - 1];
    const auto pieces = static_cast<int>(std::ceil(std::min(length(run.plan()), 10 * extent) / pitch));
    for (int k = 0; k < pieces; ++k) visit(line[i - 1] + run * ((k + 0.5) / pieces), run.plan() / pieces);
  }
}

/// Numbers the entries of `[[table]]` that have no name, and refuses two of one name.
template <class Entry>
void name_entries(std::vector<Entry>& entries, const std::string& table) {
  for (std::size_t index = 0; index < entries.size(); ++index) {
    std::string& name = entries[index].name;
    if (name.empty()) name = fmt::format("{} {}", table, index);
    if (std::ranges::count(entries, name, &Entry::name) > 1)
      refuse_key(fmt::format("{}.{}.name", table, index), "two {}s are called \"{}\"", table, name);
  }
}

inline constexpr const char* barriers_file = "barriers.csv";

}  // namespace colluvia
