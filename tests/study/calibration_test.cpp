#include "colluvia/colluvia.hpp"
#include "core/vec.hpp"
#include "study/search.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

double least_found(std::size_t dimensions, std::size_t budget, std::uint64_t seed,
                   const std::function<double(const Search::Point&)>& misfit) {
  const Search search(dimensions, budget, seed);
  std::vector<Search::Trial> trials;
  for (auto batch = search.after(trials); !batch.empty(); batch = search.after(trials)) {
    for (const Search::Point& point : batch) trials.push_back({point, misfit(point)});
  }
  EXPECT_EQ(trials.size(), budget);
  return std::ranges::min(trials, {}, &Search::Trial::misfit).misfit;
}

TEST(Search, FollowsANarrowValley) {
  const auto valley = [](const Search::Point& p) {
    return 10 * std::abs(p[0] - p[1] - 0.1) + std::abs(p[1] - 0.6);
  };
  for (std::uint64_t seed = 1; seed <= 10; ++seed) EXPECT_LT(least_found(2, 120, seed, valley), 0.1) << seed;
}

TEST(Search, FindsTheTipOfAVeeInTwentyTrials) {
  for (int seed = 1; seed <= 30; ++seed)
    EXPECT_LT(least_found(1, 20, seed, [&](const Search::Point& p) { return std::abs(p[0] - 0.03 * seed); }),
              0.01)
        << seed;
}

class Calibrate : public testing::Test {
 protected:
  Summary fit(std::vector<std::string> overrides, int threads = 0) {
    return colluvia::Run(file, {.output = scratch / "fit",
                                .overrides = std::move(overrides),
                                .threads = threads,
                                .calibrate = true})
        .finish();
  }
  [[nodiscard]] std::string observed(const char* name) const {
    return "calibrate.observed=" + (scratch / "truth" / name).string();
  }

  Scratch scratch;
  Path file = scratch.write("s.toml", small_ensemble);
};

TEST_F(Calibrate, FindsTheFrictionOfItsOwnFootprintAndWritesThatScenario) {
  colluvia::Run(file, {scratch / "truth", {"ensemble=", "source.0.offset=", "material.mu=0.29"}}).finish();
  const std::vector<std::string> overrides{observed("peak_thickness.tif"), "calibrate.keys=['material.mu']",
                                           "calibrate.runs=20"};
  const Summary summary = fit(overrides, 1);
  EXPECT_NEAR(summary.results.at("best.material.mu") / 0.29, 1, 0.05);
  EXPECT_GT(summary.results.at("overlap"), 0.95);
  EXPECT_LT(summary.results.at("high.material.mu") - summary.results.at("low.material.mu"), 0.06);
  const auto files = contents(scratch / "fit");
  EXPECT_EQ(std::ranges::count(files.at("trials.csv"), '\n'), 21);
  EXPECT_THAT(files.at("report.html"), HasSubstr("<td>closely</td>"));

  colluvia::Run(scratch / "fit/scenario.toml", {scratch / "again"}).finish();
  EXPECT_TRUE(read_bytes(scratch / "again/peak_thickness.tif") == files.at("peak_thickness.tif"));
  fit(overrides, 3);
  EXPECT_EQ(read_bytes(scratch / "fit/trials.csv"), files.at("trials.csv"));
}

TEST_F(Calibrate, FitsStopPoints) {
  file = scratch.write("r.toml", small_scenario);
  std::vector<std::string> overrides{"terrain={landform='plane', size=[200, 60], slope=17}",
                                     "source.0.drop=10", "source.0.count=200"};
  colluvia::Run(file, {scratch / "truth", overrides}).finish();
  overrides.insert(overrides.end(), {observed("stops.csv"), "terrain.slope={uniform=[5, 25]}", "seed=2"});
  const Summary summary = fit(overrides);
  EXPECT_NEAR(summary.results.at("best.terrain.slope"), 17, 1);
  EXPECT_LT(summary.results.at("ks_distance"), 0.1);
}

TEST_F(Calibrate, RefusesWhatItCannotFit) {
  const auto refused = [&](const std::vector<std::string>& overrides) {
    return refusal([&] { fit(overrides); });
  };
  scratch.write("truth/points.csv", "x,y\n50,50\n");
  EXPECT_THAT(refused({}), HasSubstr("calibrate.observed: is missing"));
  EXPECT_THAT(refused({observed("points.csv")}), HasSubstr("needs an outline"));
  EXPECT_THAT(refused({"calibrate.keys=['material.xi']"}), HasSubstr("has no distribution"));
  EXPECT_THAT(refused({"calibrate.keys=['material.nu']"}), HasSubstr("did you mean"));
  EXPECT_FALSE(exists(scratch / "fit"));
}

}  // namespace
}  // namespace colluvia::test
