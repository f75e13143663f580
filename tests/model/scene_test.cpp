#include "model/scene.hpp"

#include "model/palette.hpp"
#include "scenario/scenario.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

/// L* to one who lacks the long, the middle or the short cones: from the luminance of the matrices of Machado
/// et al. 2009.
double lightness_without(int cone, Colour colour) {
  constexpr std::array<Vec3, 3> weights{
      {{0.114, 0.783, 0.103}, {0.278, 0.667, 0.055}, {0.211, 0.699, 0.090}}};
  const auto linear = [](double value) { return std::pow(value / 255, 2.2); };
  return 116 * std::cbrt(
                   dot(weights.at(cone), {linear(colour.red), linear(colour.green), linear(colour.blue)})) -
         16;
}

TEST(Palettes, ChangeEvenlyInLightnessAndInOneDirectionForAnyEyes) {
  for (int palette = 0; palette <= static_cast<int>(Palette::ember); ++palette) {
    const Colouring colouring({"", "", "", "", static_cast<Palette>(palette)}, std::array{0.F, 1.F});
    // A diverging one does so on each side of its middle.
    for (const int first : {0, 8}) {
      const auto at = [&](int step) { return colouring.colour((first + step) / 16.0); };
      const double mean = (at(8).lightness() - at(0).lightness()) / 8;
      EXPECT_GT(std::abs(mean), 3) << palette;
      for (int step = 0; step < 8; ++step) {
        EXPECT_NEAR((at(step + 1).lightness() - at(step).lightness()) / mean, 1, 0.2) << palette;
        for (int cone = 0; cone < 3; ++cone)
          EXPECT_GT((lightness_without(cone, at(step + 1)) - lightness_without(cone, at(step))) / mean, 0.3)
              << palette << " " << cone;
      }
    }
  }
}

TEST(Scene, JoinedDotsKeepTheirVolumeAndItsCentre) {
  Random random(1, Purpose::source, 0);
  std::vector<Dot> dots(20'000);
  for (Dot& dot : dots)
    dot = Dot::at({random.uniform(-9, 30), random.uniform(0, 20), random.uniform(0, 5)},
                  random.uniform(0.3, 0.6), 1);
  const auto moments = [](const std::vector<Dot>& all) {
    Vec2 sum;
    for (const Dot& dot : all) sum = sum + Vec2{1, dot.x} * std::pow(dot.size, 3);
    return sum;
  };
  const std::vector<Dot> fewer = joined(dots, 3000, 3);
  EXPECT_THAT(fewer.size(), AllOf(testing::Le(3000), testing::Gt(1000)));
  EXPECT_LT(length(moments(fewer) - moments(dots)), 1e-5 * length(moments(dots)));
}

TEST(Scene, ALargeCoverIsCoarsenedWithItsVolume) {
  Cover cover = Cover::around({}, {1001, 900}, 2, true);
  Grid<float>(1001, 900).for_each_cell([&](Cell cell) { cover.add(cell, 2, 3, 7); });
  EXPECT_LE(cover.thickness.values().size(), most_scene_cells);
  double volume = 0;
  for (const float depth : cover.thickness.values()) volume += depth * square(cover.spacing);
  EXPECT_DOUBLE_EQ(volume, 1001.0 * 900 * 4 * 3);
  EXPECT_THAT(cover.tint.values(), testing::Each(7));
}

TEST(Scene, TheCloseUpShowsTheDeepestScarOfTheTable) {
  struct Scars final : Sink {
    void append(const std::string& file, std::span<const Table> parts) override {
      for (std::size_t row = 0; file == "impacts.csv" && row < parts[0].rows(); ++row)
        deepest = std::max(deepest, std::get<double>(parts[0].at(row, 12)));
    }
    double deepest = 0;
  } scars;
  const Scenario scenario(example("rockfall-piston"), {"source.0.count=6", "block.parts=1"});
  while (scenario.simulation().advance(scars)) {
  }
  const CloseUp seen = scenario.simulation().scene().close_up.value_or(CloseUp{});
  ASSERT_GT(seen.dents.size(), 10);
  EXPECT_EQ(std::ranges::max(seen.dents.front()), 0);
  EXPECT_NEAR(std::ranges::max(seen.dents.back()), scars.deepest, 1e-6);
}

}  // namespace
}  // namespace colluvia::test
