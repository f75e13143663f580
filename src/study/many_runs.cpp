#include "study/many_runs.hpp"

#include "core/machine.hpp"
#include "core/threads.hpp"

namespace colluvia {

bool ManyRuns::advance(Sink& sink) {
  if (const std::optional<std::string> piece = next_piece(1))
    absorb(work_on(*piece, [] { return false; }), 0, sink);
  return finished() < runs();
}

std::size_t ManyRuns::at_once() const {
  const double each = base_.simulation().memory() + base_.terrain().frame().cell_count() * 5 * sizeof(float);
  return static_cast<std::size_t>(
      std::clamp(0.7 * (available_memory() - base_.memory()) / each, 1.0, static_cast<double>(runs())));
}

double ManyRuns::memory() const {
  const auto together = static_cast<double>(std::min<std::size_t>(at_once(), thread_count()));
  return together * (base_.simulation().memory() + base_.terrain().frame().cell_count() * 2 * sizeof(float));
}

Stage ManyRuns::stage() const {
  Stage stage = base_.simulation().stage();
  if (stage.form != Stage::Form::section) stage.dots.clear();
  return stage;
}

// On a map the layers say it all. A section has none, and shows how it starts.
Scene ManyRuns::scene() const {
  return stage().form == Stage::Form::section ? base_.simulation().scene() : Scene{};
}

Results ManyRuns::run_through(Scenario& scenario, const Stopped& stopped, Sink* sink) const {
  const MapFrame& own = scenario.terrain().frame();
  const MapFrame& common = base_.terrain().frame();
  if (!base_.process().footprint().layer.empty() &&
      (own.columns != common.columns || own.rows != common.rows || own.cell() != common.cell()))
    refuse(
        "its terrain has another grid than that of the typical values; give terrain.size and terrain.cell");
  Discard discard;
  while (scenario.simulation().advance(sink != nullptr ? *sink : discard)) {
    if (stopped()) throw Interrupted();
  }
  Results results = scenario.simulation().results(scenario.warnings());
  if (!std::isfinite(results.budget.on_map)) throw std::runtime_error("its numbers have ceased to be finite");
  return results;
}

std::string ManyRuns::failure_of(const std::function<void()>& work) {
  try {
    work();
    return "";
  } catch (const Interrupted&) {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace colluvia
