#include "process/flow/settings.hpp"

namespace colluvia::flow {

void ModelSettings::declare(Parameters& p) {
  Resolution::declare(p);
  p.add("curvature", curvature, "Whether the terrain's curvature adds to the load on the bed");
  p.add("adaptive", adaptive, "Whether particles split where the flow thins, and merge where it piles up");
}

void Settings::declare(Parameters& p) {
  mass_flow::Settings::declare(p);
  p.list("barrier", barriers, "Dams and deflectors, which raise the ground along a line");
  p.list("gauge", gauges, "Where thickness, speed and discharge are recorded against time: at or line");
  model.declare(p.section("model", "Numerics"));
  output.declare(p.section("output", "What is written"));
}

}  // namespace colluvia::flow
