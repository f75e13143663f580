#pragma once

#include <functional>

#include "report/report.hpp"
#include "scenario/scenario.hpp"

namespace colluvia {

/// All that decides a run's results: each given key's value, and each input file's hash.
using Identity = std::map<std::string, std::string>;
Identity identity_of(const Scenario& scenario, const std::vector<InputFile>& inputs);

/// A run's checkpoint, in a folder of its own with the journal's files.
///
/// The file is a line that names the format, a line with the SHA-256 of the rest, and an Archive: the
/// instruction set, the identity, the CPU time so far, and the state. A new one replaces the last in one
/// step.
class Checkpoint {
 public:
  using Transfer = std::function<void(Archive&)>;

  /// Unless it is to `resume`, it sets an earlier run's aside; that comes back if this run leaves none. Where
  /// there are two, the one that has cost more is kept, and resumed if it is this scenario's.
  Checkpoint(const Path& work_folder, Identity identity, bool resume, Warnings& notes);
  Checkpoint(const Checkpoint&) = delete;
  Checkpoint& operator=(const Checkpoint&) = delete;
  ~Checkpoint();

  [[nodiscard]] const Path& folder() const { return folder_; }
  [[nodiscard]] bool exists() const;

  void save(double cpu_seconds, const Transfer& transfer) const;
  /// Throws InputError, naming the file, if it is damaged or another scenario's. Returns its CPU time.
  double restore(const Transfer& transfer, Warnings& notes) const;

 private:
  [[nodiscard]] Path file() const;
  void choose(bool resume, Warnings& notes) const;
  void tidy() const noexcept;

  Path folder_;
  Path aside_;
  Identity identity_;
};

}  // namespace colluvia
