#pragma once

#include "process/shared/sheet_simulation.hpp"
#include "scenario/scenario.hpp"
#include "support/support.hpp"

namespace colluvia::test {

/// A scenario, run to its end without files.
class Spill : public Sink {
 public:
  explicit Spill(const std::string& text, const std::vector<std::string>& overrides = {},
                 const std::string& device = "cpu");

  void append(const std::string& /*file*/, std::span<const Table> /*parts*/) override {}

  /// With 0 for nodata.
  [[nodiscard]] Grid<float> layer(const std::string& name) const;
  [[nodiscard]] double figure(const std::string& key) const;
  /// The area in which a layer is above 0, and its sum over the map.
  [[nodiscard]] double area(const std::string& name = "thickness") const;
  [[nodiscard]] double integral(const std::string& name = "thickness") const;
  /// Relative to what was released.
  [[nodiscard]] double imbalance() const;
  [[nodiscard]] const Table& table(const std::string& file) const;
  [[nodiscard]] const Sheet& sheet() const {
    return dynamic_cast<SheetSimulation&>(scenario.simulation()).sheet();
  }

  Scratch scratch;
  Scenario scenario;
  Results results;
};

}  // namespace colluvia::test
