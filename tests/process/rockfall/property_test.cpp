// What must hold on any terrain.

#include <rapidcheck.h>

#include "support/rockfall.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

/// Waves, noise, pits, terraces with cliffs, and a patch of nodata, at any scale and altitude.
Fall random_fall(std::uint64_t seed) {
  Random random(seed, Purpose::landform, 0);
  const double cell = std::exp(random.uniform(std::log(0.5), std::numbers::ln10));
  const double base = random.uniform(0, 4000);
  const Vec2 tilt{random.uniform(-1, 1), random.uniform(-1, 1)};
  const double waves = random.uniform(0, 3);
  const double noise = std::pow(random.uniform(), 3) * 3;
  const double cliffs = random.uniform() < 0.5 ? 0 : random.uniform(0, 20);
  return {40, 40, cell, [=](Vec2 point) mutable {
            const Vec2 p = point / cell;
            if (p.x > 34 && p.y < 9) return double{nodata};
            return base + cell * (dot(p, tilt) + waves * std::sin(p.x / 3) * std::cos(p.y / 4) +
                                  noise * random.uniform() + cliffs * std::floor((p.x + 0.3 * p.y) / 13));
          }};
}

void release_at_random(Fall& fall, std::uint64_t seed, int count) {
  Random random(seed, Purpose::placement, 0);
  const double cell = fall.setting.terrain->frame().cell();
  fall.release(Vec2{20, 20} * cell, 0, {random.uniform(-5, 5), random.uniform(-5, 5), 0});
  fall.source().radius = 14 * cell;
  fall.source().count = count;
  fall.source().drop = Field(Distribution(Distribution::Kind::lognormal, {0.5, 2}, {0, 50}));
  fall.settings.block.shape = {rockfall::shape_names[random.bits() % 5]};
  fall.settings.block.length = Field(Distribution(Distribution::Kind::uniform, {0.3, 2}));
  fall.settings.model.drag_coefficient = random.bits() % 2;
  fall.settings.ground.vegetation = Field(random.bits() % 2 * random.uniform());
  fall.ground("roughness", random.bits() % 2 * random.uniform(0, 0.5))
      .ground("friction", random.uniform(0.2, 1));
  fall.setting.seed = seed;
}

/// The same seeds on every run, unless RC_PARAMS asks for others.
void check_always(const std::function<void(std::uint64_t)>& property) {
  setenv("RC_PARAMS", "seed=1 max_success=300 noshrink=1", 0);
  EXPECT_TRUE(rc::check([&] { property(*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>())); }));
}

void check_every_block_ended(Fall& fall, const Results& results, int count) {
  RC_ASSERT(fall.figure("stopped") + fall.figure("left_map") == count);
  RC_ASSERT(total(fall.layer("deposits")) == fall.figure("stopped"));
  RC_ASSERT(std::abs((results.budget.on_map + results.budget.left_map) / results.budget.added - 1) < 1e-12);
}

TEST(AnyTerrain, BounceGainsNoEnergyStaysOverTheGroundAndEnds) {
  check_always([](std::uint64_t seed) {
    Fall fall = random_fall(seed);
    release_at_random(fall, seed, 40);
    Random random(seed, Purpose::block, 0);
    fall.ground("normal_restitution", random.uniform(0, 0.9))
        .ground("tangential_restitution", random.uniform(0.3, 1));
    fall.ground("rolling_resistance", random.uniform(0.05, 0.8));
    check_every_block_ended(fall, fall.run(), 40);

    const Terrain& terrain = *fall.setting.terrain;
    for (const auto& trace : fall.traces()) {
      const double radius = std::cbrt(trace.stop.mass / 2700 * 3 / (4 * pi));
      double least = HUGE_VAL;
      for (std::size_t i = 0; i < trace.points.size(); ++i) {
        const rockfall::TracePoint& point = trace.points[i];
        const double head = point.position.z + point.energy / trace.stop.mass / gravity;
        RC_ASSERT(head < least + 0.005);
        least = std::min(least, head);
        RC_ASSERT(point.position.z - radius > terrain.height(point.position.plan()) - 1e-3);
        if (i == 0) continue;
        // Half way along a flight, by the parabola alone.
        const rockfall::TracePoint& before = trace.points[i - 1];
        const Vec3 middle = (before.position + point.position) / 2 +
                            Vec3{0, 0, gravity * square(point.time - before.time) / 8};
        const bool flew = before.position.z - radius > terrain.height(before.position.plan()) + 1e-3;
        RC_ASSERT(!flew || middle.z - radius > terrain.height(middle.plan()) - 0.005);
      }
    }
  });
}

TEST(AnyTerrain, PistonsGiveBackNoMoreThanTheyTookAndEveryPieceEnds) {
  check_always([](std::uint64_t seed) {
    Fall fall = random_fall(seed);
    Random random(seed, Purpose::block, 0);
    fall.settings.ground.material = builtin_materials()[random.bits() % 8].name;
    release_at_random(fall, seed, 2);
    fall.settings.model.contact = rockfall::Contact::piston;
    fall.settings.block.parts = random.bits() % 4 == 0 ? 3 : 1;
    fall.settings.forest.stems_per_hectare = Field(random.bits() % 2 * 300.0);
    fall.settings.forest.diameter = Field(0.3);
    const Budget budget = fall.run().budget;
    RC_ASSERT(fall.figure("stopped") + fall.figure("left_map") == 2 + fall.figure("fractured"));
    RC_ASSERT(std::abs((budget.on_map + budget.left_map) / budget.added - 1) < 1e-12);

    for (const auto& [stop, points, impacts, corners] : fall.traces()) {
      const auto head = [&](const rockfall::TracePoint& point) {
        return point.position.z + point.energy / stop.mass / gravity;
      };
      const double radius = std::cbrt(stop.mass / 2700 * 3 / (4 * pi));
      for (const rockfall::TracePoint& point : points) {
        // A fragment starts on loaded pistons, whose energy it may get.
        RC_ASSERT(stop.parent >= 0 || head(point) < head(points.front()) + 0.02);
        const SurfacePoint ground = fall.setting.terrain->at(point.position.plan());
        const double depth = (ground.height - point.position.z) * ground.normal().z;
        const bool firm = fall.settings.ground.materials[fall.settings.ground.material].values[2] > 1e8;
        RC_ASSERT(depth < (firm && stop.parent < 0 ? 0 : 5 * radius));
      }
    }
  });
}

}  // namespace
}  // namespace colluvia::test
