#pragma once

#include <algorithm>

#include "core/archive.hpp"
#include "core/threads.hpp"
#include "core/vec.hpp"

namespace colluvia::wind {

/// A field on the terrain's cells, as lines that lie across the wind: rows, or columns. The wind is followed
/// from line to line, and SIMD lanes run along a line. There is a spare line at both ends, and a margin
/// beside each.
template <class T>
class Plane {
 public:
  static constexpr int margin = 32;

  Plane() = default;
  Plane(int lines, int width)
      : lines_(lines),
        width_(width),
        stride_((width + 15) / 16 * 16 + 2 * margin),
        values_(static_cast<std::size_t>(lines + 2) * stride_) {}

  [[nodiscard]] int lines() const { return lines_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  T* operator[](int line) { return &values_[static_cast<std::size_t>(line + 1) * stride_ + margin]; }
  const T* operator[](int line) const {
    return &values_[static_cast<std::size_t>(line + 1) * stride_ + margin];
  }

  void clear() { std::ranges::fill(values_, T{}); }

  /// Sets the two places beyond each end of a line, to those across the map or to the end's own.
  void extend(int line, bool periodic) {
    T* values = (*this)[line];
    for (const int k : {0, 1}) {
      values[-1 - k] = values[periodic ? width_ - 1 - k : 0];
      values[width_ + k] = values[periodic ? k : width_ - 1];
    }
  }
  /// The same for the spare lines.
  void extend_ends(bool periodic) {
    std::copy_n((*this)[periodic ? lines_ - 1 : 0] - margin, stride_, (*this)[-1] - margin);
    std::copy_n((*this)[periodic ? 0 : lines_ - 1] - margin, stride_, (*this)[lines_] - margin);
  }

  void extend_all(bool periodic) {
    for (int line = 0; line < lines_; ++line) extend(line, periodic);
    extend_ends(periodic);
  }

  void transpose() {
    if (empty()) return;
    Plane turned(width_, lines_);
    for (int first = 0; first < lines_; first += 16) {
      for (int k = 0; k < width_; ++k) {
        for (int line = first; line < std::min(first + 16, lines_); ++line)
          turned[k][line] = (*this)[line][k];
      }
    }
    *this = std::move(turned);
  }

  void transfer(Archive& archive) { archive(lines_, width_, stride_, values_); }

 private:
  int lines_ = 0;
  int width_ = 0;
  int stride_ = 0;
  std::vector<T> values_;
};

/// Threads take so many lines at a time.
inline constexpr int band = 8;

/// Whether a pass over so many cells is worth a second thread.
constexpr bool worth_threads(double cells) { return cells > 60'000; }

/// Calls `work(line)` for each line of a plane.
template <class T, class Work>
void for_each_line(const Plane<T>& plane, Work work) {
  for_each_index((plane.lines() + band - 1) / band, worth_threads(1.0 * plane.lines() * plane.width()),
                 [&](std::size_t index) {
                   const int first = static_cast<int>(index) * band;
                   for (int line = first; line < std::min(first + band, plane.lines()); ++line) work(line);
                 });
}

/// The wind's direction among the lines. It is within 45 degrees of crossing them squarely.
struct Heading {
  Vec2 toward;   ///< x along a line, y from line to line
  int step = 1;  ///< to the next line downwind
  double cosine = 1;
  double shift = 0;  ///< along the line, in cells, from one line to the next

  Heading() = default;
  explicit Heading(Vec2 direction)
      : toward(direction),
        step(direction.y > 0 ? 1 : -1),
        cosine(std::abs(direction.y)),
        shift(std::abs(direction.x) < 1e-9 ? 0 : direction.x / cosine) {}

  /// The line that the wind crosses as its `count`th.
  [[nodiscard]] int line(int count, int lines) const { return step > 0 ? count : lines - 1 - count; }

  // What passes to the next line is shared among three cells, around this whole shift. Their variance, in
  // cells squared, blurs it across the wind by the same amount for each metre in any direction: so the grid's
  // axes do not show.
  [[nodiscard]] int whole_shift() const { return static_cast<int>(std::lround(shift)); }
  [[nodiscard]] double variance() const { return 0.2 / (cosine * cosine * cosine); }
  /// For the cells before, at and after the whole shift.
  [[nodiscard]] std::array<double, 3> shares() const {
    const double rest = shift - whole_shift();
    const double outer = std::max(variance() + rest * rest, std::abs(rest));
    return {(outer - rest) / 2, 1 - outer, (outer + rest) / 2};
  }
};

}  // namespace colluvia::wind
