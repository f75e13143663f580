#include "study/roster.hpp"

#include <numeric>
#include <set>

#include "core/strings.hpp"

namespace colluvia {
namespace {

constexpr std::size_t most_complaints = 20;

std::string with_unit(const Figure& figure) {
  return figure.unit.empty() ? figure.label : fmt::format("{} ({})", figure.label, figure.unit);
}

/// About their mean.
std::vector<double> ranks_of(const std::vector<Vec2>& pairs, double Vec2::* side) {
  std::vector<double> sorted;
  sorted.reserve(pairs.size());
  for (const Vec2& pair : pairs) sorted.push_back(pair.*side);
  std::vector<double> ranks = sorted;
  std::ranges::sort(sorted);
  for (double& rank : ranks) {
    const auto equal = std::ranges::equal_range(sorted, rank);
    rank = static_cast<double>((equal.begin() - sorted.begin()) - (sorted.end() - equal.end())) / 2;
  }
  return ranks;
}

}  // namespace

double rank_correlation(const std::vector<Vec2>& pairs) {
  const std::vector<double> x = ranks_of(pairs, &Vec2::x);
  const std::vector<double> y = ranks_of(pairs, &Vec2::y);
  const auto product = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  const double scale = std::sqrt(product(x, x) * product(y, y));
  return scale > 0 ? product(x, y) / scale : nodata;
}

void MemberReport::transfer(Archive& archive) {
  std::uint64_t count = figures.size();
  archive(failure, warnings, steps, particle_steps, device, count);
  archive(budget.unit, budget.initial, budget.added, budget.on_map, budget.left_map);
  figures.resize(count);
  for (Figure& figure : figures)
    archive(figure.key, figure.label, figure.value, figure.unit, figure.headline);
}

void Roster::transfer(Archive& archive) { archive(rows_, complaints_, sum_); }

void Roster::add(std::vector<double> values, const MemberReport& report) {
  Row& row = rows_.emplace_back(Row{std::move(values), {}, report.failure});
  if (!report.failure.empty()) return;
  for (const Figure& figure : report.figures) {
    const auto column = static_cast<std::size_t>(std::ranges::find(sum_.figures, figure.key, &Figure::key) -
                                                 sum_.figures.begin());
    if (column == sum_.figures.size()) sum_.figures.push_back(figure);
    row.figures.resize(std::max(row.figures.size(), column + 1), nodata);
    row.figures[column] = figure.value;
  }
  std::set<std::string> said;
  for (const std::string& warning : report.warnings) {
    std::string words = warning;
    std::erase_if(words, [](unsigned char letter) { return std::isalpha(letter) == 0; });
    if (complaints_.size() >= most_complaints && !complaints_.contains(words)) words = "";
    if (said.insert(words).second || words.empty())
      ++complaints_.try_emplace(words, Complaint{warning, rows_.size() - 1}).first->second.count;
  }
  const Budget& budget = report.budget;
  Budget& all = sum_.budget;
  all = {budget.unit, all.initial + budget.initial, all.added + budget.added, all.on_map + budget.on_map,
         all.left_map + budget.left_map};
  sum_.steps += report.steps;
  sum_.particle_steps += report.particle_steps;
  sum_.device = report.device;
}

std::size_t Roster::failed() const {
  return std::ranges::count_if(rows_, [](const Row& row) { return !row.failure.empty(); });
}

std::string Roster::first_failure() const {
  const auto first = std::ranges::find_if(rows_, [](const Row& row) { return !row.failure.empty(); });
  return first == rows_.end() ? "" : fmt::format("member {}: {}", first - rows_.begin(), first->failure);
}

Table Roster::table() const {
  Table table{{{"member"}, {"status"}}};
  for (const Draw& input : inputs_) table.columns.push_back({input.key, Table::Column::exact});
  for (const Figure& figure : sum_.figures) table.columns.push_back({figure.key});
  table.columns.push_back({"error"});
  std::int64_t member = 0;
  for (const Row& row : rows_) {
    table.add_row({member++, row.failure.empty() ? "done" : "failed"});
    table.values.insert(table.values.end(), row.inputs.begin(), row.inputs.end());
    for (std::size_t column = 0; column < sum_.figures.size(); ++column)
      table.values.emplace_back(row.figure(column));
    table.values.emplace_back(row.failure);
  }
  return table;
}

std::vector<Vec2> Roster::pairs(std::size_t input, std::size_t column) const {
  std::vector<Vec2> points;
  for (const Row& row : rows_) {
    if (!std::isnan(row.figure(column))) points.push_back({row.inputs[input], row.figure(column)});
  }
  return points;
}

void Roster::add_spread(Results& results) const {
  Table table{{{"figure"}, {"least"}, {"percentile 5"}, {"median"}, {"percentile 95"}, {"most"}}};
  for (std::size_t column = 0; column < sum_.figures.size(); ++column) {
    const Figure& figure = sum_.figures[column];
    std::vector<double> values;
    for (const Row& row : rows_) {
      if (!std::isnan(row.figure(column))) values.push_back(row.figure(column));
    }
    if (!figure.headline || values.empty()) continue;
    std::ranges::sort(values);
    table.add_row({with_unit(figure), values.front()});
    for (const std::size_t percent : {5, 50, 95}) {
      const double value = values[(percent * values.size() + 99) / 100 - 1];
      table.values.emplace_back(value);
      results.figures.push_back({figure.key + percentile_suffix(static_cast<double>(percent)),
                                 fmt::format("{}: percentile {} of the members", figure.label, percent),
                                 value, figure.unit});
    }
    table.values.emplace_back(values.back());
  }
  results.tables.push_back({"How the members differ", "", std::move(table), "", true});
}

void Roster::add_sensitivity(Results& results) const {
  Table table{{{"input"}}};
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < sum_.figures.size(); ++column) {
    if (!sum_.figures[column].headline || std::isnan(rank_correlation(pairs(0, column)))) continue;
    columns.push_back(column);
    table.columns.push_back({sum_.figures[column].label});
  }
  if (columns.empty()) return;
  std::vector<std::vector<double>> correlations(inputs_.size());
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    double weight = 0;
    for (const std::size_t column : columns)
      weight +=
          std::fmax(0, square(correlations[input].emplace_back(rank_correlation(pairs(input, column)))));
    order.emplace_back(-weight, input);
  }
  std::ranges::sort(order);
  for (const auto& [weight, input] : order) {
    table.values.emplace_back(inputs_[input].key);
    for (const double correlation : correlations[input])
      table.values.emplace_back(std::round(100 * correlation) / 100 + 0.0);
    if (weight > order[std::min<std::size_t>(1, order.size() - 1)].first) continue;
    // The run-out is what most readers ask about.
    const auto runout =
        std::ranges::find(columns, "runout_max", [&](std::size_t k) { return sum_.figures[k].key; });
    const std::size_t shown = runout != columns.end() ? *runout : columns.front();
    results.charts.push_back({sum_.figures[shown].label + " against " + inputs_[input].key,
                              "Each dot is a member.",
                              inputs_[input].label(),
                              with_unit(sum_.figures[shown]),
                              {{"", pairs(input, shown), false}}});
  }
  results.tables.push_back(
      {"Which inputs matter most",
       fmt::format(
           "Rank correlation of each input with the members' figures, the strongest first. Near 1 or -1, the "
           "input decides the figure. "
           "With {} members, under {:.2f} may be chance. An effect that rises and then falls does not show.",
           size() - failed(), 2 / std::sqrt(static_cast<double>(size() - failed()))),
       std::move(table), "", true});
}

void Roster::report(Results& results, Warnings& warnings) const {
  results.tables.push_back({"", "", table(), members_file});
  add_spread(results);
  if (!inputs_.empty()) add_sensitivity(results);
  const auto done = static_cast<double>(std::max<std::size_t>(1, size() - failed()));
  const Budget& all = sum_.budget;
  results.budget = {all.unit, all.initial / done, all.added / done, all.on_map / done, all.left_map / done};
  results.steps = sum_.steps;
  results.particle_steps = sum_.particle_steps;
  results.device_name = sum_.device;
  if (size() > 1 &&
      std::ranges::all_of(rows_, [&](const Row& row) { return row.figures == rows_[0].figures; }))
    warnings.add(
        "All members came out alike, so this says nothing of how uncertain the result is. Give a key a "
        "distribution, or set ensemble.dem_error.");
  for (const auto& [words, complaint] : complaints_) {
    if (words.empty()) {
      warnings.add("The members gave {} further warnings. One of member {}: {}", complaint.count,
                   complaint.member, complaint.first);
    } else {
      warnings.add("{} of {} members warned as member {} did: {}", complaint.count, size(), complaint.member,
                   complaint.first);
    }
  }
}

}  // namespace colluvia
