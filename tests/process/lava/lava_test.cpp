// Lava against closed forms, at a fraction of the default resolution, on the processor and on an OpenCL
// device.

#include <hwy/targets.h>

#include "probe.hpp"
#include "support/sheet.hpp"

namespace colluvia::test {
namespace {

constexpr double weight = 2600 * gravity;
constexpr double mobility = weight / 3e5;  // g / 3 nu

constexpr const char* heap = R"(process = "lava"
duration = 1e5
terrain = { landform = "plane", size = [240, 240] }
source = [{ at = [120, 120], radius = 20, volume = 1e4 }]
material = { density = 2600, viscosity = 1e5, cooling = false }
model.spacing = 3
)";

constexpr const char* eruption = R"(process = "lava"
terrain = { landform = "plane", size = [1200, 400], cell = 5, slope = 8 }
source = [{ at = [100, 200], rate = 3, volume = 1e5 }]
model.spacing = 10
)";

class LavaOn : public testing::TestWithParam<const char*> {
 protected:
  static Spill spill_of(const std::string& text, const std::vector<std::string>& overrides = {}) {
    return Spill(text, overrides, GetParam());
  }
  static bool on_device() { return GetParam() != std::string("cpu"); }
};

INSTANTIATE_TEST_SUITE_P(Each, LavaOn, testing::Values("cpu", "opencl"),
                         [](const auto& one) { return one.param; });

double radius(const Spill& spill) { return std::sqrt(spill.area() / pi); }

TEST_P(LavaOn, SpreadsAsHuppertsReleaseWithAnyInstructions) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Spill spill = spill_of(heap);
    hwy::SetSupportedTargetsForTest(0);
    EXPECT_NEAR(radius(spill) / (0.894 * std::pow(mobility * 1e12 * 1e5, 0.125)), 1, 0.03)
        << hwy::TargetName(target);
    EXPECT_NEAR(spill.integral(), 1e4, 0.01);
    if (on_device()) break;
  }
}

TEST_P(LavaOn, SpreadsFromAConstantFluxAndArrivesOnTime) {
  const Spill spill = spill_of(heap, {"source=[{at=[120,120], rate=0.1}]"});
  const double factor = 0.715 * std::pow(mobility * 1e-3, 0.125);
  EXPECT_NEAR(radius(spill) / (factor * std::sqrt(1e5)), 1, 0.05);
  EXPECT_NEAR(factor * std::sqrt(spill.layer("arrival_time")(170, 120)), 50.5, 3);
}

TEST_P(LavaOn, BreaksADamAlongEitherAxis) {
  const std::string duration = fmt::format("duration={}", 10 * 1e5 * 100 * 100 / (weight * 8));
  for (const auto& [size, box] :
       {std::pair{"[220,8]", "[0,0,100,8]"}, std::pair{"[8,220]", "[0,120,8,220]"}}) {
    const Spill spill =
        spill_of(heap, {duration, "terrain.edges=wall", fmt::format("terrain.size={}", size),
                        fmt::format("source=[{{box={}, thickness=2}}]", box), "model.spacing=1"});
    EXPECT_NEAR((spill.area() / 800 - 1) / 0.827, 1, 0.05) << size;
    EXPECT_EQ(spill.results.budget.left_map, 0);
  }
}

TEST_P(LavaOn, RunsDownListersSlope) {
  const double depth = std::pow(0.5 / std::cos(radians(3)) / mobility, 0.25);
  const double along = depth / std::tan(radians(3));
  const Spill spill =
      spill_of(heap, {fmt::format("duration={}", 10 * depth * along * along / 0.5), "terrain.slope=3",
                      "source=[{at=[50,120], rate=0.5}]", "model.spacing=2"});
  const Grid<float> thickness = spill.layer("thickness");
  Bounds wet;
  thickness.for_each_cell([&](Cell cell) {
    if (thickness[cell] > 0) wet.include({cell.column + 1.0, cell.row + 1.0});
  });
  EXPECT_NEAR((wet.high.x - 50) / along / 5.00, 1, 0.05);
  EXPECT_NEAR((wet.high.y - 120) / along / 1.92, 1, 0.05);
}

TEST_P(LavaOn, RestsAsABinghamDome) {
  const Spill spill = spill_of(heap, {"duration=", "material.yield_stress=2000", "model.spacing=2"});
  const double held = 2000 / weight;
  const double reach = std::pow(1e4 * 15 / (8 * pi * std::sqrt(2 * held)), 0.4);
  EXPECT_NEAR(radius(spill) / reach, 1, 0.05);
  EXPECT_NEAR(spill.layer("thickness")(135, 120) / std::sqrt(2 * held * (reach - 15.5)), 1, 0.05);
}

TEST_P(LavaOn, DrainsToTheBinghamLayer) {
  const Spill spill =
      spill_of(heap, {"duration=3e6", "material.yield_stress=2000", "terrain.slope=5", "terrain.size=[300,9]",
                      "terrain.edges=wall", "source=[{box=[0,0,120,9], thickness=2}]"});
  for (const int column : {40, 100, 160})
    EXPECT_NEAR(spill.layer("thickness")(column, 4) * weight * std::tan(radians(5)) / 2000, 1, 0.05);
}

TEST_P(LavaOn, AnEndlessLayerHasTheHerschelBulkleySpeed) {
  for (const double n : {1.0, 0.5}) {
    const Spill spill =
        spill_of(heap, {"duration=2e4", "terrain.slope=5", "terrain.size=[30,30]", "terrain.edges=periodic",
                        "material.yield_stress=2000", fmt::format("material.flow_index={}", n),
                        "source=[{box=[0,0,30,30], thickness=3}]"});
    const double stress_per_depth = weight * std::tan(radians(5));
    const double sheared = 3 - 2000 / stress_per_depth;
    const double speed = n / (n + 1) * std::pow(stress_per_depth / 1e5, 1 / n) *
                         std::pow(sheared, 1 + 1 / n) * (1 - n * sheared / (2 * n + 1) / 3);
    for (const Cell cell : {Cell{0, 0}, Cell{15, 29}, Cell{12, 12}}) {
      EXPECT_NEAR(spill.layer("peak_speed")[cell] / speed, 1, 0.02) << n;
      EXPECT_NEAR(spill.layer("thickness")[cell], 3, 0.03);
    }
  }
}

constexpr double forced_depth = 10;

template <class Field>
void expect_k0(const Lattice& lattice, const Field& velocity) {
  const double k = std::sqrt(2.5) / forced_depth;
  for (const Cell offset : {Cell{4, 0}, Cell{0, -8}, Cell{6, 8}, Cell{-20, 0}}) {
    const double green = k * k * std::cyl_bessel_k(0, k * std::hypot(offset.column, offset.row)) / (2 * pi);
    EXPECT_NEAR(velocity[lattice.node_of(Cell{64, 64} + offset)] / green, 1, 0.02);
  }
}

TEST(Lava, APointForcingSpreadsAsK0OnADevice) {
  const Scratch scratch;
  const Scenario layer(scratch.write("s.toml", heap),
                       {"terrain.size=[128,128]", "terrain.edges=wall", "model.spacing=1",
                        fmt::format("source=[{{box=[0,0,128,128], thickness={}}}]", forced_depth)},
                       "", "opencl");
  lava::DeviceProbe probe(layer.simulation());
  const Lattice& lattice = probe.run.sheet().lattice;
  probe.couple(lattice.node_of({64, 64}), 1e-5F);
  expect_k0(lattice, probe.velocity(0));
}

TEST(Lava, APointForcingSpreadsAsK0) {
  const Terrain terrain({.columns = 128, .rows = 128, .north_west = {0, 128}}, Grid<float>(128, 128),
                        Edges::wall);
  Sheet sheet(terrain, 1, lava::columns, 1);
  terrain.elevation().for_each_cell(
      [&](Cell cell) { sheet.add(terrain.frame().centre_of(cell), forced_depth, {}); });
  std::vector<BarrierLine> none;
  Bed bed(sheet, none, 1);
  sheet.sum([&](std::int32_t strip) { bed.prepare(strip); });
  lava::MaterialSettings newtonian;
  newtonian.viscosity = 1e5;
  lava::Solver solver(sheet, bed, newtonian.resolve(), 1e-3);
  solver.find_creep(1);
  Nodes<float>& velocity = solver.faces[0].corrected;
  const std::int32_t centre = sheet.lattice.node_of({64, 64});
  velocity[centre] = 1;
  ASSERT_TRUE(solver.couple_columns(1e-5));
  expect_k0(sheet.lattice, velocity);
}

// In Huppert's solution the speed is r / (8 t) everywhere.
TEST_P(LavaOn, TheCentreIsCalm) {
  const Spill spill = spill_of(heap, {"model.spacing="});
  const auto& sides = dynamic_cast<lava::LavaSimulation&>(spill.scenario.simulation()).solver().faces;
  const Lattice& lattice = spill.sheet().lattice;
  std::array<std::vector<float>, 2> velocity;
  for (const int axis : {0, 1}) {
    const float* first = &sides.at(axis).corrected[0];
    velocity.at(axis) = on_device() ? lava::DeviceProbe(spill.scenario.simulation()).velocity(axis)
                                    : std::vector(first, first + lattice.size());
  }
  const double reach = radius(spill);
  double noise = 0;
  double count = 0;
  for (const std::int32_t strip : spill.sheet().wet()) {
    for (std::int32_t node = strip; node < strip + Lattice::strip; ++node) {
      const Vec2 offset = lattice.centre_of(node) - Vec2{120, 120};
      if (length(offset) > reach / 2) continue;
      for (const int axis : {0, 1})
        noise += square(velocity.at(axis)[node] -
                        ((axis == 0 ? offset.x : offset.y) + lattice.spacing() / 2) / 8e5);
      ++count;
    }
  }
  EXPECT_LT(std::sqrt(noise / count), 0.05 * reach / 8e5);
}

TEST_P(LavaOn, APondCoolsByItsHeatBudget) {
  const Spill spill = spill_of(heap, {"material={preset='basalt-aa'}", "terrain.size=[30,30]",
                                      "terrain.edges=wall", "source=[{box=[0,0,30,30], thickness=5}]"});
  double temperature = 1360;
  for (int second = 0; second < 100'000; ++second) {
    const double exposed =
        0.02 * (0.9 * 5.670374e-8 * (std::pow(temperature, 4) - std::pow(290, 4)) + 50 * (temperature - 290));
    const double conducted =
        std::sqrt(1.5 * 2600 * 1150 / pi) * (temperature - 290) * (std::sqrt(second + 1) - std::sqrt(second));
    temperature -= (exposed + conducted) / (2600 * 1150 * 5);
  }
  EXPECT_NEAR(spill.layer("temperature")(15, 15), temperature, 0.02 * (1360 - temperature));
}

TEST_P(LavaOn, FreezesIntoTheTerrainAndLaterLavaFlowsOverIt) {
  const Spill first = spill_of(eruption);
  EXPECT_EQ(first.figure("molten_volume"), 0);
  EXPECT_NEAR(first.figure("frozen_volume"), 1e5, 0.1);
  const Spill both = spill_of(
      eruption,
      {"source=[{at=[100,200], rate=3, volume=1e5}, {at=[100,200], rate=3, volume=1e5, start='60 d'}]"});
  EXPECT_LT(both.imbalance(), 1e-6);
  EXPECT_NEAR(both.integral(), 2e5, 0.2);
  // On the bare plane the second flow would cover just the first one's ground.
  EXPECT_GT(both.area(), 1.05 * first.area());
}

TEST_P(LavaOn, CountsWhatLeavesTheMapOrFillsAPit) {
  const Spill over = spill_of(eruption, {"terrain.size=[200,400]"});
  EXPECT_GT(over.results.budget.left_map, 2e4);
  EXPECT_LT(over.imbalance(), 1e-6);
  EXPECT_NEAR(over.integral() / over.results.budget.on_map, 1, 1e-6);
  EXPECT_THAT(over.scenario.describe(), Contains(HasSubstr("100,000 m³")));

  const Spill pit = spill_of(heap, {"terrain.landform=hump", "terrain.height=-30",
                                    "source=[{at=[100,120], rate=0.5, volume=2e4}]", "duration=1e6"});
  EXPECT_LT(pit.imbalance(), 1e-6);
  const Grid<float> surface = pit.layer("surface");
  EXPECT_NEAR(surface(135, 120), surface(120, 110), 0.3);
}

TEST_P(LavaOn, ADamHoldsItUntilItIsFull) {
  const auto passed = [](double height) {
    const Spill spill =
        spill_of(heap, {"terrain.slope=5", "terrain.size=[240,30]", "terrain.edges=wall",
                        "source=[{at=[20,15], rate=0.2, volume=1e4}]", "duration=3e5",
                        fmt::format("barrier=[{{line=[[130,-5],[160,35]], height={}}}]", height)});
    return std::get<double>(spill.table("barriers.csv").at(0, 1));
  };
  EXPECT_EQ(passed(12), 0);
  // A wedge of 30 m x (4 m)^2 / (2 tan 5) stays behind, less the room that the raised cells take.
  EXPECT_THAT(1e4 - passed(4), AllOf(testing::Gt(0.6 * 2743), testing::Lt(2743)));
}

TEST_P(LavaOn, RefusesWhatItCannotRun) {
  for (const auto& [change, message] : std::vector<std::pair<std::string, std::string>>{
           {"source.0.volume=", "never ends"},
           {"material.temperature=1400", "needs its unit"},
           {"material.temperature='800 C'", "above the solidus"},
           {"material={viscosity=1e5, cooling=false}", "never comes to rest"},
           {"source.0.at=[-5,5]", "outside the terrain"},
           {"source.0.rate=-1", "out of range"},
           {"source.0.thickness=1", "not both"},
           {"model.spacing=0.001", "too fine"},
           {"model.particle_volume=1e-9", "particles"},
           {"barrier=[{line=[[5,5],[9,9]]}]", "needs a height"}}) {
    EXPECT_THAT(refusal([&] { static_cast<void>(spill_of(eruption, {change})); }), HasSubstr(message));
  }
}

TEST(Lava, AnUncertainValueIsDrawnOnceForTheRun) {
  const Scratch scratch;
  const auto drawn = [&](int seed) {
    return Scenario(scratch.write("s.toml", eruption),
                    {"material.viscosity={uniform=[1e6,2e6]}", fmt::format("seed={}", seed)})
        .describe()
        .back();
  };
  EXPECT_THAT(drawn(1), HasSubstr("material.viscosity = 1,"));
  EXPECT_EQ(drawn(1), drawn(1));
  EXPECT_NE(drawn(1), drawn(2));
}

TEST(Lava, TheSharedRateTablesHaveTheirOutcomes) {
  SKIP_WITHOUT_SHARED();
  const Scratch scratch;
  const auto source = [&](const char* table) {
    return Scenario(scratch.write("s.toml", eruption),
                    {"duration=2 d",
                     "source.0.volume=", "source.0.rate=" + (shared_folder() / "inputs" / table).string()})
        .describe();
  };
  for (const char* table : {"rate.csv", "rate-excel.csv"})
    EXPECT_THAT(source(table), Contains(HasSubstr("561,600 m³")));
  EXPECT_THAT(refusal([&] { source("rate-ambiguous.csv"); }), HasSubstr("day and month"));
}

}  // namespace
}  // namespace colluvia::test
