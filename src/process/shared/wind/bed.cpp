#include "process/shared/wind/bed.hpp"

#include <numeric>

namespace colluvia::wind {

Bed::Bed(const Terrain& terrain, const Grid<float>& heights, double deepest)
    : cell(terrain.frame().cell()),
      quantum(std::max(256 * cell, 16 * deepest) * 0x1p-31),
      edges(terrain.edges()),
      ground(heights.rows(), heights.columns()),
      cover(heights.rows(), heights.columns()),
      surface(heights.rows(), heights.columns()),
      airborne(heights.columns()) {
  heights.for_each_cell([&](Cell place) {
    at(ground, place) = heights[place];
    if (!terrain.has(place)) holes_.push_back(place);
  });
}

void Bed::transpose_fixed() {
  for (Plane<float>* field : {&ground, &plants.deficit, &plants.top, &plants.height}) field->transpose();
  surface = {ground.lines(), ground.width()};
}

void Bed::face(Vec2 toward) {
  const Vec2 way = turned(toward);
  if (std::abs(way.x) > std::abs(way.y)) {
    transposed = !transposed;
    transpose_fixed();
    cover.transpose();
    for (Snowpack::Layer& layer : snowpack.layers) {
      layer.top.transpose();
      layer.patches.transpose();
    }
    const std::int64_t all = flying();
    airborne.assign(cover.width(), all / cover.width());
    airborne[0] += all % cover.width();
    raise_surface();
  }
  heading = Heading(turned(toward));
}

void Bed::raise_surface(int line) {
  const auto size = static_cast<float>(quantum);
  std::transform(
      ground[line], ground[line] + cover.width(), cover[line], surface[line],
      [size](float height, std::int32_t quanta) { return height + size * static_cast<float>(quanta); });
  surface.extend(line, periodic());
}

void Bed::raise_surface() {
  for_each_line(cover, [&](int line) { raise_surface(line); });
  surface.extend_ends(periodic());
}

void Bed::add_snow(double thickness) {
  unfallen_ += thickness / quantum;
  const auto whole = static_cast<std::int32_t>(unfallen_);
  if (whole == 0) return;
  unfallen_ -= whole;
  for_each_line(cover, [&](int line) {
    // What has slid off is no part of the layers any more.
    for (Snowpack::Layer& layer : snowpack.layers)
      std::transform(cover[line], cover[line] + cover.width(), layer.top[line], layer.top[line],
                     [](auto a, auto b) { return std::min(a, b); });
    std::for_each_n(cover[line], cover.width(), [whole](std::int32_t& quanta) { quanta += whole; });
  });
  for (const Cell hole : holes_) at(cover, hole) -= whole;
  added += whole * (cells() - static_cast<double>(holes_.size()));
  raise_surface();
}

void Bed::empty_holes() {
  for (const Cell hole : holes_) left += std::exchange(at(cover, hole), 0);
  if (!holes_.empty()) raise_surface();
}

std::int64_t Bed::lying() const {
  std::int64_t sum = 0;
  for (int line = 0; line < cover.lines(); ++line)
    sum = std::accumulate(cover[line], cover[line] + cover.width(), sum);
  return sum;
}

std::int64_t Bed::flying() const {
  return std::accumulate(airborne.begin(), airborne.end(), std::int64_t{0});
}

Grid<float> Bed::thickness() const {
  const auto down = static_cast<double>(lying());
  const auto up = static_cast<double>(flying());
  // A few specks of cover cannot stand for a cloud of grains: the rest of that is spread over the map.
  const double with_cover = std::min(up, 0.01 * down);
  const double everywhere = (up - with_cover) / (cells() - static_cast<double>(holes_.size()));
  const double factor = 1 + with_cover / std::max(down, 1.0);
  Grid<float> values(transposed ? cover.lines() : cover.width(), transposed ? cover.width() : cover.lines());
  values.for_each_cell([&](Cell place) {
    values[place] = static_cast<float>(quantum * (factor * at(cover, place) + everywhere));
  });
  for (const Cell hole : holes_) values[hole] = nodata;
  return values;
}

void Bed::transfer(Archive& archive) {
  const bool before = transposed;
  archive(quantum, transposed, cover, snowpack, airborne, added, left, loose_share, unfallen_);
  if (transposed != before) transpose_fixed();
  raise_surface();
}

}  // namespace colluvia::wind
