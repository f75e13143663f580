#include "scenario/offset.hpp"

#include "core/error.hpp"

namespace colluvia {
namespace {

Field::Raster moved(const Grid<float>& raster, Vec2 offset, const Terrain& terrain, bool whole) {
  const Vec2 cells = offset / terrain.frame().cell();
  const auto steps = [](double far) { return static_cast<int>(std::lround(std::clamp(far, -1e9, 1e9))); };
  auto result = std::make_shared<Grid<float>>(raster.columns(), raster.rows(), nodata);
  raster.for_each_cell([&](Cell cell) {
    const Cell to = cell + Cell{steps(cells.x), steps(cells.y)};
    if (terrain.has(to)) {
      (*result)[to] = raster[cell];
    } else if (whole && raster[cell] > 0 && terrain.has(cell)) {
      refuse("moves a part of the source's raster off the terrain");
    }
  });
  return result;
}

void move_source(const Parameters& source, Vec2 offset, const Terrain& terrain) {
  bool placed = false;
  for (const Parameter& parameter : source.all()) {
    Geometry* const* place = std::get_if<Geometry*>(&parameter.target);
    if (place == nullptr || !(*place)->given()) continue;
    placed = true;
    for (Feature& feature : (*place)->features)
      feature.for_each_vertex([&](Vec3& point) { point = point + Vec3{offset.x, offset.y, 0}; });
    if ((*place)->mask) (*place)->mask = moved(*(*place)->mask, offset, terrain, true);
    (*place)->bounds = {(*place)->bounds.low + offset, (*place)->bounds.high + offset};
  }
  for (const Parameter& parameter : source.all()) {
    Field* const* field = std::get_if<Field*>(&parameter.target);
    if (field == nullptr || (*field)->raster() == nullptr) continue;
    // A thickness that has no other place is the place.
    const bool is_place = !placed && (parameter.forms & as_thickness) != 0;
    **field = Field(moved(*(*field)->raster(), offset, terrain, is_place));
    placed = placed || is_place;
  }
  if (!placed) refuse("the source has no place to move");
}

}  // namespace

void move_sources(const Parameters& scenario, const Terrain& terrain) {
  const Parameter* list = scenario.find("source");
  if (list == nullptr) return;
  const auto& sources = std::get<Repeated>(list->target);
  for (const std::string& index : sources.entries()) {
    const Parameters source = sources.entry(index);
    const Parameter* parameter = source.find("offset");
    if (parameter == nullptr) continue;
    const std::vector<double>& offset = *std::get<std::vector<double>*>(parameter->target);
    if (!offset.empty())
      for_key("source." + index + ".offset", [&] { move_source(source, {offset[0], offset[1]}, terrain); });
  }
}

}  // namespace colluvia
