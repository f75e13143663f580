// The command line's grammar and exit status. The only file that includes CLI11, which is slow to compile.

#include <CLI/CLI.hpp>
#include <csignal>

#include "colluvia/colluvia.hpp"
#include "commands.hpp"
#include "manual.hpp"

namespace {

namespace cli = colluvia::cli;

enum Status : std::uint8_t { done = 0, failed = 1, bad_input = 2, interrupted = 130 };

void add_scenario(CLI::App& command, cli::ScenarioArguments& arguments) {
  command.add_option("SCENARIO", arguments.scenario, "A scenario's TOML file")->required();
  command.add_option("--set", arguments.overrides, "Change a key, as source.0.count=500; KEY= removes it")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_device(CLI::App& command, cli::ScenarioArguments& scenario) {
  command.add_option("--device", scenario.device, "For lava: cpu, which is the default, opencl or opencl:N")
      ->type_name("DEVICE");
}

void add_run_options(CLI::App& command, cli::ScenarioArguments& scenario, const std::string& ending) {
  add_scenario(command, scenario);
  command
      .add_option("-o,--output", scenario.output, "The results' folder; by default NAME-" + ending + ", here")
      ->type_name("DIR");
  command.add_option("--threads", scenario.threads, "By default one for each core")
      ->check(CLI::Range(1, 1024));
  add_device(command, scenario);
  command.add_flag("--quiet", scenario.quiet, "Print only warnings and errors");
}

void add_scenario_commands(CLI::App& app, cli::ScenarioArguments& scenario) {
  CLI::App* run = app.add_subcommand("run", "Run a scenario, and write its maps and its report");
  add_run_options(*run, scenario, "results");
  run->add_flag("--resume", scenario.resume, "Go on from the checkpoint in the results' folder");
  run->callback([&] { cli::run(scenario); });

  CLI::App* calibrate =
      app.add_subcommand("calibrate", "Fit uncertain keys to a mapped event, and write the best scenario");
  add_run_options(*calibrate, scenario, "calibrated");
  calibrate->callback([&] {
    scenario.calibrate = true;
    cli::run(scenario);
  });

  CLI::App* check =
      app.add_subcommand("check", "Read every input; print what was understood and the memory needed");
  add_scenario(*check, scenario);
  add_device(*check, scenario);
  check->callback([&] { cli::check(scenario); });

  CLI::App* view = app.add_subcommand("view", "Run a scenario live in the browser, and steer it");
  add_scenario(*view, scenario);
  view->add_option("--port", scenario.port, "By default any that is free")->check(CLI::Range(0, 65535));
  view->add_option("--threads", scenario.threads, "By default one for each core")->check(CLI::Range(1, 1024));
  view->callback([&] { cli::view(scenario); });

  CLI::App* fit = app.add_subcommand(
      "fit", "Print the bounce coefficients that make a scenario's materials behave as their pistons do");
  add_scenario(*fit, scenario);
  fit->callback([&] { cli::fit(scenario); });
}

void add_starters(CLI::App& app, std::string& name, std::string& folder, std::string& target) {
  CLI::App* example = app.add_subcommand("example", "List the bundled examples, or write one out");
  example->add_option("NAME", name, "The example to write");
  example->add_option("DIR", folder, "Where its scenario.toml goes; by default NAME");
  example->callback([&] { cli::example(name, folder); });

  CLI::App* importer = app.add_subcommand("import", "Write a scenario for another program's project");
  importer->add_option("FORMAT", name, "rockyfor3d or avaframe")->required();
  importer->add_option("DIR", folder, "The project's folder")->required();
  importer->add_option("-o,--output", target, "By default DIR/scenario.toml")->type_name("SCENARIO");
  importer->callback([&] { cli::import_project(name, folder, target); });
}

void add_describe(CLI::App& app, cli::DescribeArguments& description) {
  CLI::App* describe =
      app.add_subcommand("describe", "Print a process's keys, units, defaults, ranges, presets and results");
  describe->add_option("PROCESS", description.process, "Without it, the processes are listed");
  describe->add_flag("--json-schema", description.json_schema, "As a JSON Schema, for editors");
  describe->add_flag("--markdown", description.markdown, "As the reference page");
  describe->callback([&] { cli::describe(description); });
}

void add_compare(CLI::App& app, cli::CompareArguments& comparison) {
  CLI::App* compare = app.add_subcommand("compare", "Score a result against a mapped event");
  compare->add_option("RESULT", comparison.result, "A results' folder")->required();
  compare->add_option("OBSERVED", comparison.observed, "Stop points, or an outline as polygons or a raster")
      ->required();
  compare
      ->add_option("--origin", comparison.origin,
                   "X Y to measure run-outs from; by default the sources' centre")
      ->expected(2);
  compare->add_option("--threshold", comparison.threshold,
                      "For an outline: the value above which a cell counts as reached");
  compare->add_flag("--json", comparison.json, "Print JSON");
  compare->callback([&] { cli::compare(comparison); });
}

std::vector<cli::CommandHelp> grammar(const CLI::App& app) {
  std::vector<cli::CommandHelp> commands;
  for (const CLI::App* command : app.get_subcommands({})) {
    commands.push_back({command->get_name(), command->get_description(), {}});
    for (const CLI::Option* option : command->get_options()) {
      if (option == command->get_help_ptr()) continue;
      cli::OptionHelp help{{}, option->get_name(), option->get_description(), option->get_required()};
      for (const std::string& name : option->get_snames()) help.flags.push_back("-" + name);
      for (const std::string& name : option->get_lnames()) help.flags.push_back("--" + name);
      const std::string type = option->get_type_name();
      if (!option->get_positional()) help.value = type.substr(0, type.find(':'));
      commands.back().options.push_back(help);
    }
  }
  return commands;
}

int dispatch(int count, char** words) {
  CLI::App app("Simulates what moves over terrain: a DEM and a scenario in, hazard maps and a report out.",
               "colluvia");
  app.set_version_flag("--version", std::string("colluvia ") + colluvia::version());
  app.require_subcommand(0, 1);
  app.footer("To start: colluvia example rockfall && colluvia run rockfall/scenario.toml");

  cli::ScenarioArguments scenario;
  std::string name;
  std::string folder;
  std::string target;
  cli::DescribeArguments description;
  cli::CompareArguments comparison;
  add_scenario_commands(app, scenario);
  add_starters(app, name, folder, target);
  add_describe(app, description);
  add_compare(app, comparison);
  app.add_subcommand("devices", "List what --device can name")->callback(cli::devices);
  CLI::App* manual = app.add_subcommand("manual", "Print the man page, or a shell's completion script");
  manual->add_option("FORM", name, "man, bash or fish")->required();
  manual->callback([&] { cli::manual(name, grammar(app)); });

  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? done : bad_input;
  }
  if (!app.get_subcommands().empty()) return done;
  std::cerr << app.help();
  return bad_input;
}

int report(const char* message, Status status) {
  std::cerr << "colluvia: " << message << '\n';
  return status;
}

}  // namespace

int main(int count, char** words) {
  // A file size limit then fails a write, as a full disk does, instead of killing the program.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    const int status = dispatch(count, words);
    return std::fflush(stdout) == 0 ? status : report("cannot write to standard output", failed);
  } catch (const colluvia::InputError& error) {
    return report(error.what(), bad_input);
  } catch (const colluvia::Interrupted&) {
    return report("interrupted; no result was written", interrupted);
  } catch (const std::bad_alloc&) {
    return report("out of memory", failed);
  } catch (const std::exception& error) {
    // HDF5 crashes in its own clean-up at exit once a write has failed. All of ours is done by now.
    std::_Exit(report(error.what(), failed));
  }
}
