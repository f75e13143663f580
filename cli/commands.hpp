#pragma once

// What each command does, once its arguments are parsed.

#include <optional>
#include <string>
#include <vector>

namespace colluvia::cli {

struct ScenarioArguments {
  std::string scenario;
  std::vector<std::string> overrides;
  std::string output;
  int threads = 0;
  int port = 0;
  bool quiet = false;
  bool resume = false;
  bool calibrate = false;
  std::string device = "cpu";
};

struct CompareArguments {
  std::string result;
  std::string observed;
  std::vector<double> origin;
  std::optional<double> threshold;
  bool json = false;
};

struct DescribeArguments {
  std::string process;
  bool json_schema = false;
  bool markdown = false;
};

void run(const ScenarioArguments& arguments);
void check(const ScenarioArguments& arguments);
void view(const ScenarioArguments& arguments);
void fit(const ScenarioArguments& arguments);
void import_project(const std::string& format, const std::string& folder, const std::string& scenario);
void compare(const CompareArguments& arguments);
void devices();
void describe(const DescribeArguments& arguments);
/// Lists the examples if `name` is empty.
void example(const std::string& name, const std::string& folder);

}  // namespace colluvia::cli
