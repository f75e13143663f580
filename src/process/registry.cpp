#include "process/registry.hpp"

#include "core/strings.hpp"
#include "process/drift/drift.hpp"
#include "process/flow/flow.hpp"
#include "process/lava/lava.hpp"
#include "process/mud/mud.hpp"
#include "process/ripples/ripples.hpp"
#include "process/rockfall/rockfall.hpp"
#include "process/water/water.hpp"

namespace colluvia {

std::vector<std::unique_ptr<Process>> all_processes() {
  std::vector<std::unique_ptr<Process>> processes;
  processes.push_back(rockfall::make_process());
  processes.push_back(lava::make_process());
  processes.push_back(flow::make_process());
  processes.push_back(mud::make_process());
  processes.push_back(ripples::make_process());
  processes.push_back(drift::make_process());
  processes.push_back(water::make_process());
  return processes;
}

std::unique_ptr<Process> make_process(const std::string& name) {
  std::vector<std::string> names;
  for (auto& process : all_processes()) {
    if (process->name() == name) return std::move(process);
    names.push_back(process->name());
  }
  refuse("no process is called \"{}\"; {}", name, suggest(name, names));
}

}  // namespace colluvia
