#include "process/shared/wind/bedforms.hpp"

#include <algorithm>
#include <map>

namespace colluvia::wind {
namespace {

/// Bilinear, at a place in cells. NaN beyond the map.
double sample(const Grid<float>& values, Vec2 at, bool periodic) {
  const Cell low{static_cast<int>(std::floor(at.x)), static_cast<int>(std::floor(at.y))};
  const auto value = [&](int east, int north) {
    Cell cell = low + Cell{east, north};
    if (periodic)
      cell = {(cell.column % values.columns() + values.columns()) % values.columns(),
              (cell.row % values.rows() + values.rows()) % values.rows()};
    return values.contains(cell) ? values[cell] : nodata;
  };
  return std::lerp(std::lerp(value(0, 0), value(1, 0), at.x - low.column),
                   std::lerp(value(0, 1), value(1, 1), at.x - low.column), at.y - low.row);
}

/// The direction in which the cover changes most.
Vec2 across_crests(const Grid<float>& cover) {
  Vec2 doubled;
  cover.for_each_cell([&](Cell cell) {
    if (!cover.contains(cell + Cell{1, 1})) return;
    const double rising = cover[cell + Cell{1, 1}] - cover[cell];
    const double falling = cover[cell + Cell{1, 0}] - cover[cell + Cell{0, 1}];
    const Vec2 slope{rising + falling, rising - falling};
    if (!std::isnan(slope.x))
      doubled = doubled + Vec2{square(slope.x) - square(slope.y), 2 * slope.x * slope.y};
  });
  const double angle = std::atan2(doubled.y, doubled.x) / 2;
  return {std::cos(angle), std::sin(angle)};
}

using Transects = std::vector<std::vector<double>>;

/// The mean squared difference at a distance rises to half a wavelength, and falls to a whole one. In cells.
double wavelength_of(const Transects& transects) {
  std::vector<double> differences{0};
  std::size_t peak = 0;
  std::size_t dip = 0;
  for (std::size_t lag = 1; lag < transects[0].size() * 3 / 4 && (dip == 0 || 2 * lag < 3 * dip); ++lag) {
    double sum = 0;
    double count = 0;
    for (const std::vector<double>& transect : transects) {
      for (std::size_t k = lag; k < transect.size(); ++k) {
        const double difference = square(transect[k] - transect[k - lag]);
        sum += std::isnan(difference) ? 0 : difference;
        count += std::isnan(difference) ? 0 : 1;
      }
    }
    if (count == 0) break;
    const double mean = differences.emplace_back(sum / count);
    if (dip == 0 && mean > differences[peak]) peak = lag;
    if (mean < (dip == 0 ? 0.98 * differences[peak] : differences[dip])) dip = lag;
  }
  if (dip == 0 || dip + 1 >= differences.size()) return nodata;
  // A dip that is too shallow to place is at twice the peak's distance.
  if (dip > 4 * peak) return 2.0 * static_cast<double>(peak);
  const auto [before, here, after] = std::array{differences[dip - 1], differences[dip], differences[dip + 1]};
  return static_cast<double>(dip) + (before - after) / (2 * (before - 2 * here + after));
}

/// The mean range in windows of that many cells, in which level stretches do not count.
double height_of(const Transects& transects, std::size_t window) {
  double first = 0;
  double second = 0;
  for (const std::vector<double>& transect : transects) {
    for (std::size_t start = 0; start + window <= transect.size(); start += window) {
      double low = nodata;
      double high = nodata;
      for (const double value : std::span(transect).subspan(start, window)) {
        low = std::fmin(low, value);
        high = std::fmax(high, value);
      }
      first += high > low ? high - low : 0;
      second += high > low ? square(high - low) : 0;
    }
  }
  return first > 0 ? second / first : 0;
}

/// The mean squared difference between a cover and an earlier one that is moved by `shift`, on some of the
/// rows.
double mismatch(const Grid<float>& cover, const std::vector<float>& earlier, Cell shift, bool periodic) {
  const int columns = cover.columns();
  const int rows = cover.rows();
  double sum = 0;
  double count = 0;
  for (int row = 0; row < rows; row += 1 + rows / 128) {
    const int moved = periodic ? (row + shift.row % rows + rows) % rows : row + shift.row;
    if (moved < 0 || moved >= rows) continue;
    for (int column = std::max(0, -shift.column); column < std::min(columns, columns - shift.column);
         ++column) {
      const double difference = square(cover(column + shift.column, moved) -
                                       earlier[static_cast<std::size_t>(row) * columns + column]);
      sum += std::isnan(difference) ? 0 : difference;
      ++count;
    }
  }
  return count > 0 ? sum / count : HUGE_VAL;
}

/// Of the paraboloid through the values around 0, 0. A straight crest leaves a level valley, in which it
/// stays put.
template <class Value>
Vec2 lowest_point(Value value) {
  const Vec2 slope{(value(1, 0) - value(-1, 0)) / 2, (value(0, 1) - value(0, -1)) / 2};
  Vec2 curve{value(1, 0) + value(-1, 0) - 2 * value(0, 0), value(0, 1) + value(0, -1) - 2 * value(0, 0)};
  curve = curve + Vec2{1, 1} * (0.01 * (curve.x + curve.y));
  const double twist = (value(1, 1) + value(-1, -1) - value(1, -1) - value(-1, 1)) / 4;
  const Vec2 point = Vec2{twist * slope.y - curve.y * slope.x, twist * slope.x - curve.x * slope.y} /
                     (curve.x * curve.y - twist * twist);
  return std::isfinite(length(point)) ? point / std::max(1.0, length(point)) : Vec2{};
}

}  // namespace

Bedforms measure_bedforms(const Grid<float>& cover, double cell, bool periodic) {
  const Vec2 along = across_crests(cover);
  const Vec2 beside{-along.y, along.x};
  const Vec2 size{cover.columns() - 1.0, cover.rows() - 1.0};
  const auto extent = [&](Vec2 way) { return std::abs(way.x) * size.x + std::abs(way.y) * size.y; };
  const auto count = static_cast<int>(extent(along) * (periodic ? 1.5 : 1)) + 1;
  Transects transects(200);
  for (std::size_t k = 0; k < transects.size(); ++k) {
    const Vec2 middle = size / 2 + beside * (extent(beside) * ((static_cast<double>(k) + 0.5) / 200 - 0.5));
    for (int step = -count / 2; step <= count / 2; ++step)
      transects[k].push_back(sample(cover, middle + along * step, periodic));
  }
  const double cells = wavelength_of(transects);
  const double height = height_of(
      transects, std::isnan(cells) ? transects[0].size() : static_cast<std::size_t>(std::ceil(cells)) + 1);
  return {cells * cell, height,
          height > 0 ? std::fmod(360 - degrees(std::atan2(along.y, along.x)), 180) : nodata};
}

void Migration::look(const Grid<float>& cover, double time, bool periodic) {
  if (reference_.empty()) start_ = time;
  span_ = time - start_;
  if (!reference_.empty()) {
    std::map<std::pair<int, int>, double> known;
    const auto cost = [&](Cell shift) {
      const auto [entry, is_new] = known.try_emplace({shift.column, shift.row});
      return is_new ? entry->second = mismatch(cover, reference_, shift, periodic) : entry->second;
    };
    Cell best{static_cast<int>(std::lround(open_.x)), static_cast<int>(std::lround(open_.y))};
    for (int climb = 0; climb < 32; ++climb) {
      const Cell step = std::ranges::min(all_neighbours, {}, [&](Cell way) { return cost(best + way); });
      if (!(cost(best + step) < cost(best))) break;
      best = best + step;
    }
    open_ = Vec2{1.0 * best.column, 1.0 * best.row} +
            lowest_point([&](int east, int north) { return cost(best + Cell{east, north}); });
    if (length(open_) < 2) return;
  }
  settled_ = settled_ + open_;
  open_ = {};
  reference_.assign(cover.values().begin(), cover.values().end());
}

}  // namespace colluvia::wind
