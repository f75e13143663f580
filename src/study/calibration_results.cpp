// How well a calibration has fitted, and how closely the observation holds each value.

#include "core/strings.hpp"
#include "study/calibration.hpp"

namespace colluvia {

Table Calibration::trial_table() const {
  Table table{{{"trial"}}};
  for (const Draw& key : keys_) table.columns.push_back({key.key});
  table.columns.insert(table.columns.end(), {{"misfit"}, {"error"}});
  for (std::size_t k = 0; k < trials_.size(); ++k) {
    table.values.emplace_back(static_cast<std::int64_t>(k));
    for (std::size_t key = 0; key < keys_.size(); ++key)
      table.values.emplace_back(value_at(key, trials_[k].point[key]));
    table.add_row({failures_[k].empty() ? trials_[k].misfit : double{nodata}, failures_[k]});
  }
  return table;
}

void Calibration::add_key(Results& results, Table& table, std::size_t key, Warnings& warnings) const {
  const Search::Trial& best = trials_[best_trial()];
  const Draw& draw = keys_[key];
  Range good{best.point[key], best.point[key]};
  std::vector<Curve> dots{{"Fits nearly as well as the best", {}, false}, {"Other trials", {}, false}};
  for (const auto& [point, misfit] : trials_) {
    const bool fits = misfit <= best.misfit + tolerance_;
    if (fits) good = {std::min(good.low, point[key]), std::max(good.high, point[key])};
    if (std::isfinite(misfit)) dots[fits ? 0 : 1].points.push_back({value_at(key, point[key]), misfit});
  }
  const double width = good.high - good.low;
  const char* verdict = width < 0.6 ? "loosely" : "hardly";
  // Between several keys, few trials do not follow a valley far, and so make any key seem closely held.
  if (width < 0.25)
    verdict = keys_.size() > 1 && runs_ < 40 * keys_.size() ? "too few trials to say" : "closely";
  table.add_row({draw.label(), value_at(key, best.point[key]), value_at(key, good.low),
                 value_at(key, good.high), value_at(key, 0), value_at(key, 1), verdict});
  const std::string unit(symbol(draw.unit));
  results.figures.insert(
      results.figures.end(),
      {{"best." + draw.key, draw.key, value_at(key, best.point[key]), unit, true},
       {"low." + draw.key, draw.key + ", least that fits nearly as well", value_at(key, good.low), unit},
       {"high." + draw.key, draw.key + ", most that fits nearly as well", value_at(key, good.high), unit}});
  results.charts.push_back(
      {"Misfit against " + draw.key,
       "Each dot is a trial. The lower edge of the dots is the best that each value allows.", draw.label(),
       observation_.is_outline() ? "1 - overlap" : "Kolmogorov-Smirnov distance", std::move(dots)});
  if (width < 0.6 && std::abs(best.point[key] - 0.5) > 0.47)
    warnings.add("{}: the best value is at the end of its range, so a better one may lie beyond it.",
                 draw.key);
}

Results Calibration::results(Warnings& warnings) {
  Results results;
  if (best_scores_.empty()) return results;
  results.figures = best_scores_;
  results.figures.front().headline = true;
  Table table{{{"key"}, {"best"}, {"fits from"}, {"to"}, {"searched from"}, {"to"}, {"constrained"}}};
  for (std::size_t key = 0; key < keys_.size(); ++key) add_key(results, table, key, warnings);
  const auto failed =
      std::ranges::count_if(failures_, [](const std::string& failure) { return !failure.empty(); });
  results.figures.push_back({"trials", "Trials", static_cast<double>(trials_.size())});
  results.figures.push_back({"trials_failed", "Trials that failed", static_cast<double>(failed)});
  if (failed > 0) warnings.add("{} of {} trials failed; {} says why.", failed, trials_.size(), trials_file);
  results.tables = {
      {"Calibration",
       fmt::format("{}. A value fits if some trial with it came within {:g} of the best misfit. More trials "
                   "may widen those spans. "
                   "The rest of this report is the best trial.",
                   describe().front().substr(std::string_view("Calibration: ").size()), tolerance_),
       std::move(table), "", true},
      {"", "", trial_table(), trials_file}};
  results.overlays = {observation_.overlay()};
  return results;
}

}  // namespace colluvia
