// Under a real launcher, on this machine alone.

#include <nlohmann/json.hpp>
#include <numeric>

#include "support/support.hpp"

namespace colluvia::test {
namespace {

class Mpi : public testing::Test {
 protected:
  void SetUp() override {
    if (shell(scratch, "command -v mpirun && ! PMI_SIZE=2 colluvia run none 2>&1 | grep 'no MPI'").status !=
        0)
      GTEST_SKIP() << "needs MPI";
    scratch.write("ensemble.toml", small_ensemble);
    scratch.write("blocks.toml", small_scenario);
  }
  Exit launch(int ranks, const std::string& arguments) {
    return shell(
        scratch,
        fmt::format(
            "timeout 200 mpirun --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader "
            "--mca oob_tcp_if_include lo -n {} colluvia {}",
            ranks, arguments));
  }
  void expect_same_on_any_ranks(const std::string& arguments, const char* tally, int total) {
    ASSERT_EQ(shell(scratch, "colluvia " + arguments + " -o threads --threads 2").status, 0);
    for (const int ranks : {2, 3}) {
      const Exit exit = launch(ranks, arguments + " -o ranks");
      ASSERT_EQ(exit.status, 0) << exit.output;
      expect_same_results(scratch / "threads", scratch / "ranks");
      const nlohmann::json work = nlohmann::json::parse(read_bytes(scratch / "ranks/summary.json"))["work"];
      EXPECT_EQ(work["ranks"], ranks);
      if (tally == nullptr) continue;
      const std::vector<int> counts = work[tally];
      EXPECT_THAT(counts, AllOf(testing::SizeIs(ranks), testing::Each(testing::Gt(0))));
      EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0), total);
    }
  }

  Scratch scratch;
};

TEST_F(Mpi, SharesOutMembers) { expect_same_on_any_ranks("run ensemble.toml", "members_per_rank", 12); }

TEST_F(Mpi, SharesOutBlocksOfLargeAndSmallOutlets) {
  expect_same_on_any_ranks(
      "run blocks.toml --set source.0.count=3000 --set 'source.1={box=[16, 30, 20, 50], count=2000, drop=1}' "
      "--set 'source.2={at=[18, 42], count=1500, drop=3}'",
      "blocks_per_rank", 6500);
}

TEST_F(Mpi, SharesOutBlocksAmongTreesAndNets) {
  expect_same_on_any_ranks(fmt::format("run '{}' --set source.0.per_cell= --set source.0.count=900",
                                       example("rockfall-protection").string()),
                           "blocks_per_rank", 900);
}

TEST_F(Mpi, SharesOutTrials) {
  ASSERT_EQ(shell(scratch, "colluvia run ensemble.toml -o truth --set ensemble.member=1").status, 0);
  expect_same_on_any_ranks(
      "calibrate ensemble.toml --set calibrate.observed=truth/peak_thickness.tif --set calibrate.runs=10",
      nullptr, 0);
}

TEST_F(Mpi, EndsEveryRankOnBadInputAndSaysItOnce) {
  const Exit exit = launch(3, "run ensemble.toml --set material.nu=1");
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.output, HasSubstr("unknown key"));
  EXPECT_EQ(exit.output.find("unknown key"), exit.output.rfind("unknown key"));
  EXPECT_THAT(launch(1, "run ensemble.toml : -n 1 colluvia run ensemble.toml --set seed=2").output,
              HasSubstr("rank 1 has other inputs"));
}

TEST_F(Mpi, LeavesASingleFlowToRankZero) {
  const Exit exit = launch(2, "run ensemble.toml --set ensemble=");
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.output, HasSubstr("rank 0 alone"));
}

}  // namespace
}  // namespace colluvia::test
