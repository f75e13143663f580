#include "run/summary.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "colluvia/colluvia.hpp"
#include "core/machine.hpp"

namespace colluvia {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

/// Null if the folder has no summary of ours.
Json stored_json(const Path& folder) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(folder / summary_file, ignored)) return {};
  Json json = Json::parse(std::ifstream(folder / summary_file), nullptr, false);
  const bool ours = json.is_object() && json["format"].is_number_integer() && json["process"].is_string() &&
                    json["files"].is_array() && json["budget"].is_object() && json["results"].is_object();
  return ours ? json : Json();
}

}  // namespace

std::string summary_json(const Scenario& scenario, const Results& results,
                         const std::vector<InputFile>& inputs, const std::vector<std::string>& files,
                         const Work& work) {
  Json json{{"format", format_version},
            {"version", version()},
            {"process", scenario.process().name()},
            {"inputs", Json::array()}};
  for (const InputFile& input : inputs)
    json["inputs"].push_back({{"path", input.path}, {"sha256", input.sha256}});
  if (scenario.placement().input_crs != scenario.terrain().frame().crs)
    json["input_crs"] = scenario.placement().input_crs;
  json["files"] = files;
  json["warnings"] = scenario.warnings().messages();
  for (const Figure& figure : results.figures) json["results"][figure.key] = figure.value;
  for (const Figure& figure : results.figures) {
    if (figure.unit.empty() && figure.value == std::floor(figure.value))
      json["results"][figure.key] = std::llround(figure.value);
    if (!figure.unit.empty()) json["units"][figure.key] = figure.unit;
  }
  const Budget& budget = results.budget;
  json["budget"] = {{"unit", budget.unit},
                    {"initial", budget.initial},
                    {"added", budget.added},
                    {"on_map", budget.on_map},
                    {"left_map", budget.left_map}};
  for (const Draw& draw : scenario.draws()) {
    if (!draw.per_block && !scenario.common().ensemble.is_whole()) json["drawn"][draw.key] = draw.value;
  }
  json["work"] = {{"cpu_seconds", work.cpu_seconds},
                  {"wall_seconds", work.wall_seconds},
                  {"threads", work.threads},
                  {"ranks", work.ranks},
                  {"device", results.device_name.empty() ? "cpu" : "opencl"},
                  {"instruction_set", instruction_set()},
                  {"steps", results.steps},
                  {"particle_steps", results.particle_steps}};
  if (!results.device_name.empty()) json["work"]["device_name"] = results.device_name;
  if (work.merge_seconds) json["work"]["merge_seconds"] = *work.merge_seconds;
  for (auto [key, counts] : results.per_rank) {
    counts.resize(std::max<std::size_t>(counts.size(), work.ranks));
    json["work"][key] = counts;
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::set<std::string> listed_files(const Path& folder, bool only_present) {
  Json json = stored_json(folder);
  std::set<std::string> names;
  for (const Json& entry : json["files"]) {
    const std::string name = entry.is_string() ? entry.get<std::string>() : "";
    // A summary is a file like any other: it must not reach out of its folder.
    if (name.empty() || name[0] == '.' || name.find('/') != std::string::npos) continue;
    if (!only_present || std::filesystem::is_regular_file(std::filesystem::symlink_status(folder / name)))
      names.insert(name);
  }
  return names;
}

StoredSummary read_summary(const Path& folder) {
  Json json = stored_json(folder);
  if (json.is_null())
    refuse("{}: holds no result: it has no {} from Colluvia", folder.string(), summary_file);
  if (json["format"] > format_version)
    refuse("{}: was written by a later version of Colluvia", folder.string());
  StoredSummary summary{
      json["process"], {}, json["input_crs"].is_string() ? json["input_crs"].get<std::string>() : ""};
  for (const auto& [key, value] : json["results"].items()) {
    if (value.is_number()) summary.results[key] = value;
  }
  return summary;
}

}  // namespace colluvia
