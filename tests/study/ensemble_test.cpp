#include <nlohmann/json.hpp>

#include "colluvia/colluvia.hpp"
#include "core/strings.hpp"
#include "study/ensemble.hpp"
#include "support/support.hpp"
#include "terrain/dem_error.hpp"

namespace colluvia::test {
namespace {

std::vector<std::vector<std::string>> csv_cells(const Path& file) {
  const std::string text = read_bytes(file);
  std::vector<std::vector<std::string>> rows;
  for (const std::string_view line : split(trim(text), '\n')) {
    const std::vector<std::string_view> cells = split(line, ',');
    rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

TEST(Quantiles, AreThoseOfEachDistribution) {
  using Kind = Distribution::Kind;
  EXPECT_NEAR(Distribution(Kind::normal, {10, 2}).quantile(0.975), 10 + 2 * 1.959964, 1e-5);
  EXPECT_NEAR(Distribution(Kind::lognormal, {3, 0.5}).quantile(0.158655), 3 * std::exp(-0.5), 1e-5);
  EXPECT_NEAR(Distribution(Kind::triangular, {0, 0, 1}).quantile(0.75), 0.5, 1e-12);
  // Cut at its mean, a normal's median is its upper quartile.
  EXPECT_NEAR(Distribution(Kind::normal, {0, 1}, {.low = 0}).quantile(0.5), 0.674490, 1e-5);
  EXPECT_EQ(Distribution(Kind::normal, {4, 0}, {0, 4}).quantile(0.3), 4);
}

TEST(DemError, HasItsDeviationAndItsLength) {
  for (const Edges edges : {Edges::open, Edges::periodic}) {
    const Terrain flat(MapFrame{600, 600, {0, 1200}, {2, 2}}, Grid<float>(600, 600), edges);
    const Grid<float> error = with_error(flat, 0.5, 12, 7).elevation();
    std::array<double, 4> sums{};
    error.for_each_cell([&](Cell cell) {
      sums[0] += square(error[cell]) / 360'000;
      sums[1] += error[cell] * error((cell.column + 6) % 600, cell.row) / 360'000;
      sums[2] += error[cell] * error(cell.column, (cell.row + 6) % 600) / 360'000;
      if (cell.column == 0) sums[3] += error[cell] * error(599, cell.row) / 600;
    });
    EXPECT_NEAR(std::sqrt(sums[0]), 0.5, 0.02);
    EXPECT_NEAR(sums[1] / sums[0], std::exp(-1), 0.04);
    EXPECT_NEAR(sums[2] / sums[0], std::exp(-1), 0.04);
    EXPECT_NEAR(sums[3] / sums[0], edges == Edges::periodic ? 1 : 0, 0.4);
  }
}

TEST(RankCorrelation, SeesOrderAloneAndAveragesTies) {
  EXPECT_DOUBLE_EQ(rank_correlation({{1, 900}, {2, 5}, {3, 4}}), -1);
  EXPECT_NEAR(rank_correlation({{1, 0}, {2, 0}, {3, 1}, {4, 1}}), 2 / std::sqrt(5), 1e-12);
  EXPECT_TRUE(std::isnan(rank_correlation({{1, 2}, {3, 2}})));
}

class Members : public testing::Test {
 protected:
  colluvia::Run start(std::vector<std::string> overrides = {}, const std::string& folder = "") {
    return colluvia::Run(file, {folder.empty() ? Path() : scratch / folder, std::move(overrides)});
  }
  std::string refused(const std::vector<std::string>& overrides) {
    return refusal([&] { start(overrides).finish(); });
  }

  Scratch scratch;
  Path file = scratch.write("s.toml", small_ensemble);
};

TEST_F(Members, TakeOneValueFromEachStratum) {
  start({}, "out").finish();
  const auto rows = csv_cells(scratch / "out/members.csv");
  ASSERT_EQ(rows.size(), 13U);
  const auto column = std::ranges::find(rows[0], "material.mu") - rows[0].begin();
  std::set<int> strata;
  for (const auto& row : std::span(rows).subspan(1))
    strata.insert(static_cast<int>((std::stod(row.at(column)) - 0.2) / 0.3 * 12));
  EXPECT_EQ(strata, (std::set{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}));
  const std::string report = read_bytes(scratch / "out/report.html");
  EXPECT_THAT(report,
              AllOf(HasSubstr("Convergence of the areas"), HasSubstr("Longest run-out against material.mu")));
}

TEST_F(Members, RunAloneMakeUpTheMaps) {
  colluvia::Run whole = start();
  whole.finish();
  std::vector<Map> peaks;
  std::vector<Map> arrivals;
  for (int member = 0; member < 12; ++member) {
    colluvia::Run alone = start({fmt::format("ensemble.member={}", member)});
    alone.finish();
    peaks.push_back(alone.layer("peak_thickness"));
    arrivals.push_back(alone.layer("arrival_time"));
  }
  const Map probability = whole.layer("probability");
  const Map median = whole.layer("peak_thickness_p50");
  const Map highest = whole.layer("peak_thickness_p95");
  const Map earliest = whole.layer("arrival_time_p5");
  int uncertain_cells = 0;
  for (std::size_t cell = 0; cell < probability.values.size(); ++cell) {
    std::vector<float> sorted;
    float first = nodata;
    for (std::size_t k = 0; k < 12; ++k) {
      sorted.push_back(std::fmax(peaks[k].values[cell], 0.F));
      first = std::fmin(first, arrivals[k].values[cell]);
    }
    std::ranges::sort(sorted);
    const auto above =
        static_cast<float>(std::ranges::count_if(sorted, [](float peak) { return peak > 0.1; }));
    uncertain_cells += above > 0 && above < 12 ? 1 : 0;
    ASSERT_FLOAT_EQ(std::fmax(probability.values[cell], 0.F), above / 12);
    ASSERT_NEAR(std::fmax(median.values[cell], 0.F), sorted[5], sorted[5] / 16 + 1e-6);
    ASSERT_EQ(std::fmax(highest.values[cell], 0.F), sorted[11]);
    ASSERT_THAT(earliest.values[cell], testing::NanSensitiveFloatEq(first));
  }
  EXPECT_GT(uncertain_cells, 100);
}

TEST_F(Members, TheStoredScenarioGivesTheSameAgain) {
  start({}, "out").finish();
  colluvia::Run(scratch / "out/scenario.toml", {scratch / "again"}).finish();
  for (const char* name : {"probability.tif", "members.csv"})
    EXPECT_TRUE(read_bytes(scratch / "out" / name) == read_bytes(scratch / "again" / name)) << name;
}

TEST_F(Members, ThatFailAreCountedAndBoundTheProbability) {
  // A quarter of these lie off the map.
  colluvia::Run run = start({"source.0.at=[{uniform=[-20, 60]}, 50]", "source.0.offset="}, "out");
  const Summary summary = run.finish();
  EXPECT_EQ(summary.results.at("members"), 12);
  EXPECT_EQ(summary.results.at("members_failed"), 3);
  EXPECT_THAT(summary.warnings,
              Contains(AllOf(HasSubstr("3 of 12 members failed"), HasSubstr("outside the terrain"))));
  EXPECT_EQ(std::ranges::count(csv_cells(scratch / "out/members.csv"), "failed",
                               [](const auto& row) { return row[1]; }),
            3);
  EXPECT_THAT(summary.files, Contains("probability_upper.tif"));
  const Map probability = run.layer("probability");
  const Map upper = run.layer("probability_upper");
  for (std::size_t cell = 0; cell < upper.values.size(); ++cell)
    ASSERT_NEAR(upper.values[cell], (9 * std::fmax(probability.values[cell], 0.F) + 3) / 12, 1e-6);
  EXPECT_THAT(refused({"source.0.at=[{triangular=[-1e6, 1, 1]}, 50]", "source.0.offset="}),
              HasSubstr("every member failed"));
}

TEST_F(Members, AnOffsetMovesPlacesAndRasters) {
  const auto centre = [&](std::vector<std::string> overrides) {
    overrides.insert(overrides.end(), {"ensemble=", "duration=0.01"});
    const Summary summary = start(overrides, "out").finish();
    return Vec2{summary.results.at("origin_x"), summary.results.at("origin_y")};
  };
  EXPECT_EQ(centre({"source.0.offset=[10, -5]"}), (Vec2{40, 45}));
  copy_file(scratch / "out/thickness.tif", scratch / "heap.tif");
  const std::string raster = fmt::format("source=[{{thickness='{}'}}]", (scratch / "heap.tif").string());
  EXPECT_LT(length(centre({raster, "source.0.offset=[8, 4]"}) - centre({raster}) - Vec2{8, 4}), 1e-3);
  EXPECT_THAT(refused({raster, "source.0.offset=[-40, 0]"}), HasSubstr("off the terrain"));
}

TEST_F(Members, WrongSettingsAreRefusedByKey) {
  EXPECT_THAT(refused({"ensemble.member=12"}), HasSubstr("at most 11"));
  EXPECT_THAT(refused({"ensemble.runs="}), HasSubstr("ensemble.runs: is missing"));
  EXPECT_THAT(refused({"terrain.cell={uniform=[1, 2]}"}), HasSubstr("cannot be uncertain"));
  EXPECT_THAT(refused({"source.0.offset=[{normal=[0]}, 0]"}), HasSubstr("source.0.offset.0: write it as"));
}

TEST_F(Members, SlipsAreCaught) {
  const Summary alike = start({"ensemble={runs=2}", "source.0.offset=", "material.mu=0.3"}, "out").finish();
  EXPECT_THAT(alike.warnings, Contains(HasSubstr("All members came out alike")));
  EXPECT_THAT(refusal([&] { start({"ensemble.member=1"}, "out"); }), HasSubstr("holds an ensemble"));
  EXPECT_THAT(start({"ensemble="}).finish().headlines,
              Contains(HasSubstr("Drawn for this run: source.0.offset.1 =")));
}

TEST(Ensembles, EveryProcessHasOne) {
  for (const char* name :
       {"rockfall", "lava", "flow", "mud-over-dam", "ripples", "snow-fence", "dam-break"}) {
    const Scratch scratch;
    std::vector<std::string> overrides = tiny_settings(name);
    overrides.emplace_back("ensemble.runs=3");
    const Summary summary = colluvia::Run(example(name), {scratch / "out", overrides}).finish();
    EXPECT_EQ(summary.results.at("members_failed"), 0) << name;
    EXPECT_EQ(csv_cells(scratch / "out/members.csv").size(), 4U) << name;
    if (name == std::string("lava")) {
      EXPECT_THAT(csv_cells(scratch / "out/members.csv")[0], Contains("dam_passed_volume"));
    }
    EXPECT_EQ(exists(scratch / "out/probability.tif"), name != std::string("dam-break"));
    EXPECT_EQ(colluvia::Run(scratch / "out/scenario.toml").finish().results, summary.results) << name;
  }
}

TEST(Chains, OneRunsResultIsTheNextOnesInput) {
  const Scratch scratch;
  const Exit exit = shell(scratch, R"(set -e
    colluvia example lava; colluvia example snow-loading
    colluvia run lava/scenario.toml -o lava/first --set terrain.cell=25 --set model.spacing=40
    colluvia run lava/second-eruption.toml -o second --set model.spacing=40
    colluvia run snow-loading/scenario.toml -o snow-loading/storm --set terrain.cell=10
    colluvia run snow-loading/avalanche.toml -o avalanche)");
  ASSERT_EQ(exit.status, 0) << exit.output;
  Warnings warnings;
  const auto values = [&](const char* name) { return read_raster(scratch / name, warnings).values; };
  EXPECT_TRUE(
      std::ranges::equal(values("lava/first/surface.tif").values(), values("second/terrain.tif").values()));
  const Grid<float> snow = values("snow-loading/storm/thickness.tif");
  double drift = 0;
  snow.for_each_cell([&](Cell cell) {
    if (cell.column >= 47 && cell.column < 56 && cell.row >= 20 && cell.row < 30) drift += 100 * snow[cell];
  });
  EXPECT_GT(drift, 0.2 * 90 * 100);
  const double released =
      nlohmann::json::parse(read_bytes(scratch / "avalanche/summary.json"))["results"]["volume"];
  EXPECT_NEAR(released / drift, 1, 1e-4);
}

}  // namespace
}  // namespace colluvia::test
