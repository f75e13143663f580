#include "report/viewport.hpp"

#include <algorithm>

namespace colluvia {

Viewport::Viewport(const Terrain& terrain, const Bounds& focus) : terrain_(terrain) {
  const MapFrame& frame = terrain.frame();
  const auto widened = [&](double margin) {
    return Bounds{
        {std::max(0.0, focus.low.x - margin), std::max(0.0, focus.low.y - margin)},
        {std::min(frame.size().x, focus.high.x + margin), std::min(frame.size().y, focus.high.y + margin)}};
  };
  const auto load = [&](const Bounds& part) {
    const Vec2 cells = (part.high - part.low) / spacing();
    return std::max(cells.x * cells.y / most_scene_cells, std::max(cells.x, cells.y) / 2000);
  };
  while (load(widened(0)) > 1) ++stride_;
  const double furthest = 0.7 * length(focus.high - focus.low);
  double margin = 0;
  while (margin < furthest && load(widened(margin + spacing())) <= 1) margin += spacing();
  const Bounds shown = widened(margin);
  const auto cells = [&](double metres) { return static_cast<int>(std::lround(metres / frame.cell())); };
  first_ = {cells(shown.low.x), cells(shown.low.y)};
  size_ = {std::max(2, (cells(shown.high.x) - first_.column + stride_ - 1) / stride_),
           std::max(2, (cells(shown.high.y) - first_.row + stride_ - 1) / stride_)};
}

Grid<float> Viewport::heights(const Terrain& ground) const {
  Grid<float> values(size_.column, size_.row, nodata);
  values.for_each_cell([&](Cell cell) {
    const Vec2 centre = corner() + Vec2{cell.column + 0.5, cell.row + 0.5} * spacing();
    if (ground.has(centre)) values[cell] = static_cast<float>(ground.height(centre));
  });
  return values;
}

Grid<float> Viewport::greatest(const Grid<float>& values) const {
  Grid<float> shown(size_.column, size_.row, nodata);
  for (int row = 0; row < size_.row * stride_ && first_.row + row < values.rows(); ++row) {
    const float* line = &values(first_.column, first_.row + row);
    for (int column = 0; column < size_.column * stride_ && first_.column + column < values.columns();
         ++column) {
      if (std::isnan(line[column])) continue;
      float& most = shown(column / stride_, row / stride_);
      if (!(std::abs(most) > std::abs(line[column]))) most = line[column];
    }
  }
  return shown;
}

Grid<float> Viewport::mask(std::span<const Cell> cells) const {
  Grid<float> inside(size_.column, size_.row);
  for (const Cell cell : cells) {
    const Cell at{(cell.column - first_.column) / stride_, (cell.row - first_.row) / stride_};
    if (cell.column >= first_.column && cell.row >= first_.row && inside.contains(at)) inside[at] = 1;
  }
  return inside;
}

}  // namespace colluvia
