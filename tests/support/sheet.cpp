#include "support/sheet.hpp"

#include <numeric>

namespace colluvia::test {

Spill::Spill(const std::string& text, const std::vector<std::string>& overrides, const std::string& device)
    : scenario(scratch.write("s.toml", text), overrides, "", device) {
  while (scenario.simulation().advance(*this)) {
  }
  results = scenario.simulation().results(scenario.warnings());
}

Grid<float> Spill::layer(const std::string& name) const {
  Grid<float> grid =
      std::ranges::find(results.layers, name, [](const Layer& layer) { return layer.info.name; })->make();
  for (float& value : grid.values()) value = std::isnan(value) ? 0 : value;
  return grid;
}

double Spill::figure(const std::string& key) const {
  return std::ranges::find(results.figures, key, &Figure::key)->value;
}

double Spill::area(const std::string& name) const {
  const Grid<float> grid = layer(name);
  return static_cast<double>(std::ranges::count_if(grid.values(), [](float value) { return value > 0; })) *
         square(scenario.terrain().frame().cell());
}

double Spill::integral(const std::string& name) const {
  const Grid<float> grid = layer(name);
  return std::accumulate(grid.values().begin(), grid.values().end(), 0.0) *
         square(scenario.terrain().frame().cell());
}

double Spill::imbalance() const {
  const Budget& budget = results.budget;
  return std::abs((budget.on_map + budget.left_map) / (budget.initial + budget.added) - 1);
}

const Table& Spill::table(const std::string& file) const {
  return std::ranges::find(results.tables, file, &ResultTable::file)->table;
}

}  // namespace colluvia::test
