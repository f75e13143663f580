#include "study/calibration.hpp"

#include "core/strings.hpp"
#include "study/roster.hpp"

namespace colluvia {
namespace {

std::vector<Draw> chosen_keys(const Scenario& base) {
  const std::vector<std::string>& names = base.common().calibration.keys;
  std::vector<std::string> known;
  std::vector<Draw> keys;
  for (const Draw& draw : base.draws()) {
    known.push_back(draw.key);
    if (names.empty() ? !draw.per_block : std::ranges::count(names, draw.key) > 0) keys.push_back(draw);
  }
  constexpr const char* advice = "give it a range to search, as { uniform = [0.1, 0.4] }";
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) > 0) continue;
    if (base.parameter(name) || known.empty())
      refuse("calibrate.keys: {} has no distribution; {}", name, advice);
    refuse("calibrate.keys: \"{}\" is no key with a distribution; {}", name, suggest(name, known));
  }
  if (keys.empty()) refuse("calibrate: no key is uncertain; to fit one, {}", advice);
  return keys;
}

Observation observed_for(Scenario& base) {
  const Path file = base.common().calibration.observed.path;
  if (base.process().footprint().layer.empty())
    refuse("calibrate: {} has no map to compare", base.process().name());
  if (file.empty())
    refuse(R"(calibrate.observed: is missing; add [calibrate] with observed = "outline.shp", for one)");
  Observation observation(file, base.placement(), base.process().footprint().threshold, base.warnings());
  if (!observation.is_outline() &&
      std::ranges::count(base.process().files(), "stops.csv", &FileInfo::name) == 0)
    refuse("calibrate.observed: {} has points, but {} needs an outline: polygons or a raster", file.string(),
           base.process().name());
  return observation;
}

/// Keeps where the blocks ended, in map coordinates.
class StopCollector final : public Sink {
 public:
  void append(const std::string& file, std::span<const Table> parts) override {
    for (const Table& table : file == "stops.csv" ? parts : parts.first(0)) {
      const auto cell = [&](std::size_t row, const char* name) -> const Table::Value& {
        return table.at(row,
                        std::ranges::find(table.columns, name, &Table::Column::name) - table.columns.begin());
      };
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (std::get<std::string>(cell(row, "end")) != "fractured")
          stops.push_back({std::get<double>(cell(row, "x")), std::get<double>(cell(row, "y"))});
      }
    }
  }

  std::vector<Vec2> stops;
};

}  // namespace

Calibration::Calibration(Scenario& base)
    : ManyRuns(base),
      keys_(chosen_keys(base)),
      observation_(observed_for(base)),
      runs_(base.common().calibration.runs.value_or(40 * keys_.size())),
      tolerance_(base.common().calibration.tolerance.value_or(0.03)),
      search_(keys_.size(), runs_, base.common().seed) {}

// Rounded to what a thousandth of the range resolves, so that the best scenario reads well.
double Calibration::value_at(std::size_t key, double share) const {
  const auto exact = [&](double at) {
    return keys_[key].distribution.quantile(std::clamp(at, 0.001, 0.999));
  };
  const double resolved = exact(share + 0.002) - exact(share - 0.002);
  if (!(resolved > 0)) return exact(share);
  const double step = std::pow(10, std::floor(std::log10(resolved / 4)));
  return std::round(exact(share) / step) * step;
}

std::vector<std::string> Calibration::assignments(const Search::Point& point) const {
  std::vector<std::string> all{"ensemble=", "calibrate="};
  for (const Draw& draw : base_.draws()) {
    const auto key = static_cast<std::size_t>(std::ranges::find(keys_, draw.key, &Draw::key) - keys_.begin());
    if (key < keys_.size()) {
      all.push_back(draw.assignment(value_at(key, point[key])));
    } else if (!draw.per_block) {
      all.push_back(draw.assignment(draw.distribution.typical()));
    }
  }
  return all;
}

std::optional<std::string> Calibration::next_piece(std::size_t /*hands*/) {
  if (trials_.size() == points_.size())
    std::ranges::move(search_.after(trials_), std::back_inserter(points_));
  if (given_out_ == points_.size()) return std::nullopt;
  return Archive::of(points_[given_out_++]);
}

std::vector<Figure> Calibration::score(Scenario& scenario, const Stopped& stopped) const {
  StopCollector collector;
  const Results results = run_through(scenario, stopped, observation_.is_outline() ? nullptr : &collector);
  const MapFrame& frame = scenario.terrain().frame();
  const Vec2 origin = frame.to_local({results.figure("origin_x"), results.figure("origin_y")});
  const Footprint footprint = scenario.process().footprint();
  if (observation_.is_outline())
    return observation_.against(results.layer(footprint.layer).make(), footprint.threshold, origin);
  for (Vec2& stop : collector.stops) stop = frame.to_local(stop);
  return observation_.against(collector.stops, origin);
}

std::string Calibration::work_on(const std::string& piece, const Stopped& stopped) const {
  Search::Point point;
  Archive::read(piece, point);
  MemberReport report;
  report.failure = failure_of([&] { report.figures = score(*base_.changed(assignments(point)), stopped); });
  return Archive::of(report);
}

void Calibration::absorb(std::string answer, int /*rank*/, Sink& /*sink*/) {
  MemberReport report;
  Archive::read(std::move(answer), report);
  double misfit = HUGE_VAL;
  if (report.failure.empty())
    misfit = observation_.is_outline() ? 1 - report.figures[0].value : report.figures[0].value;
  trials_.push_back({points_[trials_.size()], misfit});
  failures_.push_back(report.failure);
  if (best_trial() + 1 == trials_.size()) best_scores_ = report.figures;
  if (trials_.size() == points_.size() && best_scores_.empty())
    refuse("every trial failed; the first: {}", failures_.front());
}

std::size_t Calibration::best_trial() const {
  return std::ranges::min_element(trials_, {}, &Search::Trial::misfit) - trials_.begin();
}

std::vector<std::string> Calibration::best() const { return assignments(trials_.at(best_trial()).point); }

std::vector<std::string> Calibration::describe() const {
  std::vector<std::string> names;
  names.reserve(keys_.size());
  for (const Draw& key : keys_) names.push_back(key.key);
  return {fmt::format("Calibration: {} trials of {} against {}", runs_, join(names),
                      Path(base_.common().calibration.observed.path).filename().string())};
}

}  // namespace colluvia
