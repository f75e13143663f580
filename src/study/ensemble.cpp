#include "study/ensemble.hpp"

#include <set>

#include "core/strings.hpp"
#include "process/shared/barrier.hpp"

namespace colluvia {
namespace {

/// The probabilities whose areas show the convergence.
constexpr std::array<double, 3> watched{0.1, 0.5, 0.9};

std::vector<Draw> drawn_per_run(std::vector<Draw> draws) {
  std::erase_if(draws, [](const Draw& draw) { return draw.per_block; });
  return draws;
}

/// With each barrier's row, as NAME_COLUMN.
std::vector<Figure> figures_of(const Results& results) {
  std::vector<Figure> figures = results.figures;
  const auto barriers = std::ranges::find(results.tables, barriers_file, &ResultTable::file);
  if (barriers == results.tables.end()) return figures;
  const Table& table = barriers->table;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t column = 1; column < table.columns.size(); ++column) {
      const std::string key = readable(table.at(row, 0)) + "_" + table.columns[column].name;
      std::visit(Overloaded{[](const std::string& /*text*/) {},
                            [&](auto number) { figures.push_back({key, key, static_cast<double>(number)}); }},
                 table.at(row, column));
    }
  }
  return figures;
}

LayerInfo percentile_info(LayerInfo info, double percent, bool is_arrival) {
  info.name += percentile_suffix(percent);
  info.title += fmt::format(", percentile {:g}", percent);
  info.description =
      is_arrival ? fmt::format("By when {:g} % of the members have come", percent)
                 : fmt::format("{}. {:g} % of the members stay under this", info.description, percent);
  info.relief.reset();
  return info;
}

}  // namespace

Ensemble::Ensemble(const Scenario& base)
    : ManyRuns(base),
      footprint_(base.process().footprint()),
      roster_(drawn_per_run(base.draws())),
      spread_(base.terrain().frame(), spread_layers(footprint_).size()) {}

std::optional<std::string> Ensemble::next_piece(std::size_t /*hands*/) {
  const std::size_t member = std::max(given_out_, finished());
  if (member == runs()) return std::nullopt;
  given_out_ = member + 1;
  return fmt::format("ensemble.member={}", member);
}

std::string Ensemble::work_on(const std::string& piece, const Stopped& stopped) const {
  MemberReport report;
  Reach reach;
  report.failure = failure_of([&] {
    const std::unique_ptr<Scenario> member = base_.changed({piece});
    const Results results = run_through(*member, stopped);
    reach = Reach::of(results, footprint_, base_.terrain().frame());
    report = {"",
              member->warnings().messages(),
              figures_of(results),
              results.budget,
              results.steps,
              results.particle_steps,
              results.device_name};
  });
  return Archive::of(report, reach);
}

void Ensemble::absorb(std::string answer, int rank, Sink& /*sink*/) {
  MemberReport report;
  Reach reach;
  Archive::read(std::move(answer), report, reach);
  std::erase_if(report.warnings, [&](const std::string& text) {
    return std::ranges::count(base_.warnings().messages(), text) > 0;
  });

  // A member that failed may not have come as far as drawing them.
  EnsembleSettings own = base_.common().ensemble;
  own.member = finished();
  std::vector<double> values;
  for (const Draw& input : roster_.inputs())
    values.push_back(own.value_for(input.key, input.distribution, base_.common().seed));
  roster_.add(std::move(values), report);
  members_per_rank_.resize(std::max<std::size_t>(members_per_rank_.size(), rank + 1));
  ++members_per_rank_[rank];
  if (roster_.failed() == runs()) refuse("every member failed; {}", roster_.first_failure());

  if (report.failure.empty()) spread_.add(reach);
  const double members = spread_.members();
  if (members > (course_.empty() ? 0 : course_.back().members) * (finished() == runs() ? 1 : 1.05)) {
    course_.push_back({members, {}, spread_.sampling_error()});
    std::ranges::transform(watched, course_.back().areas.begin(),
                           [&](double share) { return spread_.area(share); });
  }
}

std::vector<Layer> Ensemble::maps() const {
  if (footprint_.layer.empty()) return {};
  const std::vector<LayerInfo> own = base_.process().layers();
  const auto info_of = [&](const std::string& name) {
    return *std::ranges::find(own, name, &LayerInfo::name);
  };
  const LayerInfo measure = info_of(footprint_.layer);
  std::vector<Layer> layers{
      {{.name = probability_layer,
        .title = "Probability",
        .unit = "1",
        .description = footprint_.threshold > 0
                           ? fmt::format("Share of the members with a {} above {:g} {}", lower(measure.title),
                                         footprint_.threshold, measure.unit)
                           : "Share of the members that reach the cell",
        .palette = Palette::magma,
        .featured = true},
       [this] { return spread_.probability(); }}};

  const std::vector<double>& listed =
      *std::get<std::vector<double>*>(base_.parameter("output.percentiles").value_or(Parameter{}).target);
  const std::set<double> percents(listed.begin(), listed.end());
  const std::vector<std::string> names = spread_layers(footprint_);
  for (std::size_t k = 0; k < names.size(); ++k) {
    const bool is_arrival = names[k] == footprint_.arrival;
    for (const double percent : percents) {
      LayerInfo info = percentile_info(info_of(names[k]), percent, is_arrival);
      // The cautious end: the highest peaks and the earliest arrival.
      info.featured = info.featured && percent == (is_arrival ? *percents.begin() : *percents.rbegin());
      layers.push_back(
          {std::move(info), [=, this] { return spread_.percentile(k, percent / 100, is_arrival); }});
    }
  }
  return layers;
}

std::vector<LayerInfo> Ensemble::layers() const {
  std::vector<LayerInfo> infos;
  for (Layer& layer : maps()) infos.push_back(std::move(layer.info));
  return infos;
}

void Ensemble::add_convergence(Results& results) const {
  results.figures.insert(
      results.figures.end(),
      {{"area_reached", "Area that any member reached", spread_.area(0), "m²", true},
       {"area_probable", "Area that half of them reached", spread_.area(0.5), "m²", true}});
  if (course_.size() < 2) return;
  results.figures.push_back(
      {"probability_error", "Sampling error of the probability", course_.back().error, "", true});
  Chart areas{"Convergence of the areas",
              "The area with at least each probability. The maps have settled where these run level.",
              "Members",
              "Area (m²)",
              {}};
  for (std::size_t k = 0; k < watched.size(); ++k) {
    Curve& curve = areas.curves.emplace_back(Curve{fmt::format("{:g} or more", watched.at(k)), {}});
    for (const Milestone& milestone : course_)
      curve.points.push_back({milestone.members, milestone.areas.at(k)});
  }
  Curve error;
  for (const Milestone& milestone : std::span(course_).subspan(1))
    error.points.push_back({milestone.members, milestone.error});
  results.charts.push_back(std::move(areas));
  results.charts.push_back({"Sampling error of the probability",
                            "Half the gap between the odd and the even members' maps, as a root mean square "
                            "over the cells reached. Four times the members halve it.",
                            "Members",
                            "Error",
                            {error}});
}

void Ensemble::add_failures(Results& results, Warnings& warnings) const {
  const auto failed = static_cast<std::uint32_t>(roster_.failed());
  warnings.add(
      "{} of {} members failed, and the results are those of the other {}.{} {} says why each failed; {}",
      failed, finished(), finished() - failed,
      results.layers.empty() ? "" : " probability_upper.tif counts the failed as reaching every cell.",
      members_file, roster_.first_failure());
  if (results.layers.empty()) return;
  LayerInfo info = results.layers.front().info;
  info.name += "_upper";
  info.title += ", at most";
  info.description = "The probability, had each failed member reached every cell";
  info.featured = false;
  const auto upper = [this, failed] {
    Grid<float> grid = spread_.probability(failed);
    grid.for_each_cell([&](Cell cell) { grid[cell] = base_.terrain().has(cell) ? grid[cell] : nodata; });
    return grid;
  };
  results.layers.push_back({std::move(info), upper});
}

Results Ensemble::results(Warnings& warnings) {
  spread_.pack();
  Results results;
  results.layers = maps();
  results.figures = {{"members", "Members", static_cast<double>(finished()), "", true},
                     {"members_failed", "Members that failed", static_cast<double>(roster_.failed()), "",
                      roster_.failed() > 0}};
  if (!results.layers.empty()) add_convergence(results);
  if (roster_.failed() > 0) add_failures(results, warnings);
  roster_.report(results, warnings);
  results.per_rank["members_per_rank"] = members_per_rank_;

  Warnings unheeded;
  const Results typical = base_.simulation().results(unheeded);
  results.overlays = typical.overlays;
  std::ranges::copy_if(typical.figures, std::back_inserter(results.figures),
                       [](const Figure& figure) { return figure.key.starts_with("origin_"); });
  return results;
}

std::vector<std::string> Ensemble::describe() const {
  std::vector<std::string> varied;
  for (const Draw& input : roster_.inputs()) varied.push_back(input.key);
  if (const std::optional<double> error = base_.common().ensemble.dem_error)
    varied.push_back(fmt::format("a DEM error of {:g} m", *error));
  varied.emplace_back("the seed");
  return {fmt::format("Ensemble: {} members, which differ in {}", runs(), join(varied))};
}

}  // namespace colluvia
