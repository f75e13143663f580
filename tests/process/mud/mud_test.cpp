#include <hwy/targets.h>

#include "process/mud/simulation.hpp"
#include "process/mud/surface.hpp"
#include "support/sheet.hpp"

namespace colluvia::test {
namespace {

constexpr const char* mud_pool = R"(process = "mud"
terrain = { landform = "plane", size = [3.2, 3.2], cell = 0.1, edges = "wall" }
duration = 3
source = [{ box = [0, 0, 3.2, 3.2], thickness = 2 }]
material = { rheology = "bingham", density = 1000, viscosity = 10, yield_stress = 0 }
gauge = [{ name = "floor", at = [1.6, 1.6] }, { name = "low", at = [1.6, 1.6], height = 0.5 },
         { name = "high", at = [1.6, 1.6], height = 1 }]
model = { spacing = 0.1 }
)";

constexpr const char* mud_film = R"(process = "mud"
terrain = { landform = "plane", size = [0.8, 0.8], cell = 0.1, slope = 10, edges = "periodic" }
duration = 5
source = [{ box = [0, 0, 0.8, 0.8], thickness = 1 }]
material = { rheology = "bingham", density = 2000, viscosity = 1000, yield_stress = 0, xi = 1e5 }
gauge = [{ name = "middle", at = [0.4, 0.4] }]
model = { spacing = 0.125, adaptive = false }
)";

constexpr const char* mud_flume = R"(process = "mud"
terrain = { landform = "plane", size = [30, 4], cell = 0.5, edges = "wall" }
duration = 4
source = [{ box = [0, 0, 6, 4], thickness = 4 }]
material = { rheology = "bingham", density = 1500, viscosity = 50, yield_stress = 200 }
model = { spacing = 0.4 }
)";

mud::MudSimulation& mud_of(const Scenario& scenario) {
  return dynamic_cast<mud::MudSimulation&>(scenario.simulation());
}

double last_value(const Spill& spill, const std::string& file, const std::string& column) {
  const Table& table = spill.table(file);
  const auto found = std::ranges::find(table.columns, column, &Table::Column::name);
  return std::get<double>(
      table.at(table.rows() - 1, static_cast<std::size_t>(found - table.columns.begin())));
}

struct NoFiles : Sink {
  void append(const std::string& /*file*/, std::span<const Table> /*parts*/) override {}
};

TEST(Mud, APoolIsHydrostaticAndDoesNotSplit) {
  const Spill coarse(mud_pool);
  const Spill fine(mud_pool, {"model={spacing=0.2, adaptive=false}"});
  for (const Spill* spill : {&coarse, &fine}) {
    for (const auto& [name, depth] : {std::pair{"floor", 2.0}, {"low", 1.5}, {"high", 1.0}})
      EXPECT_NEAR(
          last_value(*spill, "gauges.csv", name + std::string("_pressure")) / (1000 * gravity * depth), 1,
          0.03)
          << name;
    EXPECT_EQ(spill->figure("splits"), 0);
  }
  EXPECT_EQ(coarse.figure("particles_max"), 16 * 16 * 10);
}

TEST(Mud, AFilmReachesItsLaminarSpeedWithAnyInstructions) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Spill spill(mud_film);
    hwy::SetSupportedTargetsForTest(0);
    const double exact = 2000 * gravity * std::sin(radians(10)) / (3 * 1000);
    EXPECT_NEAR(last_value(spill, "gauges.csv", "middle_speed") / exact, 1, 0.05) << hwy::TargetName(target);
  }
}

TEST(Mud, ABinghamLayerStopsAtItsThicknessAndThenStands) {
  const std::vector<std::string> layer{
      "terrain={landform='plane', size=[24, 0.8], cell=0.2, slope=20, edges='periodic'}",
      "source=[{box=[0, 0, 14, 0.8], thickness=0.8}]",
      "material={rheology='bingham', density=2000, viscosity=300, yield_stress=4000}",
      "gauge=[]",
      "model={spacing=0.15, adaptive=false}",
      "duration=1000"};
  const Spill spill(mud_film, layer);
  const Grid<float> thickness = spill.layer("thickness");
  double mean = 0;
  for (int column = 35; column < 65; ++column) mean += thickness(column, 2) / 30;
  EXPECT_NEAR(mean / (4000 / (2000 * gravity * std::sin(radians(20)))), 1, 0.1);
  EXPECT_LT(spill.figure("time"), 300);
  for (const mud::Particle& particle : mud_of(spill.scenario).particles())
    ASSERT_EQ(length(particle.vector(mud::velocity)), 0);
}

TEST(Mud, ALayerUnderItsYieldStressDoesNotCreepWhileAwake) {
  const Scratch scratch;
  const Scenario scenario(scratch.write("s.toml", mud_film), {"material.yield_stress=4000", "duration=100"});
  NoFiles sink;
  const auto place_at = [&](double time) {
    while (scenario.simulation().frame().time < time) {
      for (mud::Particle& particle : mud_of(scenario).particles()) particle.waited = 0;
      if (!scenario.simulation().advance(sink)) break;
    }
    return scenario.simulation().frame().particles;
  };
  const std::vector<Vec3> before = place_at(5);
  const std::vector<Vec3> after = place_at(25);
  double moved = 0;
  for (std::size_t i = 0; i < before.size(); ++i)
    moved += std::remainder(after[i].x - before[i].x, 0.8) / static_cast<double>(before.size());
  EXPECT_LT(std::abs(moved), 1e-3);
}

TEST(Mud, SplitsAndMergesKeepMassMomentumAndCentre) {
  const Scratch scratch;
  const Scenario scenario(scratch.write("s.toml", mud_pool), {});
  std::vector<mud::Particle> particles = mud_of(scenario).particles();
  for (mud::Particle& particle : particles) {
    particle.set(mud::velocity,
                 {1 + particle.position.z, std::sin(5 * particle.position.x), particle.position.y});
    particle.set(mud::lean, {3 * gravity, 0, 0});
  }
  const auto sums = [&] {
    std::array<Vec3, 3> sum{};
    for (const mud::Particle& particle : particles) {
      sum[0].x += particle[mud::volume];
      sum[1] += particle.vector(mud::velocity) * particle[mud::volume];
      sum[2] += particle.position * particle[mud::volume];
    }
    return sum;
  };
  const std::array<Vec3, 3> first = sums();
  const auto expect_kept = [&] {
    for (std::size_t k = 0; k < first.size(); ++k)
      EXPECT_LT(length(sums()[k] - first[k]), 1e-7 * length(first[k])) << k;
  };
  const mud::Adapter adapter{mud_of(scenario).site(),  {0.1}, true, 1, [](Vec2) { return 2.0; },
                             [](Vec3, Vec3, double) {}};
  mud::Adapter::Counts counts;
  adapter.split(particles, counts);
  EXPECT_EQ(particles.size(), 32 * 32 * 20);
  expect_kept();
  adapter.merge(particles, counts);
  EXPECT_EQ(counts.merges, 0);
  for (mud::Particle& particle : particles) particle.set(mud::lean, {});
  adapter.merge(particles, counts);
  EXPECT_LT(particles.size(), 32 * 32 * 20 / 3);
  expect_kept();
}

TEST(Mud, NothingPassesThroughTheGroundOrAStructure) {
  const Scratch scratch;
  const Path wedge = scratch.write(
      "wedge.obj", "v -1 -1 -1\nv 1 -1 -1\nv 0 1 -1\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
  const Scenario scenario(
      scratch.write("s.toml", mud_flume),
      {"source.0.velocity=[15, 0]", "terrain.slope=10",
       "barrier=[{line=[[20, -1], [20, 5]], height=200, width=0.02}]",
       fmt::format("structure=[{{box=[12, 0, 13, 1.5], height=2}}, {{mesh='{}', at=[15, 3]}}]",
                   wedge.string())});
  NoFiles sink;
  const mud::Site& site = mud_of(scenario).site();
  double furthest = 0;
  while (scenario.simulation().advance(sink)) {
    for (const mud::Particle& particle : mud_of(scenario).particles()) {
      ASSERT_GT(particle.position.z, site.ground(particle.position.plan()).height);
      ASSERT_FALSE(site.in_structure(particle.position));
      furthest = std::max(furthest, particle.position.x);
    }
  }
  EXPECT_NEAR(furthest, 19.9, 0.1);
}

TEST(Mud, ADamFeelsTheHydrostaticForce) {
  const Spill spill(
      mud_flume, {"barrier=[{name='dam', line=[[6.4, -1], [6.4, 5]], height=6}]", "material.yield_stress=0",
                  "material.viscosity=1000", "model.spacing=0.25", "barrier.0.width=0.8"});
  EXPECT_NEAR(last_value(spill, "forces.csv", "dam_force_x") / (1500 * gravity * 4 * 4 / 2 * 4), 1, 0.05);
  EXPECT_EQ(last_value(spill, "forces.csv", "dam_passed_volume"), 0);
}

TEST(Mud, WhatPassesABarrierLiesBeyondIt) {
  const Spill spill(mud_flume, {"barrier=[{name='dam', line=[[12, -1], [12, 5]], height=1}]"});
  double beyond = 0;
  for (const mud::Particle& particle : mud_of(spill.scenario).particles())
    beyond += particle.position.x > 12 ? particle[mud::volume] : 0;
  EXPECT_GT(beyond, 10);
  EXPECT_NEAR(last_value(spill, "barriers.csv", "passed_volume") / beyond, 1, 1e-5);
  EXPECT_LT(spill.imbalance(), 1e-6);
}

TEST(Mud, AScenarioOfFlowRunsByChangingOneWord) {
  const char* text = R"(process = "flow"
terrain = { landform = "valley", size = [80, 40], slope = 5 }
duration = 6
source = [{ box = [15, 12, 35, 28], thickness = 4 }]
material = { rheology = "bingham", density = 2000, yield_stress = 3000, viscosity = 2000 }
model = { spacing = 0.8 }
)";
  const Spill flow(text);
  const Spill mud(text, {"process=mud"});
  EXPECT_NEAR(mud.figure("volume") / flow.figure("volume"), 1, 1e-6);
  EXPECT_NEAR(mud.figure("runout_max") / flow.figure("runout_max"), 1, 0.2);
  ASSERT_EQ(mud.results.layers.size(), flow.results.layers.size());
  for (std::size_t k = 0; k < flow.results.layers.size(); ++k)
    EXPECT_EQ(mud.results.layers[k].info.name, flow.results.layers[k].info.name);
}

TEST(Mud, EntrainsNoMoreThanTheLayerHolds) {
  const Spill spill(mud_flume, {"terrain.slope=15", "entrainment={depth=0.2, rate=0.05}"});
  EXPECT_GT(spill.figure("entrained_volume"), 10);
  EXPECT_NEAR(spill.integral("erosion") / spill.figure("entrained_volume"), 1, 0.05);
  EXPECT_LE(std::ranges::max(spill.layer("erosion").values()), 0.21);
  EXPECT_LT(spill.imbalance(), 1e-6);
}

TEST(Mud, TakesHydrographsAndCutSources) {
  const Spill poured(mud_flume,
                     {"terrain.slope=5", "source=[{line=[[3, 0.5], [3, 3.5]], rate=8, volume=24}]"});
  EXPECT_NEAR(poured.results.budget.on_map, 24, 0.1);
  EXPECT_LT(poured.figure("speed_max"), 8);
  const Spill pit(mud_flume,
                  {"source=[{box=[10, 0, 16, 4], thickness=2, cut=true}]", "model.adaptive=false"});
  EXPECT_NEAR(pit.results.budget.on_map, 48, 0.01);
  for (const mud::Particle& particle : mud_of(pit.scenario).particles()) ASSERT_LT(particle.position.z, 0.2);
}

TEST(Mud, TheSurfaceIsClosedAndHoldsTheVolume) {
  const Scratch scratch;
  for (const char* adaptive : {"model.adaptive=true", "model.adaptive=false"}) {
    const Scenario scenario(scratch.write("s.toml", mud_pool), {adaptive});
    const Mesh mesh = scenario.simulation().frame().surface();
    double volume = 0;
    Vec3 area;
    for (const auto& triangle : mesh.triangles) {
      area += area_normal(mesh, triangle);
      volume +=
          dot(mesh.vertices[triangle[0]], cross(mesh.vertices[triangle[1]], mesh.vertices[triangle[2]])) / 6;
    }
    EXPECT_LT(length(area), 1e-9);
    EXPECT_NEAR(volume / (3.2 * 3.2 * 2), 1, 0.05);
  }
}

TEST(Mud, ASpacingThatWouldNotFitIsRefusedWithOneThatWould) {
  const Scratch scratch;
  const Path file = scratch.write("s.toml", mud_pool);
  EXPECT_THAT(
      refusal([&] { Scenario(file, {"model.spacing=0.0005"}); }),
      AllOf(HasSubstr("model.spacing"), testing::ContainsRegex("A spacing of 0\\.0[0-9]+ m would fit")));
}

TEST(Mud, AnUnstableRunStopsWithAMessage) {
  const Scratch scratch;
  for (const float speed : {nodata, 1e20F}) {
    Scenario scenario(scratch.write("s.toml", mud_flume), {});
    NoFiles sink;
    scenario.simulation().advance(sink);
    mud_of(scenario).particles()[7][mud::velocity] = speed;
    EXPECT_THAT([&] { scenario.simulation().advance(sink); },
                testing::ThrowsMessage<std::runtime_error>(HasSubstr("became unstable at")));
  }
}

TEST(Mud, BadStructuresAreRefused) {
  const Scratch scratch;
  const Path file = scratch.write("s.toml", mud_flume);
  const auto with = [&](const char* text) { return refusal([&] { Scenario(file, {text}); }); };
  EXPECT_THAT(with("structure=[{box=[10, 1, 12, 2]}]"), HasSubstr("with a `height`"));
  EXPECT_THAT(with("structure=[{box=[100, 1, 120, 2], height=1}]"), HasSubstr("outside the terrain"));
  EXPECT_THAT(with("structure=[{box=[-1, -1, 8, 5], height=9}]"), HasSubstr("inside a structure"));
}

}  // namespace
}  // namespace colluvia::test
