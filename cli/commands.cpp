#include "commands.hpp"

#include <thread>

#include "colluvia/colluvia.hpp"
#include "core/machine.hpp"
#include "core/strings.hpp"
#include "device/device.hpp"
#include "live/view.hpp"
#include "progress.hpp"
#include "ranks.hpp"
#include "run/compare.hpp"
#include "run/runner.hpp"
#include "scenario/avaframe.hpp"
#include "scenario/describe.hpp"
#include "scenario/rockyfor3d.hpp"
#include "signals.hpp"

namespace colluvia::cli {
namespace {

void print_warnings(const std::vector<std::string>& warnings, const std::vector<std::string>& except = {}) {
  for (const std::string& warning : warnings) {
    if (std::ranges::count(except, warning) == 0) fmt::print(stderr, "warning: {}\n", warning);
  }
}

Summary finish(Runner& run, bool quiet) {
  try {
    Progress progress(quiet, run.progress());
    while (run.advance()) progress.show(run.progress());
    progress.show_writing();
    return run.finish();
  } catch (const Interrupted&) {
    if (run.has_checkpoint())
      fmt::print(stderr, "To go on from the checkpoint, run the same command with --resume.\n");
    throw;
  }
}

}  // namespace

void run(const ScenarioArguments& arguments) {
  const Launch launch = join_launch();
  catch_stop_signals();
  const Path output = arguments.output.empty() ? Path(arguments.scenario).stem().string() +
                                                     (arguments.calibrate ? "-calibrated" : "-results")
                                               : arguments.output;
  const RunOptions options{.output = output,
                           .overrides = arguments.overrides,
                           .threads = arguments.threads > 0 ? arguments.threads : launch.threads,
                           .interrupted = stop_requested,
                           .checkpoints = true,
                           .resume = arguments.resume,
                           .calibrate = arguments.calibrate,
                           .device = arguments.device};
  if (launch.ranks && launch.ranks->own() > 0)
    return Runner::assist(arguments.scenario, options, *launch.ranks);

  Runner run(arguments.scenario, options, launch.ranks.get());
  const std::vector<std::string> warned = run.job().scenario().warnings().messages();
  print_warnings(warned);
  print_warnings(run.notes().messages());
  const Summary summary = finish(run, arguments.quiet);
  print_warnings(summary.warnings, warned);
  if (arguments.quiet) return;
  for (const std::string& line : summary.headlines) fmt::print("{}\n", line);
  if (arguments.calibrate) fmt::print("Best scenario: {}\n", (output / scenario_file).string());
  const bool has_report = std::ranges::find(summary.files, report_file) != summary.files.end();
  fmt::print("{}: {}\n", has_report ? "Report" : "Results",
             (has_report ? output / report_file : output).string());
}

void check(const ScenarioArguments& arguments) {
  const Run run(arguments.scenario, {.overrides = arguments.overrides, .device = arguments.device});
  for (const std::string& line : run.describe()) fmt::print("{}\n", line);
  print_warnings(run.warnings());
}

void view(const ScenarioArguments& arguments) {
  catch_stop_signals();
  const live::View view(arguments.scenario, arguments.overrides, arguments.threads, arguments.port);
  fmt::print("Open {}\nCtrl-C ends it.\n", view.address());
  static_cast<void>(std::fflush(stdout));
  while (!stop_requested()) std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

void fit(const ScenarioArguments& arguments) {
  Scenario scenario(arguments.scenario, arguments.overrides);
  print_warnings(scenario.warnings().messages());
  fmt::print("{}", scenario.simulation().fit_coefficients());
}

void import_project(const std::string& format, const std::string& folder, const std::string& scenario) {
  if (format != "rockyfor3d" && format != "avaframe")
    refuse("cannot import \"{}\"; {}", format, suggest(format, {"rockyfor3d", "avaframe"}));
  const Path target = scenario.empty() ? Path(folder) / scenario_file : Path(scenario);
  Warnings warnings;
  (format == "avaframe" ? import_avaframe : import_rockyfor3d)(folder, target, warnings);
  print_warnings(warnings.messages());
  fmt::print("Run it with: colluvia run {}\n", target.string());
}

void compare(const CompareArguments& arguments) {
  CompareOptions options{{}, arguments.threshold};
  if (!arguments.origin.empty()) options.origin = Vec2{arguments.origin[0], arguments.origin[1]};
  Warnings warnings;
  std::vector<std::string> lines;
  for (const Figure& figure : colluvia::compare(arguments.result, arguments.observed, options, warnings)) {
    lines.emplace_back(
        arguments.json ? fmt::format("  \"{}\": {}", figure.key, figure.value)
                       : trim(fmt::format("{}: {} {}", figure.label, readable(figure.value), figure.unit)));
  }
  fmt::print("{}\n", arguments.json ? "{\n" + join(lines, ",\n") + "\n}" : join(lines, "\n"));
  print_warnings(warnings.messages());
}

void devices() {
  fmt::print("{:10}{} cores with {}, {}\n", "cpu", available_threads(), instruction_set(),
             readable_bytes(available_memory()));
  try {
    for (const DeviceInfo& device : opencl_devices()) {
      fmt::print("{:10}{}: {}, {} compute units, {}; {}{}\n", device.key, device.kind, device.name,
                 device.compute_units, readable_bytes(device.memory), device.version,
                 device.unfit.empty() ? "" : "; cannot be used: " + device.unfit);
    }
  } catch (const InputError& error) {
    fmt::print("{}.\n", capitalised(error.what()));
  }
}

void describe(const DescribeArguments& arguments) {
  if (arguments.json_schema) {
    fmt::print("{}", json_schema(arguments.process));
  } else if (arguments.process.empty()) {
    fmt::print("{}\nFor a process's keys and results: colluvia describe PROCESS\n", list_processes());
  } else {
    fmt::print("{}", describe_process(arguments.process, arguments.markdown));
  }
}

}  // namespace colluvia::cli
