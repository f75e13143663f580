#pragma once

#include <array>
#include <span>

#include "model/results.hpp"

namespace colluvia {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  /// From 0xrrggbb.
  static Colour of(std::uint32_t rgb);
  /// "#rrggbb"
  [[nodiscard]] std::string hex() const;
  /// CIE L*, from 0 to 100.
  [[nodiscard]] double lightness() const;
};

/// Maps one layer's values to colours. The palettes change evenly in lightness, so they also read in grey and
/// with any colour vision.
class Colouring {
 public:
  /// Takes its ends from the values.
  Colouring(const LayerInfo& info, std::span<const float> values);

  /// False for nodata, and for zero on a logarithmic scale.
  [[nodiscard]] bool shows(float value) const {
    return scale_ == Scale::logarithmic ? value > 0 : !std::isnan(value);
  }
  /// Where a value lies on the scale, from 0 to 1, and back.
  [[nodiscard]] double position(double value) const;
  [[nodiscard]] double value(double position) const;
  [[nodiscard]] Colour colour(double position) const;
  /// Round values within the scale, for a legend.
  [[nodiscard]] std::vector<double> ticks() const;

 private:
  Palette palette_;
  Scale scale_;
  double low_ = 0;
  double high_ = 1;
};

Colour colour_of(Overlay::Role role);

/// About `count` round numbers from `low` to `high`, evenly spaced.
std::vector<double> round_ticks(double low, double high, int count);

}  // namespace colluvia
