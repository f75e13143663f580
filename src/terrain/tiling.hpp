#pragma once

#include <cstdint>

#include "terrain/map_frame.hpp"

namespace colluvia {

/// Numbers the cells tile by tile, so that the cells of one tile share all but their last seven bits.
class Tiling {
 public:
  static constexpr unsigned width = 16;
  static constexpr unsigned height = 8;
  static constexpr unsigned cells = width * height;

  explicit Tiling(const MapFrame& frame)
      : across_((frame.columns + width - 1) / width),
        tiles_(across_ * ((frame.rows + height - 1) / height)) {}

  [[nodiscard]] unsigned tiles() const { return tiles_; }
  [[nodiscard]] std::uint32_t number(Cell cell) const {
    const auto column = static_cast<unsigned>(cell.column);
    const auto row = static_cast<unsigned>(cell.row);
    return (row / height * across_ + column / width) * cells + row % height * width + column % width;
  }
  [[nodiscard]] Cell cell(unsigned tile, unsigned within) const {
    return {static_cast<int>(tile % across_ * width + within % width),
            static_cast<int>(tile / across_ * height + within / width)};
  }

 private:
  unsigned across_;
  unsigned tiles_;
};

}  // namespace colluvia
