#include "run/compare.hpp"

#include <fstream>

#include "core/strings.hpp"
#include "io/crs.hpp"
#include "io/layer_reader.hpp"
#include "process/registry.hpp"
#include "run/summary.hpp"
#include "study/ensemble.hpp"
#include "study/observation.hpp"

namespace colluvia {
namespace {

/// stops.csv is our own and can be huge, so it is read line by line.
std::vector<Vec2> simulated_stops(const Path& file, const MapFrame& frame, Warnings& warnings) {
  require_file(file);
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  std::vector<Vec2> stops;
  std::size_t unfinished = 0;
  for (std::size_t number = 2; std::getline(stream, line); ++number) {
    const std::vector<std::string_view> cells = split(trim(line), ',');
    const std::optional<double> x = cells.size() >= 10 ? parse_number(cells[3]) : std::nullopt;
    const std::optional<double> y = cells.size() >= 10 ? parse_number(cells[4]) : std::nullopt;
    if (!x || !y) refuse("{}:{}: is not a row as Colluvia writes them", file.string(), number);
    if (cells[9] == "fractured") continue;
    unfinished += cells[9] == "left_map" || cells[9] == "time_limit" ? 1 : 0;
    stops.push_back(frame.to_local({*x, *y}));
  }
  if (stops.empty()) refuse("{}: has no stops", file.string());
  if (unfinished > 0)
    warnings.add("{} simulated blocks had not stopped; they count where they were last.", unfinished);
  return stops;
}

}  // namespace

std::vector<Figure> compare(const Path& result, const Path& observed, const CompareOptions& options,
                            Warnings& warnings) {
  StoredSummary summary = read_summary(result);
  if (make_process(summary.process)->footprint().layer.empty())
    refuse("{}: a result of {} has no map to compare", result.string(), summary.process);
  TerrainSettings settings;
  settings.dem.path = result / "terrain.tif";
  settings.fill_holes = 0;
  Placement placement = load_terrain(settings, warnings);
  if (!summary.input_crs.empty()) placement.input_crs = summary.input_crs;
  const MapFrame& frame = placement.terrain->frame();
  Vec2 origin = frame.to_local({summary.results["origin_x"], summary.results["origin_y"]});
  if (options.origin)
    origin =
        place_features({{{{options.origin->x, options.origin->y}}, {}, {}, {}}}, "", placement).bounds.low;

  const Footprint footprint = make_process(summary.process)->footprint();
  const bool ensemble = summary.results.contains("members");
  const double threshold = options.threshold.value_or(ensemble ? 0.499999 : footprint.threshold);
  const Observation observation(observed, placement, ensemble ? footprint.threshold : threshold, warnings);
  if (!observation.is_outline())
    return observation.against(simulated_stops(result / "stops.csv", frame, warnings), origin);
  const std::string layer = ensemble ? probability_layer : footprint.layer;
  return observation.against(read_raster(result / (layer + ".tif"), warnings).values, threshold, origin);
}

}  // namespace colluvia
