#include "support/rockfall.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

double bowl(Vec2 point) { return 0.02 * dot(point - Vec2{30, 30}, point - Vec2{30, 30}); }

TEST(Maps, ABlockCountsOncePerCellHoweverOftenItComes) {
  Fall fall(60, 60, 1, bowl);
  fall.release({10.5, 30.5}, 0).ground("rolling_resistance", 0.02);
  EXPECT_GT(fall.trace().stop.path_length, 100);
  const Grid<float> passages = fall.layer("passages");
  EXPECT_EQ(total(passages), std::ranges::count(passages.values(), 1.F));
  EXPECT_EQ(passages(10, 30), 1);
  EXPECT_TRUE(std::isnan(passages(9, 30)));
  const double peak = fall.layer("energy_max")(30, 30);
  EXPECT_NEAR(fall.layer("energy_mean")(30, 30) / peak, 1, 1e-4);
  EXPECT_NEAR(fall.layer("energy_p95")(30, 30) / peak, 1, 0.004);
}

TEST(Maps, TheLossesAreTheEnergyOfTheFall) {
  Fall fall(60, 60, 1, bowl);
  fall.release({12, 25}, 6).ground("roughness", 0.2).source().count = 100;
  fall.settings.ground.vegetation = Field(0.3);
  fall.run();
  double released = 0;
  for (const auto& [stop, points, impacts, corners] : fall.traces())
    released += stop.mass * gravity * (points[0].position.z - stop.position.z) / 1e3;
  EXPECT_NEAR((total(fall.layer("loss_ground")) + total(fall.layer("loss_friction"))) / released, 1, 1e-3);
  EXPECT_GT(total(fall.layer("loss_friction")), 0.1 * released);
  EXPECT_GT(total(fall.layer("loss_ground")), 0.1 * released);
}

TEST(Maps, PercentilesMeansAndClassesMatchTheBlocks) {
  Fall fall(4, 4, 1, incline(0));
  fall.release({1.5, 2.5}, 0).source().count = 20'000;
  fall.source().drop = Field(Distribution(Distribution::Kind::uniform, {0, 10}));
  fall.settings.output.percentiles = {50};
  const double per_metre = fall.trace().stop.mass * gravity / 1e3;
  EXPECT_NEAR(fall.layer("energy_p95")(1, 2) / per_metre, 9.5, 0.1);
  EXPECT_NEAR(fall.layer("energy_p50")(1, 2) / per_metre, 5, 0.1);
  EXPECT_NEAR(fall.layer("energy_mean")(1, 2) / per_metre, 5, 0.1);
  EXPECT_NEAR(fall.layer("height_p95")(1, 2), 10, 0.1);
  EXPECT_NEAR(fall.layer("altitude_max")(1, 2), 10.5, 0.01);
  EXPECT_EQ(fall.layer("intensity")(1, 2), 2);
}

TEST(Maps, ReachProbabilityCountsOnlyTheSourcesThatReachTheCell) {
  Fall fall(60, 20, 1, incline(35));
  fall.release({2.5, 5.5}, 0).source().count = 300;
  fall.settings.sources.resize(2, fall.source());
  fall.settings.sources[1].at.features[0].points = {{30.5, 5.5, nodata}, {2.5, 15.5, nodata}};
  fall.run();
  for (const auto& [cell, passages] :
       {std::pair{Cell{20, 5}, 300}, std::pair{Cell{50, 5}, 450}, std::pair{Cell{50, 15}, 150}}) {
    EXPECT_EQ(fall.layer("passages")[cell], passages);
    EXPECT_EQ(fall.layer("reach_probability")[cell], 1);
  }
  EXPECT_EQ(fall.figure("left_map"), 600);
  EXPECT_THAT(fall.warnings.messages(), Contains(HasSubstr("left the map")));
}

TEST(Release, SlopesCountByTheirTrueArea) {
  Fall fall(40, 40, 1, [](Vec2 point) { return point.x * std::tan(radians(point.y < 20 ? 45 : 80)); });
  fall.source().count.reset();
  fall.source().per_cell = 10;
  fall.source().min_slope = 40;
  fall.setting.duration = 1e-3;
  for (const auto& [south, angle] : {std::pair{3.0, 45.0}, std::pair{25.0, 80.0}}) {
    fall.source().box.features = {
        {{}, {}, {{{{{5, south}, {15, south}, {15, south + 10}, {5, south + 10}}}}}, {}}};
    fall.run();
    EXPECT_NEAR(fall.figure("blocks"), 1000 / std::cos(radians(angle)), 1);
  }
}

TEST(Release, BlocksStartInsideThePolygonWithItsAttribute) {
  Fall fall(10, 10, 5, incline(0));
  const Polygon polygon{{{{3, 3}, {44, 7}, {21, 41}}, {{18, 12}, {26, 12}, {22, 22}}}};
  fall.source().area.features = {{{}, {}, {polygon}, {{"block_mass", "250"}}}};
  fall.source().count = 500;
  fall.source().block.mass = Field(Field::Attribute{"BLOCK_MASS_KG", {}});
  fall.run();
  const Table& stops = fall.table("stops.csv");
  ASSERT_EQ(stops.rows(), 500U);
  for (std::size_t row = 0; row < stops.rows(); ++row) {
    EXPECT_TRUE(polygon.contains({number(stops, row, "x"), number(stops, row, "y")}));
    EXPECT_DOUBLE_EQ(number(stops, row, "mass"), 250);
  }
}

TEST(Release, ALineSpreadsItsBlocksEvenly) {
  Fall fall(10, 10, 5, incline(0));
  fall.source().line.features = {{{}, {{{2, 2}, {32, 42}, {82, 42}}}, {}, {}}};
  fall.source().count = 680;
  fall.run();
  int on_slant = 0;
  for (std::size_t row = 0; row < 680; ++row)
    on_slant += number(fall.table("stops.csv"), row, "x") < 32 ? 1 : 0;
  EXPECT_NEAR(on_slant, 500, 1);
  EXPECT_THAT(fall.warnings.messages(), Contains(HasSubstr("32.0 % of the source is outside")));
}

}  // namespace
}  // namespace colluvia::test
