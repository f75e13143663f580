#pragma once

#include "model/scene.hpp"

namespace colluvia {

/// The part of the terrain that the viewer shows, on a grid of as many cells as a browser takes.
class Viewport {
 public:
  /// It covers `focus` as finely as it can, and then as much around that as there is room for.
  Viewport(const Terrain& terrain, const Bounds& focus);

  [[nodiscard]] Vec2 corner() const {
    return Vec2{1.0 * first_.column, 1.0 * first_.row} * terrain_.frame().cell();
  }
  [[nodiscard]] double spacing() const { return stride_ * terrain_.frame().cell(); }
  [[nodiscard]] const Terrain& terrain() const { return terrain_; }

  /// `ground` has the terrain's frame.
  [[nodiscard]] Grid<float> heights(const Terrain& ground) const;
  /// A cell shows the greatest in size of those that it covers, so that no hazard is lost to the scale.
  [[nodiscard]] Grid<float> greatest(const Grid<float>& values) const;
  /// 1 where it covers any of these, and otherwise 0.
  [[nodiscard]] Grid<float> mask(std::span<const Cell> cells) const;

 private:
  const Terrain& terrain_;
  Cell first_;
  Cell size_;
  int stride_ = 1;
};

}  // namespace colluvia
