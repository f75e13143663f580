#include <hwy/targets.h>

#include "process/drift/speed_up.hpp"
#include "process/shared/wind/bedforms.hpp"
#include "support/sheet.hpp"

namespace colluvia::test {
namespace {

constexpr const char* sand_heap = R"(process = "drift"
terrain = { landform = "plane", size = [130, 130], cell = 1 }
duration = "40 d"
source = [{ at = [35, 35], radius = 25, thickness = 5 }]
wind = { friction_speed = 0.5, supply = 0 }
)";

constexpr const char* sand_bed = R"(process = "ripples"
terrain = { landform = "plane", size = [0.6, 0.09], cell = 0.003, edges = "periodic" }
duration = "20 min"
cover = { thickness = 0.05 }
wind = { friction_speed = 0.4 }
model = { grains = 3000, acceleration = 300 }
)";

constexpr const char* snow_field = R"(process = "drift"
terrain = { landform = "plane", size = [60, 8], cell = 0.5 }
duration = "20 d"
material = { preset = "snow" }
barrier = [{ name = "fence", line = [[15, 0], [15, 8]], height = 1 }]
wind = { speed = 14, supply = 0.8 }
)";

Vec2 centre_of_cover(const Spill& spill) {
  const Grid<float> cover = spill.layer("thickness");
  Vec2 moment;
  cover.for_each_cell(
      [&](Cell cell) { moment = moment + spill.scenario.terrain().frame().centre_of(cell) * cover[cell]; });
  return moment * square(spill.scenario.terrain().frame().cell()) / spill.integral();
}

double drift_of(const Spill& spill, std::size_t column) {
  return std::get<double>(spill.table("barriers.csv").at(0, column));
}

TEST(SpeedUp, IsTheLinearTheorysOnAWaveWithAnyInstructions) {
  const Terrain terrain({90, 154, {0, 154}}, Grid<float>(90, 154), Edges::periodic);
  const Vec2 k{2 * pi * 3 / 90, 2 * pi * 4 / 154};
  Grid<float> wave(90, 154);
  wave.for_each_cell([&](Cell cell) {
    wave[cell] = static_cast<float>(0.1 * std::cos(k.x * cell.column + k.y * cell.row));
  });
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Vec2 toward : {Vec2{0.8, 0.6}, Vec2{0.28, -0.96}}) {
      wind::Bed bed(terrain, wave, 1);
      bed.raise_surface();
      bed.face(toward);
      drift::SpeedUp speed_up(terrain.frame(), true, 3, 1);
      const wind::Plane<float>& gain = speed_up.of(bed.surface, bed);
      const double p = dot(k, toward);
      double worst = 0;
      wave.for_each_cell([&](Cell cell) {
        const double phase = k.x * cell.column + k.y * cell.row;
        worst = std::max(
            worst, std::abs(bed.at(gain, cell) -
                            0.1 * p / length(k) * (3 * p * std::cos(phase) - std::abs(p) * std::sin(phase))));
      });
      EXPECT_LT(worst, 3e-5) << hwy::TargetName(target);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Bedforms, AnObliqueWaveIsMeasuredAndFollowed) {
  const auto wave = [](double moved) {
    Grid<float> cover(200, 150);
    cover.for_each_cell([&](Cell cell) {
      const Vec2 at = Vec2{1.0 * cell.column, 1.0 * cell.row} - Vec2{0.8, 0.6} * moved;
      cover[cell] = static_cast<float>(std::sin(2 * pi * dot(at, {0.8, 0.6}) / 23) +
                                       0.1 * std::sin(cross(at, {0.8, 0.6}) / 3));
    });
    return cover;
  };
  const wind::Bedforms forms = wind::measure_bedforms(wave(0), 0.5, false);
  EXPECT_NEAR(forms.wavelength, 11.5, 0.1);
  EXPECT_NEAR(forms.height, 2, 0.1);
  EXPECT_NEAR(forms.crests, 143, 1);
  wind::Migration migration;
  for (int time = 0; time <= 20; ++time) migration.look(wave(1.3 * time), time, false);
  EXPECT_NEAR(dot(migration.velocity(), {0.8, 0.6}), 1.3, 0.05);
}

TEST(Drift, AHeapBecomesABarchanThatGoesAsFarInAnyDirection) {
  const Spill along(sand_heap);
  const double far = centre_of_cover(along).x - 35;
  const Grid<float> cover = along.layer("thickness");
  const auto front = [&](int row) {
    int column = 129;
    while (column > 0 && cover(column, row) < 0.2) --column;
    return column;
  };
  std::array<int, 2> horns{};
  for (int row = 0; row < 70; ++row) horns.at(row / 35) = std::max(horns.at(row / 35), front(row));
  EXPECT_THAT(horns, testing::Each(testing::Gt(front(35) + 4)));
  EXPECT_NEAR(cover(front(35) - 3, 35) - cover(front(35) - 2, 35), std::tan(radians(33)), 0.06);
  for (const double from : {240, 225, 195}) {
    const Vec2 way = centre_of_cover(Spill(sand_heap, {fmt::format("wind.from={}", from)})) - Vec2{35, 35};
    EXPECT_NEAR(length(way) / far, 1, 0.05) << from;
    EXPECT_NEAR(degrees(std::atan2(way.x, way.y)), from - 180, 2);
  }
}

TEST(Drift, KeepsItsCoverWithAnyEdgesWindsAndInstructions) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const char* edges : {"open", "periodic", "wall"}) {
      const Spill spill(
          sand_heap,
          {fmt::format("terrain={{landform='mountain', size=[47, 53], cell=1, edges='{}'}}", edges),
           "duration=6 d", "material.preset=snow", "weather={snowfall='0.1 mm/h'}", "source.0.radius=9",
           "building=[{box=[5, 5, 9, 9], height=3}]",
           "wind={period='1 d', rose=[{from=10, speed=15}, {from=120, speed=12}, {from=225, speed=18}, "
           "{from=270, speed=0}]}"});
      EXPECT_LT(spill.imbalance(), 1e-12) << edges << hwy::TargetName(target);
      EXPECT_NEAR(spill.integral() / spill.results.budget.on_map, 1, 1e-6);
      EXPECT_GE(std::ranges::min(spill.layer("thickness").values()), 0);
      EXPECT_EQ(spill.results.budget.left_map > 0, edges == std::string("open"));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Drift, ALevelBedStaysLevelUpToItsEdges) {
  for (const char* edges : {"open", "periodic"}) {
    for (const double from : {270, 250, 232, 20}) {
      const Spill spill(
          sand_heap, {fmt::format("terrain={{landform='plane', size=[40, 37], cell=1, edges='{}'}}", edges),
                      "source=[]", "cover={thickness=1, roughness=0}",
                      fmt::format("wind={{friction_speed=0.5, from={}}}", from), "duration=5 d"});
      EXPECT_LT(spill.figure("height"), 1e-3) << edges << from;
    }
  }
}

TEST(Drift, APeriodicEdgeLeavesNoTrace) {
  // The transform has a way of its own for each: small factors, larger ones, and a large prime.
  for (const int side : {128, 130, 127}) {
    const auto crossed = [&](const char* place) {
      return Spill(sand_heap, {"terrain.edges=periodic", fmt::format("terrain.size=[{0}, {0}]", side),
                               "wind={friction_speed=0.5, from=240}", "cover.roughness=0", place})
          .figure("thickness_max");
    };
    EXPECT_NEAR(crossed("source.0.at=[100, 100]") / crossed("source.0.at=[35, 35]"), 1, 0.002) << side;
  }
}

TEST(Wind, NothingMovesBelowTheThreshold) {
  for (const char* speed : {"wind.friction_speed=0", "wind.friction_speed=0.27"}) {
    for (const Spill& spill :
         {Spill(sand_bed, {speed}), Spill(sand_heap, {speed, "source=[]", "cover.thickness=1"})}) {
      EXPECT_EQ(spill.figure("eroded_volume") + spill.figure("deposited_volume") + spill.figure("flux"), 0);
    }
  }
}

TEST(Wind, PlantsHoldTheCover) {
  const Spill spill(sand_heap, {"vegetation={cover=0.5, height=1}"});
  EXPECT_LT(centre_of_cover(spill).x - 35, 1);
  EXPECT_EQ(
      Spill(sand_bed, {"vegetation={cover=0.3, height=0.1}", "cover.roughness=0"}).figure("eroded_volume"),
      0);
}

TEST(Drift, AFenceFillsToTablersSizeAndASolidOneLess) {
  const Spill porous(snow_field);
  EXPECT_NEAR(drift_of(porous, 1) / 30, 1, 0.25);
  EXPECT_NEAR(drift_of(porous, 2) / 1.2, 1, 0.25);
  EXPECT_NEAR(drift_of(porous, 3) / 19.3, 1, 0.25);
  EXPECT_LT(drift_of(Spill(snow_field, {"barrier.0.porosity=0"}), 1), 0.7 * drift_of(porous, 1));
  EXPECT_LT(drift_of(Spill(snow_field, {"barrier.0.porosity=1"}), 3), 0.1);
}

TEST(Drift, ABuildingGathersADriftInItsLee) {
  const Spill spill(snow_field, {"barrier=[]", "building=[{box=[20, 0, 24, 8], height=2}]", "duration=3 d"});
  EXPECT_GT(spill.layer("thickness")(50, 8), 0.5);
  EXPECT_NEAR(spill.layer("surface")(44, 8), 2, 0.3);
}

TEST(Snow, SinteringStopsADuneAndSoonerWhenWarm) {
  const auto way = [](const char* temperature, const char* duration) {
    return centre_of_cover(Spill(snow_field, {"barrier=[]", "terrain.size=[60, 24]",
                                              "source=[{at=[10, 12], radius=8, thickness=1}]",
                                              "wind={speed=12, supply=0}", "material.threshold=0.28",
                                              "model.saturation_length=0.4", temperature, duration}))
               .x -
           10;
  };
  const double warm = way("weather.temperature=-3 C", "duration=10 d");
  EXPECT_GT(warm, 0.1);
  EXPECT_NEAR(way("weather.temperature=-3 C", "duration=5 d"), warm, 1e-3);
  EXPECT_GT(way("weather.temperature=-20 C", "duration=10 d"), 2 * warm);
}

TEST(Snow, FallsFromARecordAndHardensWithItsAge) {
  const Scratch scratch;
  const Path record = scratch.write(
      "w.csv",
      "hours,speed,from,temperature,precipitation\n0,0,0,-10,30\n1,NA,0,5,10\n2,1,0,-10,0\n3,1,0,-10,0\n");
  const Spill spill(snow_field, {"barrier=[]", "wind={series='" + record.string() + "'}", "duration="});
  EXPECT_NEAR(spill.layer("thickness")(3, 3), 0.1, 1e-6);
  EXPECT_EQ(spill.figure("time"), 4 * 3600);
  EXPECT_NEAR(spill.layer("hardness")(3, 3), 1 - std::exp(-(2.5 + 2.3) / 12), 0.05);
}

TEST(Snow, BlownGrainsCutSteepFacesIntoTheUpwindEnds) {
  const Spill spill(read_bytes(source_folder() / "examples/sastrugi/scenario.toml"), {"terrain.size=[8, 2]"});
  const Grid<float> cover = spill.layer("thickness");
  std::array<float, 2> steepest{};
  cover.for_each_cell([&](Cell cell) {
    const float rise = cell.column > 0 ? (cover[cell] - cover[cell + Cell{-1, 0}]) / 0.05F : 0;
    steepest = {std::max(steepest[0], rise), std::max(steepest[1], -rise)};
  });
  EXPECT_GT(steepest[0], 0.5);
  EXPECT_GT(steepest[0], 2 * steepest[1]);
}

TEST(Ripples, GrowWithTheWindWhichCarriesTheMeasuredFlux) {
  double last = 0.04;
  for (const double speed : {0.3, 0.4, 0.6}) {
    const Spill spill(sand_bed, {fmt::format("wind.friction_speed={}", speed)});
    EXPECT_GT(spill.figure("wavelength"), std::exchange(last, spill.figure("wavelength")));
    EXPECT_GT(spill.figure("height"), 1e-3);
    EXPECT_GT(spill.figure("migration_speed"), 0);
    EXPECT_LT(std::abs(std::log(spill.figure("flux") /
                                (5 * 0.225 * (square(speed) - square(0.225)) * 1.2 / gravity))),
              std::log(1.5));
    EXPECT_LT(spill.imbalance(), 1e-6);
  }
  EXPECT_LT(last, 0.201);
}

TEST(Ripples, LieAcrossAnyWindWithAnyInstructions) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Spill spill(sand_bed, {"terrain.size=[0.36, 0.36]", "wind.from=210", "duration=5 min"});
    hwy::SetSupportedTargetsForTest(0);
    EXPECT_NEAR(spill.figure("crest_bearing"), 120, 8) << hwy::TargetName(target);
  }
}

TEST(Wind, BadSettingsAreRefused) {
  const Scratch scratch;
  const Path file = scratch.write("s.toml", sand_heap);
  for (const auto& [override, message] :
       {std::pair{"wind.speed=10", "either a speed or a friction_speed"},
        {"duration=", "does not end by itself"},
        {"source=[]", "nothing to move"},
        {"wind={}", "needs one of these"},
        {"weather.temperature=-5 C", "no effect on sand"},
        {"wind={rose=[{speed=9, share=0.7}, {speed=9, share=0.7}]}", "140 %"},
        {"vegetation.cover=0.1", "both a cover and a height"},
        {"source.0.at=[500, 0]", "outside the terrain"},
        {"process=ripples", "cells of a few millimetres"}}) {
    EXPECT_THAT(refusal([&, text = override] { Scenario(file, {text}); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace colluvia::test
