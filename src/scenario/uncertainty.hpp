#pragma once

// Uncertain values, and the tables that make many runs of them.

#include "core/parameters.hpp"

namespace colluvia {

/// A key that has a distribution, and the value that it got.
struct Draw {
  std::string key;
  Distribution distribution;
  Unit unit = Unit::none;
  double value = 0;
  bool per_block = false;  ///< each block draws its own, and `value` is the typical one

  /// KEY=VALUE, to replace the distribution with this number.
  [[nodiscard]] std::string assignment(double number) const;
  /// The key, with the unit in brackets.
  [[nodiscard]] std::string label() const;
};

/// `[ensemble]`
struct EnsembleSettings {
  std::optional<std::int64_t> runs;
  std::optional<std::int64_t> member;
  std::optional<double> dem_error;
  std::optional<double> dem_error_length;

  void declare(Parameters& p);
  void check() const;
  /// Whether the scenario stands for all members.
  [[nodiscard]] bool is_whole() const { return runs && !member; }

  /// A single run draws at random, a member takes its place in the Latin hypercube, and the whole has the
  /// typical value. Each key has its own random numbers, so one more leaves the others as they were.
  [[nodiscard]] double value_for(const std::string& key, const Distribution& distribution,
                                 std::uint64_t seed) const;
  /// The seed of all else that is random in the run.
  [[nodiscard]] std::uint64_t own_seed(std::uint64_t seed) const;
};

/// `[calibrate]`
struct CalibrationSettings {
  FilePath observed;
  std::vector<std::string> keys;
  std::optional<std::int64_t> runs;
  std::optional<double> tolerance;

  void declare(Parameters& p);
};

/// One share from 0 to 1 in each of `count` equal strata, in random order.
std::vector<double> stratified(std::size_t count, Random& random);

}  // namespace colluvia
