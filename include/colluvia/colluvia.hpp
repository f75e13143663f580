#pragma once

/// Colluvia's C++ interface: load a scenario, run or step it, read its results.
///
///   colluvia::Run run("slope.toml", {.output = "slope-results"});
///   const colluvia::Summary summary = run.finish();
///   const colluvia::Map energy = run.layer("energy_p95");

#include <array>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "colluvia/error.hpp"

namespace colluvia {

const char* version();

struct RunOptions {
  /// The folder for the results. Empty writes nothing.
  std::filesystem::path output{};
  /// Changes to the scenario, each as KEY=VALUE.
  std::vector<std::string> overrides{};
  /// 0 uses every core.
  int threads = 0;
  /// Asked now and then, from any thread. Once it returns true, the run throws Interrupted.
  std::function<bool()> interrupted{};
  /// Keep a checkpoint in the output folder, at `output.checkpoint_interval` and when interrupted.
  bool checkpoints = false;
  /// Go on from the output folder's checkpoint, if it has one.
  bool resume = false;
  /// Do as `[calibrate]` says, and end with the run of the best trial.
  bool calibrate = false;
  /// Stands in for the scenario file's text. The path may then be empty.
  std::string text{};
  /// As `--device` names it.
  std::string device = "cpu";
};

/// A result layer.
struct Map {
  int columns = 0;
  int rows = 0;
  std::array<double, 6> transform{};  ///< GDAL's geotransform
  std::string crs;                    ///< WKT, or empty
  std::string unit;
  std::vector<float> values;  ///< row by row from the north; NaN where there is none
};

struct Summary {
  std::map<std::string, double> results;  ///< as `results` in summary.json
  std::vector<std::string> headlines;     ///< the main ones, for people
  std::vector<std::string> warnings;
  std::vector<std::string> files;  ///< the names of those written
};

class Run {
 public:
  /// Reads the scenario and all its inputs. Throws InputError for anything wrong in them or with the output
  /// folder.
  explicit Run(const std::filesystem::path& scenario, RunOptions options = {});
  Run(Run&&) noexcept;
  Run& operator=(Run&&) noexcept;
  /// A run that has not finished leaves the output folder as it found it, but for a checkpoint.
  ~Run();

  /// What was understood, a line each, and the memory needed.
  [[nodiscard]] std::vector<std::string> describe() const;
  /// Those so far.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Does a fraction of a second's work. Returns false once nothing is left to do.
  bool advance();
  /// Advances to the first step that ends at or after that simulated time, in s. Returns as `advance` does.
  bool advance_to(double time);
  /// From 0 to 1.
  [[nodiscard]] double progress() const;
  /// Simulated, in s. It stays 0 in rockfall and in ensembles, which have no common clock.
  [[nodiscard]] double time() const;
  /// Changes a key from now on, as KEY=VALUE. Throws InputError, and changes nothing, if it cannot be
  /// steered.
  void steer(const std::string& assignment);
  /// Advances to the end and writes the results, which appear in the output folder all at once.
  Summary finish();

  [[nodiscard]] std::vector<std::string> layer_names() const;
  /// As far as the run has come.
  Map layer(const std::string& name);
  /// As `Summary::results`, as far as the run has come.
  std::map<std::string, double> figures();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace colluvia
