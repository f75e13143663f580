#include "support/sheet.hpp"

namespace colluvia::test {
namespace {

constexpr const char* water_tank = R"(process = "water"
duration = 4
section = { size = [1, 0.8], level = 0.413, cell = 0.02 }
gauge = [{ name = "side", x = 0.05 }]
)";

constexpr const char* water_lake = R"(process = "water"
duration = 4
terrain = { landform = "plane", size = [2, 1], cell = 0.1, slope = 25 }
section = { line = [[0, 0.5], [2, 0.5]], level = 0.31, cell = 0.02 }
gauge = [{ name = "side", x = 1.9 }]
)";

std::vector<double> series_of(const Spill& spill, const std::string& name,
                              const std::string& file = "series.csv") {
  const Table& table = spill.table(file);
  const auto column = static_cast<std::size_t>(std::ranges::find(table.columns, name, &Table::Column::name) -
                                               table.columns.begin());
  std::vector<double> values(table.rows());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = std::get<double>(table.at(row, column));
  return values;
}

TEST(Water, APoolStaysStillAndHydrostaticAlsoOverASlope) {
  for (const auto& [text, level, bed] :
       {std::tuple{water_tank, 0.413, 0.0}, {water_lake, 0.31, 0.1 * std::tan(radians(25))}}) {
    const Spill spill(text);
    for (const double found : series_of(spill, "side_level")) ASSERT_NEAR(found / level, 1, 0.005);
    for (const double found : series_of(spill, "side_pressure"))
      ASSERT_NEAR(found / (1000 * gravity * (level - bed)), 1, 0.01);
    EXPECT_LT(spill.figure("speed_rms"), 0.001 * std::sqrt(gravity * level));
  }
  EXPECT_LT(Spill(water_lake).figure("run_up"), 0.005);
}

TEST(Water, KeepsItsVolumeAndLosesEnergyAfterADamBreak) {
  for (const char* variant : {"model.repulsion=0", "model.repulsion=1", "section.walls=adhere",
                              "model={angle=60, angle_spread=30}"}) {
    const Spill spill(water_tank, {"section.level=", "source=[{box=[0, 0, 0.4, 0.6]}]", "duration=20",
                                   "section.cell=0.025", variant});
    EXPECT_NEAR(series_of(spill, "volume").back() / 0.24, 1, 0.005) << variant;
    const std::vector<double> energy = series_of(spill, "energy");
    EXPECT_LT(std::ranges::max(energy), 1.01 * energy[0]) << variant;
    // That of a level pool, and what still sloshes.
    EXPECT_NEAR(energy.back() / (1000 * gravity * 0.24 * 0.12), 1.05, 0.05) << variant;
  }
}

TEST(Water, ASmallWaveSloshesWithItsPeriodUnderAnyGravity) {
  std::string boxes;
  for (int k = 0; k < 50; ++k)
    boxes += fmt::format("{{box=[{}, 0, {}, {}]}},", k / 50.0, (k + 1) / 50.0,
                         0.5 + 0.004 * std::cos(pi * (k + 0.5) / 50));
  for (const double pull : {9.81, 3.7}) {
    const double period = 2 * pi / std::sqrt(pull * pi * std::tanh(pi / 2));
    const Spill spill(water_tank,
                      {"section.level=", "source=[" + boxes + "]", fmt::format("gravity={}", pull),
                       fmt::format("duration={}", 2.25 * period)});
    const std::vector<double> level = series_of(spill, "side_level");
    // After two and a quarter periods it passes its mean; 1.5 % of those would be a fifth of its amplitude.
    EXPECT_NEAR(level.back(), 0.5, 0.2 * 0.004);
    EXPECT_GT(level[level.size() * 8 / 9], 0.503);
  }
}

TEST(Water, HeavyWaterRunsUnderLightWater) {
  const Spill spill(water_tank, {"section={size=[2, 0.2], level=0.2, cell=0.0125}",
                                 "source=[{box=[0, 0, 1, 0.2], density=1050}]"});
  const std::vector<double> x = series_of(spill, "x", "particles.csv");
  const std::vector<double> density = series_of(spill, "density", "particles.csv");
  double front = 0;
  for (std::size_t k = 0; k < x.size(); ++k) front = std::max(front, density[k] > 1025 ? x[k] : 0);
  EXPECT_NEAR((front - 1) / 4 / std::sqrt(gravity * 50 / 1025 * 0.2), 0.47, 0.05);
}

TEST(Water, AVortexDecaysWithTheViscosityOrTheRunWarns) {
  const auto vortex = [](const char* viscosity, const char* walls) {
    return Spill(water_tank, {"gravity=0", "section={size=[1, 1], cell=0.04}",
                              "source=[{box=[0, 0, 1, 1], swirl=0.1}]", viscosity, walls});
  };
  const auto found = [](const Spill& spill) {
    return 1000 * std::log(series_of(spill, "energy")[0] / series_of(spill, "energy").back()) /
           (4 * pi * pi * 4);
  };
  Spill thick = vortex("material.viscosity=5", "section.walls=bounce");
  EXPECT_NEAR(found(thick) / 5, 1, 0.2);
  EXPECT_THAT(thick.scenario.warnings().messages(), testing::IsEmpty());
  EXPECT_GT(found(vortex("material.viscosity=5", "section.walls=adhere")), 10);
  Spill thin = vortex("material.viscosity=0.001", "section.walls=bounce");
  EXPECT_THAT(thin.scenario.warnings().messages(), Contains(HasSubstr("cannot deliver")));
}

TEST(Water, ADiscFloatsAtItsDraught) {
  const Spill spill(water_tank, {"body=[{name='disc', at=[0.5, 0.45], radius=0.15, density=500}]",
                                 "duration=12", "material.viscosity=5"});
  EXPECT_NEAR(series_of(spill, "disc_z").back(), series_of(spill, "side_level").back(), 0.02 * 0.3);
}

TEST(Water, ATallBoxTipsOverAndAFlatOneDoesNot) {
  const auto final_angle = [](const char* shape) {
    const Spill spill(water_tank,
                      {fmt::format("body=[{{name='box', at=[0.5, 0.41], angle=3, density=500, {}}}]", shape),
                       "duration=8"});
    return std::abs(series_of(spill, "box_angle").back());
  };
  EXPECT_NEAR(final_angle("shape='box', size=[0.12, 0.3]"), 90, 15);
  EXPECT_LT(
      final_angle("shape='polygon', points=[[-0.15, -0.06], [0.15, -0.06], [0.15, 0.06], [-0.15, 0.06]]"), 4);
}

TEST(Water, ABlockSlidesAsItsFrictionAndItsBuoyancySay) {
  const auto slid = [](double x, double friction, const char* level) {
    const double z = (2 - x) * std::tan(radians(25)) + 0.05 / std::cos(radians(25));
    const Spill spill(water_lake, {fmt::format("body=[{{name='block', shape='box', size=[0.2, 0.1], at=[{}, "
                                               "{}], angle=-25, density=2000, friction={}}}]",
                                               x, z, friction),
                                   "duration=0.5", level, "section.top=1.5"});
    return (series_of(spill, "block_x").back() - x) / std::cos(radians(25));
  };
  const double in_air = gravity * (std::sin(radians(25)) - 0.2 * std::cos(radians(25))) * 0.125;
  EXPECT_NEAR(slid(0.4, 0.2, "section.level=0.31") / in_air, 1, 0.02);
  EXPECT_LT(slid(0.4, 0.6, "section.level=0.31"), 1e-3);
  // Half the weight, and some water to push along.
  EXPECT_NEAR(slid(1, 0.2, "section.level=1") / in_air, 0.35, 0.12);
  EXPECT_LT(slid(1, 0.6, "section.level=1"), 2e-3);
}

TEST(Water, BodiesDoNotPassThroughEachOther) {
  const Spill spill(water_tank, {"body=[{name='slab', shape='box', at=[0.5, 0.05], size=[0.6, 0.1], "
                                 "density=3000}, {name='ball', at=[0.5, 0.6], radius=0.08, density=3000}]",
                                 "duration=2"});
  EXPECT_NEAR(std::ranges::min(series_of(spill, "ball_z")), 0.18, 0.006);
}

TEST(Water, WhatIsOutOfPlaceIsRefused) {
  const Scratch scratch;
  for (const auto& [text, change, message] :
       {std::tuple{water_lake, "body=[{at=[0.5, 0.6], radius=0.1, density=500}]", "into the bed"},
        {water_tank, "body=[{at=[0.02, 0.6], radius=0.1, density=500}]", "beyond the section"},
        {water_tank, "body=[{at=[3, 0.6], radius=0.1, density=500}]", "outside the section"},
        {water_tank,
         "body=[{shape='polygon', points=[[0.2, 0.5], [0.4, 0.7], [0.4, 0.5], [0.2, 0.6]], density=500}]",
         "crosses itself"},
        {water_tank, "source=[{box=[2, 0, 3, 1]}]", "source.0: is outside the section"},
        {water_lake, "source=[{at=[0.3, 0.2], radius=0.1}]", "adds no water"},
        {water_tank, "gauge=[{x=7}]", "outside the section"},
        {water_tank, "section.level=", "holds no water"},
        {water_tank, "section={line=[[0, 0], [1, 1]], level=1}", "go together"},
        {water_tank, "section.cell=1e-6", "section.cell"},
        {water_tank, "duration=", "is needed"}}) {
    const Path file = scratch.write("s.toml", text);
    EXPECT_THAT(refusal([&, override = change] { Scenario(file, {override}); }), HasSubstr(message));
  }
}

TEST(Water, ItsStoredScenarioRunsAgainAndItsReportMoves) {
  const Scratch scratch;
  scratch.write("s.toml", water_tank);
  ASSERT_EQ(shell(scratch, "colluvia run s.toml -o a --set duration=0.2 && colluvia run a/scenario.toml -o b")
                .status,
            0);
  EXPECT_EQ(read_bytes(scratch / "a/series.csv"), read_bytes(scratch / "b/series.csv"));
  EXPECT_THAT(read_bytes(scratch / "a/report.html"), HasSubstr("class=\"scene\""));
  EXPECT_THAT(shell(scratch, "colluvia compare a a/terrain.tif").output, HasSubstr("no map to compare"));
}

}  // namespace
}  // namespace colluvia::test
