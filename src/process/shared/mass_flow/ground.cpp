#include "process/shared/mass_flow/ground.hpp"

#include "core/strings.hpp"
#include "terrain/coverage.hpp"

namespace colluvia::mass_flow {
namespace {

Grid<float> covered(const Terrain& terrain, const Geometry& area, const char* key) {
  if (!area.given()) return {};
  Grid<float> shares = covered_shares(terrain.frame(), area);
  if (std::ranges::max(shares.values()) == 0) {
    refuse_key(key, "covers {}, which is outside the terrain; that covers {}",
               terrain.frame().describe(area.bounds), terrain.frame().describe_extent());
  }
  return shares;
}

}  // namespace

Ground::Ground(const Terrain& terrain, Settings& settings, Warnings& warnings)
    : terrain_(terrain),
      settings_(settings),
      varies_(settings.forest.given()),
      friction_(settings.material.viscous() ? filled(settings.material.viscosity, "viscosity", warnings)
                                            : filled(settings.material.mu, "mu", warnings)),
      xi_(filled(settings.material.xi, "xi", warnings)),
      strength_(filled(settings.material.strength(),
                       settings.material.cohesion.given() ? "cohesion" : "yield_stress", warnings)),
      forest_(covered(terrain, settings.forest.area, "forest.area")),
      layer_(covered(terrain, settings.entrainment.area, "entrainment.area")) {
  ForestSettings& forest = settings.forest;
  if (forest.diameter.given() && !forest.given()) refuse_key("forest", "needs an area or stems_per_hectare");
  if (forest.given() && !forest.stems_per_hectare.given()) forest.stems_per_hectare = Field(600.0);
  if (forest.given() && !forest.diameter.given()) forest.diameter = Field(0.3);
  if (settings.entrainment.area.given() && !settings.entrainment.depth.given())
    refuse_key("entrainment.depth", "is missing: how deep is the layer?");
}

Ground::Filled Ground::filled(const Field& field, const char* key, Warnings& warnings) {
  const Grid<float>* map = field.raster();
  if (map == nullptr) return {&field, 0};
  varies_ = true;
  double sum = 0;
  std::array<double, 2> cells{};
  map->for_each_cell([&](Cell cell) {
    if (!terrain_.has(cell)) return;
    const bool missing = std::isnan((*map)[cell]);
    cells[missing ? 1 : 0] += 1;
    sum += missing ? 0 : (*map)[cell];
  });
  if (cells[0] == 0) refuse_key(fmt::format("material.{}", key), "the map has no value on the terrain");
  if (cells[1] > 0) {
    warnings.add("material.{}: the map has no value on {} % of the terrain; its mean, {}, is used there.",
                 key, readable(100 * cells[1] / (cells[0] + cells[1]), 2), readable(sum / cells[0]));
  }
  return {&field, sum / cells[0]};
}

double Ground::Filled::at(Cell cell) const {
  const double value = field->typical(cell);
  return std::isnan(value) ? otherwise : value;
}

// A stem's drag coefficient is taken as 1.
Quad Ground::coefficients(Vec2 point) const {
  const MapFrame& frame = terrain_.frame();
  const Cell near = frame.cell_at(point);
  const Cell cell{std::clamp(near.column, 0, frame.columns - 1), std::clamp(near.row, 0, frame.rows - 1)};
  const double density = settings_.material.density.value_or(1);
  const double xi = xi_.at(cell);
  const double stems =
      Filled{&settings_.forest.stems_per_hectare}.at(cell) / 1e4 * (forest_.empty() ? 1 : forest_[cell]);
  return {static_cast<float>(friction_.at(cell) / (settings_.material.viscous() ? density : 1)),
          static_cast<float>(xi > 0 ? gravity / xi : 0), static_cast<float>(strength_.at(cell) / density),
          static_cast<float>(stems * Filled{&settings_.forest.diameter}.at(cell) / 2)};
}

double Ground::erodible(Vec2 point) const {
  const Cell cell = terrain_.frame().cell_at(point);
  if (!settings_.entrainment.depth.given() || !terrain_.has(cell)) return 0;
  return Filled{&settings_.entrainment.depth, settings_.entrainment.unmapped_depth}.at(cell) *
         (layer_.empty() ? 1 : layer_[cell]) * terrain_.surface_ratio(cell);
}

}  // namespace colluvia::mass_flow
