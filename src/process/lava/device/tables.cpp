#include "process/lava/device/tables.hpp"

namespace colluvia {
const std::map<std::string, std::string_view>& lava_sources();
}

namespace colluvia::lava::device {
namespace {

void mark_edges(const Lattice& lattice, std::span<int> flags) {
  const int columns = lattice.extent().column;
  const int rows = lattice.extent().row;
  for (std::size_t node = 0; node < flags.size(); ++node) {
    const Cell cell = lattice.cell_of(static_cast<std::int32_t>(node));
    int flag = at_west_edge;
    for (const bool there :
         {cell.column == 0, cell.column == columns - 1, cell.row == 0, cell.row == rows - 1}) {
      flags[node] |= there ? flag : 0;
      flag *= 2;
    }
    if (!lattice.contains(cell)) flags[node] = beyond_edge;
  }
}

}  // namespace

Moment moment_of(double time) {
  time = std::min(time, 1e30);
  const auto high = static_cast<float>(time);
  return {high, static_cast<float>(time - high)};
}

std::string program() {
  std::string text;
  for (const char* file :
       {"process/lava/constants.hpp", "process/lava/device/layout.hpp", "process/lava/device/numbers.cl",
        "particles/spline-inl.hpp", "process/lava/laws-inl.hpp", "process/lava/scheme-inl.hpp",
        "process/lava/device/site.cl", "process/lava/device/velocity.cl", "process/lava/device/screened.cl",
        "process/lava/device/particles.cl", "process/lava/device/cells.cl", "process/lava/device/control.cl",
        "process/lava/device/kernels.cl"}) {
    text += fmt::format("#line 1 \"{}\"\n{}", file, lava_sources().at(file));
  }
  return text;
}

Queue::Queue(std::vector<Source> all, const Lattice& lattice) {
  std::vector<std::tuple<double, std::uint32_t, Particle>> coming;
  for (std::uint32_t index = 0; index < all.size(); ++index) {
    Source& source = all[index];
    source.release_up_to(source.count(), [&](const Source::Spot& spot) {
      const Place place = lattice.place_of(spot.point);
      coming.emplace_back(
          source.time_due(source.done()), index,
          Particle{place.node, place.east, place.north, static_cast<float>(spot.volume), 0, 0, 0});
    });
  }
  std::ranges::stable_sort(coming, {}, [](const auto& entry) { return std::get<0>(entry); });
  for (const auto& [due, source, particle] : coming) {
    particles.push_back({moment_of(due), particle});
    sources.push_back(source);
  }
}

Tables::Tables(const Sheet& sheet, const Bed& bed, const std::vector<Source>& sources,
               const std::vector<std::vector<Solver::Inflow>>& shares)
    : indices(entered * sheet.lattice.size()), entries{{-1, 0, 0, 0, 0}} {
  const Lattice& lattice = sheet.lattice;
  const auto plane = [&](Index index) {
    return std::span(indices).subspan(index * lattice.size(), lattice.size());
  };
  const auto in_cells = [&](double length) { return static_cast<float>(length / lattice.spacing()); };
  if (lattice.edges() != Edges::open) mark_edges(lattice, plane(edge_flags));
  for (const float height : sheet.terrain.elevation().values()) terrain.push_back(std::isnan(height) ? 0 : 1);

  std::map<std::int32_t, std::vector<Entry>> lists;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const Series series = sources[k].rates();
    vents.push_back({moment_of(sources[k].start()), in_cells(sources[k].centre().x),
                     in_cells(sources[k].centre().y), static_cast<int>(rates.size()),
                     static_cast<int>(series.times.size()), 0});
    for (std::size_t row = 0; row < series.times.size(); ++row)
      rates.push_back({moment_of(series.times[row]), static_cast<float>(series.values[row])});
    for (const auto& [node, share] : shares[k])
      lists[node].push_back({static_cast<int>(k), static_cast<float>(share), 0, 0, 0});
  }
  add_lists(plane(first_vent), lists);

  lists.clear();
  for (const auto& [node, near] : bed.panels_near()) {
    const Vec2 corner = lattice.point_of({node, 0, 0});
    for (const std::uint32_t index : near) {
      const auto& [barrier, from, to] = bed.panels()[index];
      lists[node].push_back({static_cast<int>(barrier), in_cells(from.x - corner.x),
                             in_cells(from.y - corner.y), in_cells(to.x - corner.x),
                             in_cells(to.y - corner.y)});
    }
  }
  add_lists(plane(first_panel), lists);
}

void Tables::add_lists(std::span<int> firsts, const std::map<std::int32_t, std::vector<Entry>>& lists) {
  for (const auto& [node, list] : lists) {
    firsts[node] = static_cast<int>(entries.size());
    entries.insert(entries.end(), list.begin(), list.end());
    entries.push_back({-1, 0, 0, 0, 0});
  }
}

}  // namespace colluvia::lava::device
