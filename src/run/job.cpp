#include "run/job.hpp"

#include "colluvia/colluvia.hpp"
#include "core/strings.hpp"
#include "core/threads.hpp"

namespace colluvia {

Job::Job(std::unique_ptr<Scenario> scenario, bool calibrate) : scenario_(std::move(scenario)) {
  if (calibrate) {
    const std::string file = scenario_->path().string();
    const auto make = [&] { many_ = std::make_unique<Calibration>(*scenario_); };
    file.empty() ? make() : for_file(file, make);
  } else if (scenario_->common().ensemble.is_whole()) {
    many_ = std::make_unique<Ensemble>(*scenario_);
  }
}

void Job::add(Results found, const Warnings& warnings) {
  found_ = std::move(found);
  for (const std::string& warning : warnings.messages()) scenario_->warnings().add("{}", warning);
}

void Job::steer(const std::string& assignment, double time) {
  if (many_) refuse("an ensemble cannot be steered; one of its members can");
  const std::string key(trim(assignment.substr(0, assignment.find('='))));
  const std::optional<Parameter> parameter = scenario_->parameter(key);
  if (parameter && !parameter->steerable) refuse("{}: cannot change during a run", key);
  // Reading the scenario says best what is wrong with an unknown key.
  std::unique_ptr<Scenario> next = scenario_->carried_on({assignment});
  if (!parameter) refuse("{}: cannot change during a run", key);
  scenario_ = std::move(next);
  inputs_.clear();
  ++steered_.try_emplace(key, time, 0).first->second.second;
  for (const auto& [name, changes] : steered_) {
    scenario_->warnings().add(
        "{} was changed {} during the run, from {} on. scenario.toml has its last value, so it does not give "
        "these results again.",
        name, changes.second > 1 ? fmt::format("{} times", changes.second) : "once",
        readable_time(changes.first));
  }
}

std::vector<LayerInfo> Job::layers() const {
  return ensemble() != nullptr ? ensemble()->layers() : scenario_->process().layers();
}

std::vector<std::string> Job::files() const {
  if (ensemble() != nullptr) return {members_file};
  std::vector<std::string> names;
  for (const FileInfo& file : scenario_->process().files()) {
    if (file.written) names.push_back(file.name);
  }
  if (found_ || calibration() != nullptr) names.emplace_back(trials_file);
  return names;
}

std::string Job::footprint() const {
  return ensemble() != nullptr ? probability_layer : scenario_->process().footprint().layer;
}

Results Job::results(Warnings& warnings) const {
  Results results = simulation().results(warnings);
  if (!found_) return results;
  const auto put_first = [](auto& all, const auto& first) {
    all.insert(all.begin(), first.begin(), first.end());
  };
  for (Figure& figure : results.figures) figure.headline = false;
  put_first(results.figures, found_->figures);
  put_first(results.tables, found_->tables);
  put_first(results.charts, found_->charts);
  put_first(results.overlays, found_->overlays);
  return results;
}

std::vector<std::string> Job::describe() const {
  std::vector<std::string> lines = scenario_->describe();
  if (many_) std::ranges::move(many_->describe(), std::back_inserter(lines));
  return lines;
}

ReportText Job::report_text() const {
  const Process& process = scenario_->process();
  const char* kind = found_ ? "calibration" : "simulation";
  std::vector<std::string> limits = process.limits();
  if (many_)
    limits.emplace_back(
        "A probability here is a share of the members, given that the event happens and that the stated "
        "distributions are right. It is no annual probability.");
  if (found_)
    limits.emplace_back(
        "Values fitted to one event make up for whatever else the scenario has wrong. They need not hold for "
        "another event, site or resolution.");
  return {
      .title = scenario_->common().title,
      .subtitle = fmt::format("{} {}", capitalised(process.name()), many_ ? "ensemble" : kind),
      .footer = fmt::format("Colluvia {}, seed {}. The files beside this report hold the full resolution.",
                            version(), scenario_->common().seed),
      .understood = describe(),
      .warnings = scenario_->warnings().messages(),
      .limits = std::move(limits),
      .inputs = inputs_,
      .scenario = scenario_->to_store()};
}

const std::vector<InputFile>& Job::inputs() {
  const std::vector<Path>& paths = scenario_->inputs();
  if (inputs_.size() == paths.size()) return inputs_;
  std::vector<InputFile> hashed(paths.size());
  parallel_for(paths.size(), [&](std::size_t k) { hashed[k] = {paths[k].string(), sha256(paths[k])}; });
  return inputs_ = std::move(hashed);
}

}  // namespace colluvia
