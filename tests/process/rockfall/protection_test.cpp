// Trees and barriers, under both contact models.

#include "support/rockfall.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

using rockfall::Contact;
using rockfall::End;

/// A sphere of 1 m flies east at 20 m/s, and is at x = 20 after half a second, 2.27 m over level ground.
class Protection : public testing::TestWithParam<Contact> {
 protected:
  Protection() {
    fall.settings.model.contact = GetParam();
    fall.release({10, 10}, 3, {20, 0, 0}).setting.duration = 0.7;
  }
  void add_barrier(double x, std::optional<double> height, double capacity) {
    auto& barrier = fall.settings.barriers.emplace_back();
    barrier.line.features = {{{}, {{{x, 0, nodata}, {x, 10, nodata}, {x, 20, nodata}}}, {}, {}}};
    barrier.height = height;
    barrier.capacity = capacity;
  }
  void add_tree(Vec2 place, const std::string& diameter, const std::string& type = "conifer") {
    fall.settings.forest.trees.features.push_back(
        {{{place.x, place.y, nodata}}, {}, {}, {{"dbh", diameter}, {"type", type}}});
  }
  /// Runs, and returns the energy that the block has lost.
  double lost() {
    const auto& [stop, points, impacts, corners] = fall.trace();
    return points.front().energy - points.back().energy +
           stop.mass * gravity * (points.front().position.z - points.back().position.z);
  }

  Fall fall{40, 20, 1, incline(0)};
};

TEST_P(Protection, ABlockWedgesBetweenStemsThatItAlmostPasses) {
  fall.source().velocity = {1, 0, 0};
  add_tree({10.3, 10.697}, "0.4");
  add_tree({10.3, 9.303}, "0.4");
  const rockfall::Stop stop = fall.trace().stop;
  EXPECT_EQ(stop.end, End::stopped);
  EXPECT_LT(stop.position.x, 10.3);
}

TEST_P(Protection, ABarrierIsClearedBrokenOrHolds) {
  add_barrier(12, {}, 0);
  add_barrier(15, 2, 1e9);
  add_barrier(20, 4, 50e3);
  EXPECT_NEAR(lost(), 50e3, 100);
  add_barrier(22, 4, 1e6);
  const rockfall::Stop stop = fall.trace().stop;
  EXPECT_EQ(stop.end, End::barrier);
  EXPECT_NEAR(stop.position.x, 22, 0.01);
  EXPECT_EQ(total(fall.layer("deposits")), 1);

  const Table& table = fall.table("barriers.csv");
  for (const auto& [row, column] : {std::pair{0, "broke_through"}, std::pair{1, "passed_over"},
                                    std::pair{2, "broke_through"}, std::pair{3, "stopped"}}) {
    EXPECT_EQ(number(table, row, "arrived"), 1);
    EXPECT_EQ(number(table, row, column), 1) << row;
  }
  EXPECT_NEAR(number(table, 2, "height_p95"), 3.5 - gravity / 8, 0.01);
  EXPECT_NEAR(number(table, 2, "energy_p50") / (stop.mass * (400 + square(gravity / 2)) / 2e3), 1, 1e-3);
}

TEST_P(Protection, ALinesOwnZIsItsCrest) {
  add_barrier(20, {}, 1e6);
  for (const double crest : {2.2, 2.35}) {
    for (Vec3& point : fall.settings.barriers[0].line.features[0].lines[0]) point.z = crest;
    EXPECT_EQ(fall.trace().stop.end, crest > 2.27 ? End::barrier : End::time_limit);
  }
}

TEST_P(Protection, NoBlockSlipsPastAClosedLine) {
  Fall slope(60, 60, 1, [](Vec2 point) { return -1.5 * length(point - Vec2{30, 30}); });
  slope.settings.model.contact = GetParam();
  slope.release({30, 30}, 2).ground("roughness", 0.2).source().count = 60;
  slope.source().velocity = {2, 1, 0};
  slope.source().radius = 3;
  slope.ground("rolling_resistance", 0.1);
  slope.settings.barriers.resize(2);
  slope.settings.barriers[0].line.features = {
      {{}, {{{20, 20}, {40, 20}, {40, 40}, {20, 40}, {20, 20}}}, {}, {}}};
  slope.settings.barriers[1] = {
      {"dam", {{{{}, {{{30, 8}, {52, 30}, {30, 52}, {8, 30}, {30, 8}}}, {}, {}}}, {}, {}}, 100}, 1e9};
  slope.run();
  EXPECT_EQ(slope.figure("barrier"), 60);
  EXPECT_EQ(number(slope.table("barriers.csv"), 0, "broke_through"), 1);
}

TEST_P(Protection, AThinTreeTakesItsCapacityAndAThickOneAll) {
  add_tree({20.6, 10}, "20 cm");
  const double thin = lost();
  EXPECT_NEAR(thin / (38.7 * std::pow(20, 2.31)), 0.8, 0.05)
      << "less than all, since the hit is above breast height";
  fall.settings.forest.trees.features[0].attributes["type"] = "Broadleaf";
  EXPECT_NEAR(lost() / thin, 1.6, 0.01);
  fall.settings.forest.trees.features[0].attributes["dbh"] = "0.9";
  EXPECT_LT(fall.trace().stop.position.x, 19.7);
}

TEST_P(Protection, AHitOnTheBlocksFlankCountsAndTurnsIt) {
  add_tree({20, 10.6}, "0.6");
  EXPECT_GT(lost(), 1e4);
  EXPECT_LT(fall.traces()[0].points.back().velocity.y, -3);
  fall.settings.forest.trees.features[0].points[0].y = 10.81;
  EXPECT_NEAR(lost(), 0, 100);
}

TEST_P(Protection, EveryTreeOfACellCounts) {
  fall.release({18, 10}, 0.7, {20, 0, 0}).setting.duration = 0.2;
  add_tree({20.1, 10}, "0.1");
  const double one = lost();
  add_tree({20.5, 10}, "0.1");
  add_tree({20.9, 10}, "0.1");
  EXPECT_NEAR(lost() / one, 3, 0.15);
  EXPECT_EQ(fall.figure("tree_hits_per_block"), 3);
}

INSTANTIATE_TEST_SUITE_P(Contacts, Protection, testing::Values(Contact::bounce, Contact::piston));

TEST(Forest, IsDrawnWithItsDensityAndDiameters) {
  Fall fall(100, 100, 5, incline(30));
  auto& forest = fall.settings.forest;
  forest.stems_per_hectare = Field(800.0);
  forest.diameter = Field(0.3);
  forest.diameter_spread = Field(0.1);
  forest.conifer_share = Field(0.25);
  const std::vector<rockfall::Tree> trees = plant_forest(fall.setting, forest, fall.warnings);
  const auto count = static_cast<double>(trees.size());
  EXPECT_NEAR(count, 25 * 800, 450);
  double sum = 0;
  double squares = 0;
  for (const rockfall::Tree& tree : trees) {
    sum += tree.diameter;
    squares += square(tree.diameter - 0.3);
  }
  EXPECT_NEAR(sum / count, 0.3, 0.003);
  EXPECT_NEAR(std::sqrt(squares / count), 0.1, 0.003);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(trees, true, &rockfall::Tree::conifer)) / count, 0.25,
              0.01);
}

TEST(Forest, IsHitOncePerMeanFreePath) {
  Fall fall(300, 200, 1, incline(40));
  fall.settings.block.length = Field(3.0);
  fall.settings.forest.stems_per_hectare = Field(300.0);
  fall.settings.forest.diameter = Field(0.05);
  fall.release({0.5, 100}, 0).source().count = 400;
  fall.source().at.features[0].points.clear();
  for (int i = 0; i < 40; ++i) fall.source().at.features[0].points.push_back({0.5, 20.0 + 4 * i, nodata});
  fall.run();
  EXPECT_NEAR(fall.figure("tree_hits_per_block") / (300 * 3.05 * 0.03), 1, 0.1);
}

}  // namespace
}  // namespace colluvia::test
