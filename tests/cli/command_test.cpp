#include <nlohmann/json.hpp>

#include "io/gdal.hpp"
#include "io/vectors.hpp"
#include "study/observation.hpp"
#include "support/support.hpp"

namespace colluvia::test {
namespace {

using Json = nlohmann::json;

class Command : public testing::Test {
 protected:
  void SetUp() override {
    scratch.write("s.toml", small_scenario);
    ASSERT_EQ(run("colluvia run s.toml -o out").status, 0);
    earlier = contents(scratch / "out");
  }
  Exit run(const std::string& line) { return shell(scratch, line); }
  [[nodiscard]] bool earlier_is_whole() const { return contents(scratch / "out") == earlier; }

  Scratch scratch;
  std::map<std::string, std::string> earlier;
};

/// Starts a run that would take minutes, and goes on once it is writing.
constexpr const char* long_run =
    "colluvia run s.toml -o out --set source.0.count=100000000 & "
    "until [ -s out/.colluvia/checkpoint/stops.csv ]; do sleep 0.05; done; ";

TEST_F(Command, WritesEveryResultAndListsIt) {
  const Json summary = Json::parse(earlier.at("summary.json"));
  EXPECT_EQ(summary["format"], 1);
  EXPECT_EQ(summary["files"].size(), earlier.size());
  EXPECT_THAT(run("sha256sum s.toml").output, HasSubstr(summary["inputs"][0]["sha256"].get<std::string>()));
  EXPECT_NEAR(summary["budget"]["added"].get<double>(), 50 * 0.5 * 2700, 1e-6);
  EXPECT_THAT(earlier.at("stops.csv"),
              testing::StartsWith("id,parent,source,x,y,z,mass,path_length,time,end\n0,,0,"));
  const Vectors paths = read_vectors(scratch / "out/trajectories.gpkg", "");
  EXPECT_EQ(paths.features.size(), 50U);
  EXPECT_GT(paths.features[0].lines.at(0).front().z, paths.features[0].lines[0].back().z);

  const gdal::Session session;
  for (const std::string name : {"terrain", "passages", "reach_probability", "deposits", "energy_mean",
                                 "energy_p95", "energy_max", "speed_max", "height_p95", "height_max",
                                 "loss_ground", "loss_friction", "intensity", "altitude_max"}) {
    const auto dataset = gdal::open(scratch / ("out/" + name + ".tif"), false);
    ASSERT_TRUE(dataset) << name;
    EXPECT_STREQ(dataset->GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE"), "COG");
    EXPECT_STRNE(dataset->GetRasterBand(1)->GetUnitType(), "");
    EXPECT_THAT(earlier.at(name + ".qml"), HasSubstr("rasterrenderer"));
  }
}

TEST_F(Command, TheStoredScenarioRunsAgainAsItIs) {
  ASSERT_EQ(run("colluvia run out/scenario.toml -o again").status, 0);
  EXPECT_TRUE(read_bytes(scratch / "again/energy_p95.tif") == earlier.at("energy_p95.tif"));
}

TEST_F(Command, TheReportIsOfflineAndKeepsTextAsText) {
  ASSERT_EQ(
      run("colluvia run s.toml -o out --set 'title=<script>x</script>' --set 'source.0.name=<b>'").status, 0);
  const std::string report = read_bytes(scratch / "out/report.html");
  EXPECT_THAT(report, AllOf(HasSubstr("&lt;script&gt;"), HasSubstr("scale-bar"), HasSubstr("north-arrow"),
                            HasSubstr("legend")));
  for (const char* unwanted : {"<script>x", "<b>", " src=", "href=\"http"})
    EXPECT_EQ(report.find(unwanted), std::string::npos) << unwanted;
}

TEST_F(Command, CtrlCLeavesTheEarlierResultAndACheckpoint) {
  const Exit exit = run(std::string(long_run) + "kill -INT $!; wait $!");
  EXPECT_EQ(exit.status, 130);
  EXPECT_THAT(exit.output, HasSubstr("--resume"));
  EXPECT_TRUE(earlier_is_whole());
  EXPECT_EQ(run("cd out/.colluvia; find . -type f | sort").output,
            "./checkpoint/run.checkpoint\n./checkpoint/stops.csv\n");
}

TEST_F(Command, ABurstOfSignalsIsOneRequest) {
  const Exit exit =
      run(std::string(long_run) + "for k in $(seq 500); do kill -TERM $! || break; done; wait $!");
  EXPECT_EQ(exit.status, 130);
  EXPECT_TRUE(exists(scratch / "out/.colluvia/checkpoint/run.checkpoint"));
}

TEST_F(Command, ALaterSignalEndsACommandThatIsStuck) {
  // It prints into a full pipe. The signals start once it catches SIGTERM, which is bit 14.
  const Exit exit =
      run("mkfifo full; exec 3<>full; dd if=/dev/zero of=full oflag=nonblock; "
          "colluvia view s.toml >&3 & "
          "until grep -q '^SigCgt.*[4-7c-f]...$' /proc/$!/status; do sleep 0.05; done; "
          "while kill -TERM $!; do sleep 0.3; done; wait $!");
  EXPECT_EQ(exit.status, 143);
}

TEST_F(Command, AKillLeavesTheEarlierResultAndTheNextRunCleansUp) {
  EXPECT_THAT(run(std::string(long_run) + "colluvia run s.toml -o out; kill -KILL $!; wait $!").output,
              HasSubstr("another run"));
  EXPECT_TRUE(earlier_is_whole());
  EXPECT_EQ(run("colluvia run s.toml -o out").status, 0);
  EXPECT_EQ(run("ls -A . out | grep colluvia").output, "");
}

TEST_F(Command, AFailedWriteLeavesTheEarlierResult) {
  for (const char* blocks : {"2", "100"}) {
    const Exit exit = run(std::string("ulimit -f ") + blocks + "; colluvia run s.toml -o out --set seed=2");
    EXPECT_EQ(exit.status, 1);
    EXPECT_THAT(exit.output, HasSubstr("cannot write"));
    EXPECT_TRUE(earlier_is_whole());
  }
}

TEST_F(Command, AMoveThatWasCutShortIsTakenBack) {
  run("mkdir -p out/.colluvia/previous/incoming; cp out/*.* out/.colluvia/previous; cp out/summary.json "
      "out/.colluvia/previous/incoming;"
      "rm out/summary.json; echo new > out/stops.csv");
  EXPECT_EQ(run("ulimit -f 50; colluvia run s.toml -o out --set source.0.count=5000").status, 1);
  EXPECT_TRUE(earlier_is_whole());
}

TEST_F(Command, KeepsOffFilesThatItDidNotWrite) {
  scratch.write("out/notes.txt", "mine");
  ASSERT_EQ(run("colluvia run s.toml -o out --set output.report=false").status, 0);
  EXPECT_EQ(read_bytes(scratch / "out/notes.txt"), "mine");
  EXPECT_FALSE(exists(scratch / "out/report.html"));
  EXPECT_FALSE(exists(scratch / "out/.colluvia"));

  scratch.write("out/report.html", "mine");
  EXPECT_EQ(run("colluvia run s.toml -o out").status, 2);
  EXPECT_EQ(read_bytes(scratch / "out/report.html"), "mine");
  EXPECT_THAT(
      run("colluvia run s.toml -o out --set output.report=false --set 'terrain={dem=\"out/terrain.tif\"}'")
          .output,
      HasSubstr("is an input"));
}

TEST_F(Command, UsageErrorsGetStatusTwo) {
  for (const char* line : {"colluvia", "colluvia frobnicate", "colluvia run", "colluvia run none.toml",
                           "colluvia run s.toml --threads 0", "colluvia run s.toml -o s.toml",
                           "colluvia describe lahar", "colluvia example none", "colluvia compare . s.toml"}) {
    EXPECT_EQ(run(line).status, 2) << line;
  }
}

TEST_F(Command, ExampleWritesAScenarioThatChecksAndOverwritesNothing) {
  EXPECT_THAT(run("colluvia example").output, HasSubstr("rockfall"));
  EXPECT_THAT(run("colluvia example rockfall e && colluvia check e/scenario.toml").output,
              HasSubstr("Memory: about"));
  scratch.write("e/scenario.toml", "mine");
  EXPECT_EQ(run("colluvia example rockfall e").status, 2);
}

TEST_F(Command, DescribeGivesASchema) {
  const Json schema = Json::parse(run("colluvia describe rockfall --json-schema").output);
  EXPECT_EQ(schema["properties"]["model"]["properties"]["drag_coefficient"]["default"], 1);
  EXPECT_EQ(schema["properties"]["block"]["additionalProperties"], false);
}

TEST_F(Command, AResultMatchesItself) {
  EXPECT_EQ(Json::parse(run("colluvia compare out out/stops.csv --json 2>/dev/null").output)["ks_distance"],
            0);
  EXPECT_EQ(Json::parse(run("colluvia compare out out/passages.tif --json").output)["overlap"], 1);
  scratch.write("all.geojson", R"({"type":"Polygon","coordinates":[[[0,0],[120,0],[120,80],[0,80],[0,0]]]})");
  const double reached = Json::parse(earlier.at("summary.json"))["results"]["area_reached"];
  EXPECT_DOUBLE_EQ(Json::parse(run("colluvia compare out all.geojson --json").output)["overlap"],
                   reached / 9600);
}

TEST(KolmogorovSmirnov, IsTheLargestGap) {
  EXPECT_DOUBLE_EQ(kolmogorov_smirnov({1, 2, 3, 4}, {3.5, 2.5}), 0.5);
}

}  // namespace
}  // namespace colluvia::test
