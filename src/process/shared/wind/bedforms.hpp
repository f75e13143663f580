#pragma once

#include "core/archive.hpp"
#include "core/grid.hpp"
#include "core/vec.hpp"

namespace colluvia::wind {

/// The typical size of the forms in a cover, in m. NaN where there is none to measure.
struct Bedforms {
  double wavelength = nodata;  ///< across the crests
  double height = 0;           ///< from trough to crest
  double crests = nodata;      ///< their bearing, from 0 to 180 degrees
};
Bedforms measure_bedforms(const Grid<float>& cover, double cell, bool periodic);

/// Follows the pattern of the cover from look to look.
class Migration {
 public:
  /// The pattern must have moved by less than half its wavelength since the last.
  void look(const Grid<float>& cover, double time, bool periodic);
  /// In cells for each second, from the first look to the last.
  [[nodiscard]] Vec2 velocity() const { return span_ > 0 ? (settled_ + open_) / span_ : Vec2{}; }
  void transfer(Archive& archive) { archive(reference_, settled_, open_, start_, span_); }

 private:
  std::vector<float> reference_;
  Vec2 settled_;  ///< the way up to the reference
  Vec2 open_;     ///< and since
  double start_ = 0;
  double span_ = 0;
};

}  // namespace colluvia::wind
