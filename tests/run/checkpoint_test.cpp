#include <random>

#include "colluvia/colluvia.hpp"
#include "core/strings.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

namespace fs = std::filesystem;

class Resume : public testing::TestWithParam<std::string> {};

// Each attempt is killed a random while after it has made a checkpoint, and the last ones while they write.
TEST_P(Resume, ARunKilledAtRandomEndsAsOneLeftAlone) {
  const Scratch scratch;
  std::string command = fmt::format("colluvia run '{}' --quiet --set output.checkpoint_interval=0",
                                    example(GetParam()).string());
  for (const std::string& setting : quick_settings(GetParam())) command += " --set '" + setting + "'";
  ASSERT_EQ(shell(scratch, command + " -o alone").status, 0);

  std::mt19937 random(std::random_device{}());
  int resumed = 0;
  for (int attempt = 0; attempt < 6 && !exists(scratch / "out/summary.json"); ++attempt) {
    const double delay = std::uniform_real_distribution(0.0, 0.03 * attempt * attempt)(random);
    SCOPED_TRACE(delay);
    const Exit exit = shell(scratch, fmt::format("touch mark; {} -o out --resume & "
                                                 "until [ out/.colluvia/checkpoint/run.checkpoint -nt mark ] "
                                                 "|| ! kill -0 $!; do sleep 0.002; done; "
                                                 "sleep {:.3f}; kill -{} $!; wait $!",
                                                 command, delay, attempt % 3 == 1 ? "TERM" : "KILL"));
    ASSERT_THAT(exit.status, testing::AnyOf(0, 130, 137, 143)) << exit.output;
    resumed += exists(scratch / "out/summary.json") ? 0 : 1;
  }
  EXPECT_GT(resumed, 0);
  ASSERT_EQ(shell(scratch, command + " -o out --resume").status, 0);
  expect_same_results(scratch / "alone", scratch / "out");
  EXPECT_FALSE(exists(scratch / "out/.colluvia"));
}

INSTANTIATE_TEST_SUITE_P(Processes, Resume,
                         testing::Values("rockfall-protection", "rockfall-piston", "lava", "flow",
                                         "mud-over-dam", "ripples", "sastrugi", "ball", "lava-ensemble"));

class Stored : public testing::TestWithParam<std::string> {};

// These were written by the first release that had checkpoints. Never write them again.
TEST_P(Stored, ACheckpointOfFormatOneStillResumes) {
  const Scratch scratch;
  const Path kept = source_folder() / "tests/checkpoints/format-1" / GetParam();
  ASSERT_EQ(shell(scratch,
                  fmt::format(
                      "mkdir -p out/.colluvia/checkpoint && tar -xzf '{}.tar.gz' -C out/.colluvia/checkpoint",
                      kept.string()))
                .status,
            0);
  const Path scenario = kept.string() + ".toml";
  colluvia::Run run(scenario, {.output = scratch / "out", .resume = true});
  EXPECT_GT(run.progress(), 0);
  EXPECT_LT(run.progress(), 1);
  const Summary resumed = run.finish();
  const Summary whole = colluvia::Run(scenario, {scratch / "whole"}).finish();
  EXPECT_EQ(resumed.files, whole.files);
  // Another instruction set may have written it, so the bits may differ.
  for (const char* key : {"blocks", "members", "volume", "time", "area_reached"}) {
    if (!whole.results.contains(key)) continue;
    EXPECT_NEAR(resumed.results.at(key), whole.results.at(key), 0.1 * whole.results.at(key)) << key;
  }
}

INSTANTIATE_TEST_SUITE_P(Processes, Stored,
                         testing::Values("rockfall", "lava", "flow", "mud", "ripples", "drift", "water",
                                         "ensemble"));

class Checkpoints : public testing::Test {
 protected:
  void SetUp() override {
    scratch.write("place.csv", "x,y\n18,40\n");
    int asked = 0;
    RunOptions options = with({});
    options.interrupted = [&] { return ++asked > 3; };
    ASSERT_THROW(colluvia::Run(file, options).finish(), Interrupted);
    saved = contents(folder);
    ASSERT_TRUE(saved.contains("run.checkpoint"));
  }
  [[nodiscard]] RunOptions with(const std::vector<std::string>& overrides, bool resume = true) const {
    return {.output = scratch / "out",
            .overrides = overrides,
            .threads = 2,
            .checkpoints = true,
            .resume = resume};
  }
  std::string refused(const std::vector<std::string>& overrides = {}) {
    return refusal([&] { colluvia::Run(file, with(overrides)); });
  }

  Scratch scratch;
  Path file = scratch.write(
      "s.toml", replace_all(replace_all(small_scenario, "[18, 40]", "'place.csv'"), "= 50", "= 9000"));
  Path folder = scratch / "out/.colluvia/checkpoint";
  std::map<std::string, std::string> saved;
};

TEST_F(Checkpoints, DamageIsRefusedByName) {
  for (const auto& [name, bytes] : saved) {
    std::string flipped = bytes;
    flipped[bytes.size() / 2] ^= 1;
    for (const std::string& damaged :
         {flipped, bytes.substr(0, bytes.size() - 1), bytes.substr(0, 30), std::string("x")}) {
      write_file(folder / name, damaged);
      EXPECT_THAT(refused(), AllOf(HasSubstr(name), HasSubstr("damaged")));
    }
    write_file(folder / name, bytes);
  }
  EXPECT_EQ(refused(), "accepted");
  write_file(folder / "run.checkpoint", replace_all(saved.at("run.checkpoint"), "format 1\n", "format 2\n"));
  EXPECT_THAT(refused(), HasSubstr("later version"));
}

TEST_F(Checkpoints, AnotherScenarioIsRefusedByKeyAndLosesNothing) {
  EXPECT_THAT(refused({"block.volume=0.6"}), AllOf(HasSubstr("run.checkpoint: is from another scenario"),
                                                   HasSubstr("block.volume was 0.5, and is 0.6")));
  EXPECT_THAT(refused({"seed=4"}), HasSubstr("seed was not given"));
  EXPECT_EQ(refused({"title=New", "output.checkpoint_interval=1 h"}), "accepted");
  scratch.write("place.csv", "x,y\n18,41\n");
  EXPECT_THAT(refused(), HasSubstr("place.csv was"));
  EXPECT_TRUE(contents(folder) == saved);
}

TEST_F(Checkpoints, GoOnAfterTheProjectHasMovedAndWithOtherThreads) {
  const Scratch elsewhere;
  fs::copy(scratch / "", elsewhere / "", fs::copy_options::recursive);
  colluvia::Run run(elsewhere / "s.toml", {.output = elsewhere / "out", .threads = 3, .resume = true});
  EXPECT_GT(run.progress(), 0);
  run.finish();
  colluvia::Run(elsewhere / "s.toml", {elsewhere / "alone"}).finish();
  expect_same_results(elsewhere / "alone", elsewhere / "out");
}

TEST_F(Checkpoints, ForgettingToResumeLosesNothing) {
  const auto interrupt = [&](const std::vector<std::string>& overrides, bool resume, int rounds) {
    RunOptions options = with(overrides, resume);
    options.interrupted = [&] { return rounds-- < 0; };
    colluvia::Run run(file, options);
    const double first = run.progress();
    EXPECT_THROW(run.finish(), Interrupted);
    return std::pair(first, run.progress());
  };
  const double far = interrupt({}, true, 1).second;
  interrupt({}, false, 1);
  interrupt({"seed=2"}, false, 1);
  EXPECT_EQ(interrupt({}, true, 0).first, far);
}

TEST_F(Checkpoints, AFreshRunSetsOneAsideAndSaysSo) {
  EXPECT_THAT(colluvia::Run(file, with({"seed=2"}, false)).warnings(), Contains(HasSubstr("--resume")));
  EXPECT_TRUE(contents(folder) == saved);
}

}  // namespace
}  // namespace colluvia::test
