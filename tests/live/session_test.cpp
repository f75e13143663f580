#include "live/session.hpp"

#include "support/support.hpp"

namespace colluvia::test {
namespace {

using live::Session;

bool play(Session& session, double seconds) {
  return session.advance(seconds, live::Clock::time_point::max());
}

Budget budget_of(const Session& session) {
  Warnings warnings;
  return session.scenario().simulation().results(warnings).budget;
}

Vec3 centre_of(const std::vector<Dot>& dots) {
  Vec3 sum;
  for (const Dot& dot : dots) sum += Vec3{dot.x, dot.y, dot.z};
  return sum / static_cast<double>(dots.size());
}

class Steering : public testing::TestWithParam<std::string> {};

TEST_P(Steering, WatchingChangesNoResult) {
  Session watched(example(GetParam()), quick_settings(GetParam()));
  Session unwatched(example(GetParam()), quick_settings(GetParam()));
  for (int frame = 0; frame < 7; ++frame) {
    watched.advance(1, live::Clock::now());
    watched.scene_packet();
  }
  play(watched, 1e9);
  play(unwatched, 1e9);
  EXPECT_TRUE(watched.scenario().simulation().frame().particles ==
              unwatched.scenario().simulation().frame().particles);
  EXPECT_TRUE(watched.stage_packet() == unwatched.stage_packet());
  EXPECT_EQ(budget_of(watched).on_map, budget_of(unwatched).on_map);
}

TEST_P(Steering, EachSteerableKeyKeepsTheStateAndTheBudget) {
  Session session(example(GetParam()), quick_settings(GetParam()));
  int steered = 0;
  for (const Json& control : session.controls()) {
    if (control["steerable"] != true || !control["value"].is_number()) continue;
    play(session, 0.1);
    const double time = session.time();
    const double on_map = budget_of(session).on_map;
    session.set(control["key"], 0.9 * control["value"].get<double>());
    EXPECT_EQ(session.time(), time) << control;
    EXPECT_NEAR(budget_of(session).on_map, on_map, 1e-9 * on_map) << control;
    ++steered;
  }
  EXPECT_GT(steered, 0);
  play(session, 1e9);
  const double end = session.time();
  session.prolong();
  play(session, 0.1);
  EXPECT_EQ(session.time() > end, session.scenario().common().setting.duration.has_value());
  const Budget budget = budget_of(session);
  EXPECT_NEAR((budget.on_map + budget.left_map) / (budget.initial + budget.added), 1, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Examples, Steering,
                         testing::Values("lava", "flow", "mud-over-dam", "ripples", "snow-barchans",
                                         "snow-fence", "impact-wave"));

TEST(Session, ARefusedChangeLeavesAllAsItWas) {
  Session session(example("lava"), quick_settings("lava"));
  play(session, 1);
  const double time = session.time();
  const std::string before = session.scenario().resolved();
  const auto set = [&](const char* key, const Json& value) {
    return refusal([&] { session.set(key, value); });
  };
  EXPECT_THAT(set("material.viscosity", -1), AllOf(HasSubstr("material.viscosity"), HasSubstr("0.001")));
  EXPECT_THAT(set("terrain.cell", 1e-3), HasSubstr("terrain"));
  EXPECT_THAT(set("terrain.dem", "/etc/hostname"), HasSubstr("no key that can be changed"));
  EXPECT_THAT(set("material.viscosity", "table.csv"), HasSubstr("expected a number"));
  EXPECT_THAT(set("terrain.landform", "x\"\nseed = 2"), HasSubstr("is not a choice"));
  EXPECT_THAT(refusal([&] { session.touch({{-5, 0}}); }), HasSubstr("not on the terrain"));
  EXPECT_EQ(session.scenario().resolved(), before);
  play(session, 1);
  EXPECT_GT(session.time(), time);
}

TEST(Session, AClickOpensAVentThatTheSavedScenarioHas) {
  Session session(example("lava"), quick_settings("lava"));
  play(session, 5);
  session.touch({{2000, 2500}});
  play(session, 1e9);
  const std::vector<Dot> dots = session.scenario().simulation().scene().dots;
  EXPECT_GT(std::ranges::count_if(dots, [](const Dot& dot) { return dot.x < 2100; }), 100);

  const Scratch scratch;
  Session saved(scratch.write("saved.toml", session.scenario().resolved()), {});
  play(saved, 1e9);
  EXPECT_NEAR(budget_of(saved).on_map / budget_of(session).on_map, 1, 1e-6);
  session.reset();
  EXPECT_THAT(session.scenario().resolved(), Not(HasSubstr("at = [2000")));
}

TEST(Session, AClickOnAReprojectedTerrainLandsWhereItWasMade) {
  const Scratch scratch;
  std::string grid = "ncols 30\nnrows 30\nxllcorner 10\nyllcorner 46\ncellsize 0.0002\n";
  for (int k = 0; k < 900; ++k) grid += fmt::format("{} ", 500 - k % 30);
  scratch.write("dem.asc", grid);
  Session session(scratch.write("s.toml", R"(process = "flow"
terrain = { dem = "dem.asc", crs = "EPSG:4326" }
source = [{ at = [10.001, 46.001], volume = 4000 }]
material = { preset = "debris" })"),
                  {});
  session.touch({{300, 500}});
  session.advance(1e-9, live::Clock::now());
  std::vector<Dot> dots = session.scenario().simulation().scene().dots;
  std::erase_if(dots, [](const Dot& dot) { return dot.y < 300; });
  EXPECT_LT(length(centre_of(dots).plan() - Vec2{300, 500}), 3);
}

TEST(Session, AHandDragsABodyOrStirsTheWater) {
  const Scratch scratch;
  Session session(scratch.write("s.toml", R"(process = "water"
duration = 9
section = { size = [2, 1], cell = 0.04, level = 0.4 }
body = [{ at = [0.4, 0.4], radius = 0.1, density = 500 }])"),
                  {});
  const auto drag = [&](Vec2 from, Vec2 to, double seconds) {
    session.touch({from, true});
    session.touch({to, true});
    play(session, seconds);
    session.touch({to, false});
    return session.scenario().simulation().scene();
  };
  const Scene stirred = drag({1.5, 0.2}, {1.8, 0.3}, 0.15);
  EXPECT_GT(std::ranges::max(stirred.dots, {}, &Dot::tint).tint, 0.5);
  EXPECT_NEAR(stirred.bodies[0][12].x, 0.4, 0.02);
  EXPECT_NEAR(drag({0.4, 0.4}, {1, 0.8}, 1).bodies[0][12].x, 1, 0.1);
  EXPECT_NEAR(budget_of(session).on_map / budget_of(session).initial, 1, 1e-9);
}

TEST(Session, DroppedBlocksFallFromTheClickAndDoNotCount) {
  for (const char* name : {"rockfall", "rockfall-piston"}) {
    Session session(example(name), quick_settings(name));
    session.touch({{60, 70}});
    const std::vector<Track> tracks = session.scenario().simulation().scene().tracks;
    ASSERT_GE(tracks.size(), 10);
    EXPECT_LT(length(tracks[0].poses[0].position.plan() - Vec2{60, 70}), 10);
    EXPECT_GT(tracks[0].poses[0].position.z, tracks[0].poses.back().position.z);
    EXPECT_NE(tracks[0].poses[0].turn, tracks[0].poses.back().turn);
    EXPECT_EQ(budget_of(session).added, 0);
  }
}

}  // namespace
}  // namespace colluvia::test
