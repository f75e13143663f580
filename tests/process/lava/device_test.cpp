// What lava on a device promises beside the physics, which lava_test.cpp checks on both.

#include <nlohmann/json.hpp>

#include "colluvia/colluvia.hpp"
#include "probe.hpp"
#include "support/sheet.hpp"

namespace colluvia::test {
namespace {

/// Small enough for Oclgrind. It has a late vent, freezing, a dam, and lava that leaves the map.
constexpr const char* vignette = R"(process = "lava"
duration = 150
terrain = { landform = "plane", size = [60, 40], cell = 5, slope = 25 }
source = [
  { box = [30, 10, 60, 30], thickness = 4 },
  { at = [17, 5], radius = 4, volume = 2 },
  { at = [45, 35], rate = 4, start = 100, volume = 198 },
]
material = { preset = "basalt-aa", viscosity = 1e6, yield_stress = 100, solidus = "1300 K" }
barrier = [{ line = [[45, 0], [45, 20]], height = 0.5 }]
model = { spacing = 10, particle_volume = 80 }
output = { report = false, interval = 100 }
)";

TEST(Device, FollowsTheProcessorAndReadsBackOnlyBetweenBatches) {
  const std::string text = read_bytes(example("lava"));
  const std::vector<std::string> smaller{"model.spacing=40", "terrain.cell=25", "output.interval="};
  const Spill processor(text, smaller);
  const Spill device(text, smaller, "opencl");
  const Grid<float> theirs = processor.layer("peak_thickness");
  const Grid<float> ours = device.layer("peak_thickness");
  std::array<double, 3> cells{};
  ours.for_each_cell(
      [&](Cell cell) { cells.at((ours[cell] > 0.1 ? 1 : 0) + (theirs[cell] > 0.1 ? 1 : 0)) += 1; });
  EXPECT_GT(cells[2] / (cells[1] + cells[2]), 0.93);
  EXPECT_LT(device.imbalance(), 1e-6);
  for (const char* key : {"frozen_volume", "runout_max", "speed_p99"})
    EXPECT_NEAR(device.figure(key) / processor.figure(key), 1, 0.1) << key;
  EXPECT_NEAR(device.results.charts[0].curves[0].points.back().y /
                  processor.results.charts[0].curves[0].points.back().y,
              1, 0.05);
  EXPECT_LT(lava::DeviceProbe(device.scenario.simulation()).reads(), device.results.steps / 5);
}

TEST(Device, ARunThatIsInterruptedAgainAndAgainEndsAsOneLeftAlone) {
  const Scratch scratch;
  RunOptions options{.output = scratch / "alone", .overrides = tiny_settings("lava"), .device = "opencl"};
  colluvia::Run(example("lava"), options).finish();
  options.output = scratch / "out";
  options.checkpoints = options.resume = true;
  for (int attempt = 0; attempt < 3; ++attempt) {
    options.interrupted = [asked = std::make_shared<int>(0)] { return ++*asked > 3; };
    EXPECT_THROW(colluvia::Run(example("lava"), options).finish(), Interrupted);
  }
  options.interrupted = {};
  options.device = "cpu";
  EXPECT_THAT(refusal([&] { colluvia::Run(example("lava"), options); }), HasSubstr("--device was opencl"));
  options.device = "opencl";
  colluvia::Run(example("lava"), options).finish();
  expect_same_results(scratch / "alone", scratch / "out");
}

TEST(Device, RunsAnEnsemblesMembers) {
  const Summary summary = colluvia::Run(example("lava-ensemble"),
                                        {.overrides = tiny_settings("lava-ensemble"), .device = "opencl"})
                              .finish();
  EXPECT_EQ(summary.results.at("members_failed"), 0);
  EXPECT_GT(summary.results.at("area_reached"), 1e5);
}

class DeviceCommand : public testing::Test {
 protected:
  void SetUp() override {
    scratch.write("s.toml", vignette);
    ASSERT_EQ(shell(scratch, "mkdir none; colluvia run s.toml -o out").status, 0);
    earlier = contents(scratch / "out");
  }
  void expect_refusal(const std::string& before, const std::string& flags, int status, const char* message) {
    const Exit exit = shell(scratch, before + " colluvia run s.toml -o out " + flags);
    EXPECT_EQ(exit.status, status);
    EXPECT_THAT(exit.output, HasSubstr(message));
    EXPECT_TRUE(contents(scratch / "out") == earlier);
  }
  [[nodiscard]] nlohmann::json summary(const std::string& folder) const {
    return nlohmann::json::parse(read_bytes(scratch / folder / "summary.json"));
  }

  Scratch scratch;
  std::map<std::string, std::string> earlier;
};

TEST_F(DeviceCommand, NeverFallsBackToTheProcessor) {
  EXPECT_THAT(shell(scratch, "colluvia devices").output, HasSubstr("opencl:0"));
  const Exit bare = shell(
      scratch, "OCL_ICD_VENDORS=$PWD/none colluvia devices && ! ldd $(which colluvia) | grep libOpenCL");
  EXPECT_EQ(bare.status, 0);
  EXPECT_THAT(bare.output, AllOf(HasSubstr("cpu"), HasSubstr("pocl-opencl-icd")));
  expect_refusal("OCL_ICD_VENDORS=$PWD/none", "--device opencl", 2, "install your card's OpenCL driver");
  expect_refusal("", "--device opencl:99", 2, "there is no opencl:99");
  expect_refusal("", "--device cuda", 2, "is not cpu, opencl or opencl:N");
  EXPECT_THAT(
      shell(scratch, fmt::format("colluvia run '{}' --device opencl", example("flow").string())).output,
      HasSubstr("flow runs on the processor only"));
}

TEST_F(DeviceCommand, AFailedBuildOrAFullDeviceLosesNothing) {
  expect_refusal("POCL_EXTRA_BUILD_FLAGS=-DShares=3", "--device opencl", 1, "cannot build the kernels");
  expect_refusal("POCL_MEMORY_LIMIT=1",
                 "--device opencl --set 'terrain.size=[4000,4000]' --set model.spacing=1", 2, "crop the DEM");
  EXPECT_THROW(static_cast<void>(Device("opencl", "kernel void none() {}").buffer(std::size_t{1} << 50U)),
               std::runtime_error);
}

class Oclgrind : public DeviceCommand, public testing::WithParamInterface<std::pair<const char*, int>> {};

// It says that it is a GPU, so the kernels get groups of many items here.
TEST_P(Oclgrind, FindsNoRaceAndNoWrongAccess) {
  const auto [edges, items] = GetParam();
  const std::string run = fmt::format("colluvia run s.toml --quiet --set terrain.edges={} ", edges);
  const Exit exit =
      shell(scratch,
            fmt::format("oclgrind --data-races --uniform-writes --check-api --compute-units 1 --max-wgsize "
                        "{} --num-threads 1 --log found.txt {} -o device --device opencl && {} -o out",
                        items, run, run));
  ASSERT_EQ(exit.status, 0) << exit.output;
  EXPECT_EQ(shell(scratch, "head -40 found.txt").output, "");
  const nlohmann::json device = summary("device");
  const nlohmann::json processor = summary("out");
  EXPECT_THAT(device["work"]["device_name"].get<std::string>(), HasSubstr("Oclgrind"));
  EXPECT_GT(device["results"]["frozen_volume"], 0);
  EXPECT_EQ(device["budget"]["left_map"] > 0, edges == std::string("open"));
  EXPECT_NEAR(device["budget"]["on_map"].get<double>() + device["budget"]["left_map"].get<double>(), 2600,
              1e-3);
  EXPECT_NEAR(
      device["results"]["thickness_max"].get<double>() / processor["results"]["thickness_max"].get<double>(),
      1, 0.05);
}

TEST_F(DeviceCommand, OclgrindWouldFindAMissingBarrier) {
  shell(scratch,
        "oclgrind --data-races --build-options '-Dbarrier(x)=' --max-wgsize 4 --log found.txt colluvia check "
        "s.toml --device opencl");
  EXPECT_THAT(shell(scratch, "head -40 found.txt").output, HasSubstr("data race"));
}

INSTANTIATE_TEST_SUITE_P(Shapes, Oclgrind,
                         testing::Values(std::pair{"open", 7}, std::pair{"wall", 16},
                                         std::pair{"periodic", 3}));

}  // namespace
}  // namespace colluvia::test
