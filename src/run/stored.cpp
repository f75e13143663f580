#include "run/stored.hpp"

#include "io/crs.hpp"
#include "io/raster_writer.hpp"
#include "run/result_folder.hpp"
#include "run/summary.hpp"

namespace colluvia {

Map map_of(const Raster& raster) {
  const Grid<float>& grid = raster.values;
  Map map{grid.columns(), grid.rows(), raster.transform, raster.crs, raster.unit, {}};
  for (int row = grid.rows() - 1; row >= 0; --row)
    map.values.insert(map.values.end(), &grid(0, row), &grid(0, row) + grid.columns());
  return map;
}

void write_map(const Path& path, const Map& map) {
  Raster raster{Grid<float>(map.columns, map.rows), map.transform,
                map.crs.empty() ? "" : crs_from_text(map.crs)};
  if (raster.rotated() || !(map.transform[1] > 0 && map.transform[5] < 0))
    refuse("a raster's transform must be north-up, as (west, width, 0, north, 0, -height)");
  for (int row = 0; row < map.rows; ++row)
    std::copy_n(&map.values.at(static_cast<std::size_t>(row) * map.columns), map.columns,
                &raster.values(0, map.rows - 1 - row));
  const MapFrame frame = raster.frame();
  write_raster(path, std::move(raster.values), frame, {});
}

void copy_result(const Path& from, const Path& to, const std::map<std::string, std::string>& changed) {
  const std::set<std::string> names = listed_files(from, false);
  ResultFolder folder(to, {names.begin(), names.end()}, {});
  for (const std::string& name : names) {
    if (changed.contains(name)) {
      write_file(folder.staged(name), changed.at(name));
    } else {
      std::filesystem::copy_file(from / name, folder.staged(name));
    }
  }
  folder.commit();
}

}  // namespace colluvia
