#pragma once

// summary.json

#include <set>

#include "report/report.hpp"
#include "scenario/scenario.hpp"

namespace colluvia {

inline constexpr const char* summary_file = "summary.json";
inline constexpr const char* scenario_file = "scenario.toml";
inline constexpr const char* report_file = "report.html";

struct Work {
  double cpu_seconds = 0;
  double wall_seconds = 0;
  int threads = 1;
  int ranks = 1;
  std::optional<double> merge_seconds{};
};

std::string summary_json(const Scenario& scenario, const Results& results,
                         const std::vector<InputFile>& inputs, const std::vector<std::string>& files,
                         const Work& work);

/// The ordinary files in `folder` that its summary lists, or all that it lists. None if it has no summary of
/// ours.
std::set<std::string> listed_files(const Path& folder, bool only_present = true);

/// What later commands need of a stored result.
struct StoredSummary {
  std::string process;
  std::map<std::string, double> results;
  std::string input_crs;
};

/// Throws InputError if the folder holds no result.
StoredSummary read_summary(const Path& folder);

}  // namespace colluvia
