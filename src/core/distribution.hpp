#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "core/random.hpp"

namespace colluvia {

/// The values that a parameter may take.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool contains(double value) const { return value >= low && value <= high; }
  /// "0 to 1", "at least 0", or nothing if every number will do.
  [[nodiscard]] std::string text() const;
};

/// An uncertain value. The tails of the normal and the lognormal are cut off at the parameter's range.
class Distribution {
 public:
  enum class Kind : std::uint8_t { uniform, triangular, normal, lognormal };

  struct Form {
    std::string_view name;
    std::string_view arguments;
    std::size_t count;
  };
  /// How each kind is written, in the order of `Kind`.
  static constexpr std::array<Form, 4> forms{{{"uniform", "[low, high]", 2},
                                              {"triangular", "[low, mode, high]", 3},
                                              {"normal", "[mean, sd]", 2},
                                              {"lognormal", "[median, sigma]", 2}}};

  /// Throws InputError if the arguments are out of order or out of `range`.
  Distribution(Kind kind, std::array<double, 3> arguments, Range range = {});

  double draw(Random& random) const;
  /// The value under which `share` of the draws lie.
  [[nodiscard]] double quantile(double share) const;
  /// The middle, mode, mean or median.
  [[nodiscard]] double typical() const;

 private:
  [[nodiscard]] bool is_bounded() const { return kind_ == Kind::uniform || kind_ == Kind::triangular; }
  /// Of a normal or a lognormal: the value so many standard deviations from the middle.
  [[nodiscard]] double at_score(double score) const;

  Kind kind_;
  std::array<double, 3> arguments_;
  Range range_;
};

}  // namespace colluvia
