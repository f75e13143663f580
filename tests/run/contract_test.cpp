// What every process promises, shown on every bundled example.

#include "colluvia/colluvia.hpp"
#include "process/registry.hpp"
#include "scenario/scenario.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

class Contract : public testing::TestWithParam<std::string>, public Sink {
 protected:
  void append(const std::string& /*file*/, std::span<const Table> /*parts*/) override {}
  static Path scenario() { return example(GetParam()); }
  static std::vector<std::string> smaller() { return quick_settings(GetParam()); }
};

TEST_P(Contract, OneSeedGivesTheSameFilesWithAnyThreads) {
  const Scratch scratch;
  const auto files = [&](int threads, const std::string& seed) {
    std::vector<std::string> overrides = smaller();
    overrides.push_back("seed=" + seed);
    colluvia::Run(scenario(), {scratch / "out", overrides, threads}).finish();
    auto all = contents(scratch / "out");
    // These two record times.
    all.erase("summary.json");
    all.erase("trajectories.gpkg");
    return all;
  };
  const auto alone = files(1, "5");
  EXPECT_TRUE(alone == files(2, "5"));
  EXPECT_TRUE(alone == files(5, "5"));
  if (alone.contains("stops.csv")) {
    EXPECT_TRUE(alone.at("stops.csv") != files(2, "6").at("stops.csv"));
  }
}

TEST_P(Contract, ARestoredRunEndsAsTheUnbrokenOneAndBalancesItsBudget) {
  Scenario unbroken(scenario(), smaller());
  ASSERT_TRUE(unbroken.simulation().advance(*this));
  while (unbroken.simulation().progress() < 0.05) ASSERT_TRUE(unbroken.simulation().advance(*this));
  Archive saved;
  unbroken.simulation().transfer(saved);
  const Scenario restored(scenario(), smaller());
  Archive stored(saved.bytes());
  restored.simulation().transfer(stored);
  EXPECT_EQ(restored.simulation().progress(), unbroken.simulation().progress());
  EXPECT_EQ(restored.simulation().frame().particles, unbroken.simulation().frame().particles);

  while (unbroken.simulation().advance(*this) || restored.simulation().advance(*this)) {
  }
  const Results first = unbroken.simulation().results(unbroken.warnings());
  const Results second = restored.simulation().results(unbroken.warnings());
  for (std::size_t i = 0; i < first.layers.size(); ++i) {
    const Grid<float> a = first.layers[i].make();
    const Grid<float> b = second.layers[i].make();
    EXPECT_TRUE(std::ranges::equal(std::as_bytes(a.values()), std::as_bytes(b.values())))
        << first.layers[i].info.name;
  }
  const Budget& budget = second.budget;
  EXPECT_NEAR((budget.on_map + budget.left_map) / (budget.initial + budget.added), 1,
              budget.unit == "kg" ? 1e-9 : 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Examples, Contract, testing::ValuesIn(examples()));

TEST(Processes, EveryLayerHasAUnitAndADescription) {
  for (const auto& process : all_processes()) {
    for (const LayerInfo& layer : process->layers())
      EXPECT_FALSE(layer.unit.empty() || layer.description.empty()) << layer.name;
  }
}

TEST(Library, StepsAndReadsWithoutFiles) {
  const Scratch scratch;
  colluvia::Run run(scratch.write("s.toml", small_scenario));
  EXPECT_EQ(run.progress(), 0);
  EXPECT_EQ(run.finish().results.at("blocks"), 50);
  const Map map = run.layer("passages");
  EXPECT_EQ(map.values.at(39 * 120 + 18), 50);
  EXPECT_EQ(map.transform, (std::array<double, 6>{0, 1, 0, 80, 0, -1}));
  EXPECT_THAT(refusal([&] { run.layer("pasages"); }), HasSubstr("did you mean"));
}

}  // namespace
}  // namespace colluvia::test
