#pragma once

#include "io/terrain_reader.hpp"
#include "model/simulation.hpp"
#include "scenario/uncertainty.hpp"

namespace colluvia {

class Document;

/// The keys that every process has.
struct CommonSettings {
  std::string process;
  std::string title;
  std::int64_t seed = 1;
  Setting setting;
  TerrainSettings terrain;
  bool report = true;
  std::vector<double> percentiles{5, 50, 95};  ///< unless the process has its own
  double checkpoint_interval = 300;
  EnsembleSettings ensemble;
  CalibrationSettings calibration;

  /// Declares these, and those of `kind` among them.
  Parameters declare(Process& kind);
};

/// A scenario file that has been read and checked, with all its inputs, and is ready to advance. That of a
/// whole ensemble has the typical value of each uncertain key.
class Scenario {
 public:
  /// Throws InputError, naming the file, the line and the key. A `text` stands in for the file's, and then
  /// the path may be empty.
  Scenario(const Path& path, const std::vector<std::string>& overrides, const std::string& text = "",
           const std::string& device = "cpu")
      : Scenario({path, overrides, text, device}, nullptr) {}

  /// From its start, with further overrides that leave the terrain alone unless that is uncertain. Any thread
  /// may ask.
  [[nodiscard]] std::unique_ptr<Scenario> changed(const std::vector<std::string>& assignments) const;
  /// At the state that this one has reached, with steerable keys changed, a longer duration or further
  /// sources.
  [[nodiscard]] std::unique_ptr<Scenario> carried_on(const std::vector<std::string>& assignments) const;

  [[nodiscard]] const Process& process() const { return *process_; }
  [[nodiscard]] Simulation& simulation() const { return *simulation_; }
  [[nodiscard]] const Terrain& terrain() const { return *placement_.terrain; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] const CommonSettings& common() const { return common_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  /// By its dotted key; empty if there is none.
  [[nodiscard]] std::optional<Parameter> parameter(const std::string& key) const;
  [[nodiscard]] const std::vector<Draw>& draws() const { return draws_; }
  /// "key = value; ..." of those drawn once for the run.
  [[nodiscard]] std::string drawn() const;
  [[nodiscard]] const Warnings& warnings() const { return warnings_; }
  Warnings& warnings() { return warnings_; }

  /// Absolute paths, the scenario's own first.
  [[nodiscard]] const std::vector<Path>& inputs() const { return inputs_; }
  [[nodiscard]] const Path& path() const { return origin_.path; }
  /// What the user wrote, by dotted key, wherever the files lie.
  [[nodiscard]] const std::map<std::string, std::string>& given() const { return given_; }
  /// The scenario with every default filled in and absolute paths.
  [[nodiscard]] const std::string& resolved() const { return resolved_; }
  /// As that, but a whole ensemble leaves open what each member chooses to suit its own values.
  [[nodiscard]] const std::string& to_store() const {
    return common_.ensemble.is_whole() ? unstarted_ : resolved_;
  }
  /// What was understood, a line each.
  [[nodiscard]] std::vector<std::string> describe() const;
  /// An estimate of the run's peak, in bytes.
  [[nodiscard]] double memory() const;

 private:
  struct Origin {
    Path path;
    std::vector<std::string> overrides;
    std::string text;
    std::string device;
  };

  /// `known` spares it reading the terrain.
  Scenario(Origin origin, const Placement* known);
  void read(Document& document, const Placement* known);
  void place(const Placement* known);
  [[nodiscard]] bool on_terrain() const;

  Origin origin_;
  CommonSettings common_;
  Warnings warnings_;
  Placement placement_;
  Placement as_read_;  ///< before a member's error, and before the process has changed it
  std::unique_ptr<Process> process_;
  Parameters parameters_;
  std::unique_ptr<Simulation> simulation_;
  std::vector<Path> inputs_;
  std::vector<Draw> draws_;
  std::map<std::string, std::string> given_;
  std::string unstarted_;
  std::string resolved_;
};

/// The terrain of a scenario whose other keys need not be right.
Placement terrain_of(const Path& path, const std::vector<std::string>& overrides, const std::string& text);

}  // namespace colluvia
