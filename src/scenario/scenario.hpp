#pragma once

#include "io/terrain_reader.hpp"
#include "model/simulation.hpp"

namespace colluvia {

/// The keys that every process has.
struct CommonSettings {
  std::string process;
  std::string title;
  std::int64_t seed = 1;
  Setting setting;
  TerrainSettings terrain;
  bool report = true;

  /// Declares these, and those of `kind` among them.
  Parameters declare(Process& kind);
};

/// A scenario file that has been read and checked, with all its inputs, and is ready to advance.
class Scenario {
 public:
  /// Throws InputError, naming the file, the line and the key. A `text` stands in for the file's.
  Scenario(const Path& path, const std::vector<std::string>& overrides, const std::string& text = "");

  [[nodiscard]] const Process& process() const { return *process_; }
  [[nodiscard]] Simulation& simulation() const { return *simulation_; }
  [[nodiscard]] const Terrain& terrain() const { return *placement_.terrain; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] const CommonSettings& common() const { return common_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  Warnings& warnings() { return warnings_; }

  /// Absolute paths, the scenario's own first.
  [[nodiscard]] const std::vector<Path>& inputs() const { return inputs_; }
  /// The scenario with every default filled in and absolute paths.
  [[nodiscard]] const std::string& resolved() const { return resolved_; }
  /// What was understood, a line each.
  [[nodiscard]] std::vector<std::string> describe() const;
  /// An estimate of the run's peak, in bytes.
  [[nodiscard]] double memory() const;

 private:
  [[nodiscard]] bool on_terrain() const;

  CommonSettings common_;
  Warnings warnings_;
  Placement placement_;
  std::unique_ptr<Process> process_;
  Parameters parameters_;
  std::unique_ptr<Simulation> simulation_;
  std::vector<Path> inputs_;
  std::vector<std::string> draws_;
  std::string resolved_;
};

}  // namespace colluvia
