// The heights are real, so two strips of them go through one complex transform, and half the spectrum is
// enough.

#include "process/drift/speed_up.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "process/drift/speed_up.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "process/drift/fourier-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

/// From line to line, for the two strips from `first` on.
void transform_strips(drift::SpeedUp& work, const drift::Axis& axis, int first) {
  Fourier fourier(axis);
  for (int k = 0; k < axis.size; ++k)
    fourier.signal.set(k, {get(work.padded[k] + first), get(work.padded[k] + first + lane_count)});
  fourier.transform();
  auto& [re, im] = work.spectrum;
  for (int k = 0; k <= axis.size / 2; ++k) {
    const Complex z = fourier.signal[k];
    const Complex mirror = fourier.signal[k == 0 ? 0 : axis.size - k];
    put(re[k] + first, z.re + mirror.re);
    put(im[k] + first, z.im - mirror.im);
    put(re[k] + first + lane_count, z.im + mirror.im);
    put(im[k] + first + lane_count, mirror.re - z.re);
  }
}

void restore_strips(drift::SpeedUp& work, const drift::Axis& axis, int first) {
  Fourier fourier(axis);
  const auto& [re, im] = work.spectrum;
  for (int k = 0; k <= axis.size / 2; ++k) {
    const bool own_mirror = k == 0 || 2 * k == axis.size;
    const Complex one{get(re[k] + first), own_mirror ? real(0) : get(im[k] + first)};
    const Complex two{get(re[k] + first + lane_count),
                      own_mirror ? real(0) : get(im[k] + first + lane_count)};
    fourier.signal.set(k, {one.re + two.im, two.re - one.im});
    fourier.signal.set(k == 0 ? 0 : axis.size - k, one + times_i(two));
  }
  fourier.transform();
  for (int k = 0; k < axis.count; ++k) {
    put(work.padded[k] + first, fourier.signal[k].re);
    put(work.padded[k] + first + lane_count, fourier.signal[k].im);
  }
}

/// Along the spectrum's lines from `first` on: there, through the filter, and back.
void filter_lines(drift::SpeedUp& work, const wind::Bed& bed, int first) {
  const drift::Axis& along = work.axes[bed.transposed ? 1 : 0];
  const int size = along.size;
  const int lines = work.axes[bed.transposed ? 0 : 1].size;
  Fourier fourier(along);
  std::array<std::array<float*, lanes>, 2> rows;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (std::size_t k = 0; k < 2 * lanes; ++k)
    rows[k / lanes][k % lanes] = work.spectrum[k / lanes][first + static_cast<int>(k % lanes)];
  const auto for_each_value = [&](bool reversed, auto visit) HWY_ATTR {
    for (std::size_t part = 0; part < 2; ++part) {
      for (int k = 0; k < size; ++k) {
        float* values = fourier.signal.at(reversed && k > 0 ? size - k : k) + part * lanes;
        for (std::size_t lane = 0; lane < lanes; ++lane) visit(values[lane], rows[part][lane][k]);
      }
    }
  };
  for_each_value(false, [](float& value, const float& stored) { value = stored; });
  fourier.transform();
  const double scale = 1 / (2.0 * size * lines * bed.cell);
  const Real down = hn::Iota(floats, static_cast<float>(first)) * real(2 * pi / lines);
  for (int k = 0; k < size; ++k) {
    const double across = 2 * pi * (2 * k > size ? k - size : k) / size;
    const Real squared = hn::MulAdd(down, down, real(across * across));
    const Real p = hn::MulAdd(down, real(bed.heading.toward.y), real(across * bed.heading.toward.x));
    // Waves of a few cells are damped alike in all directions, or a brink would ring.
    const Real gain = p * inverse_root(squared) / hn::MulAdd(squared, squared * real(1.0 / 40), real(1));
    fourier.signal.set(k, fourier.signal[k] * Complex{gain * p * real(work.a * scale),
                                                      gain * hn::Abs(p) * real(work.b * scale)});
  }
  fourier.transform();
  for_each_value(true, [](const float& value, float& stored) { stored = value; });
}

void filter_plane(drift::SpeedUp& work, const wind::Bed& bed) {
  const drift::Axis& down = work.axes[bed.transposed ? 0 : 1];
  const auto in_steps = [&](int count, int step, const std::function<void(int)>& pass) {
    for_each_index((count + step - 1) / step, wind::worth_threads(bed.cells()),
                   [&](std::size_t k) { pass(static_cast<int>(k) * step); });
  };
  in_steps(work.padded.width(), 2 * lane_count, [&](int first) { transform_strips(work, down, first); });
  in_steps(down.size / 2 + 1, lane_count, [&](int first) { filter_lines(work, bed, first); });
  in_steps(bed.cover.width(), 2 * lane_count, [&](int first) { restore_strips(work, down, first); });
}

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace colluvia {

HWY_EXPORT(filter_plane);

namespace drift {

Axis::Axis(int cells, bool periodic) : count(cells), size(cells) {
  const auto suits = [](int length, int largest_factor) {
    for (int factor = 2; factor <= largest_factor; ++factor) {
      while (length % factor == 0) length /= factor;
    }
    return length == 1;
  };
  // A map that repeats, but has a length that would be slow, is followed by a second copy, slightly
  // stretched.
  if (!periodic || !suits(size, 47)) {
    size += periodic ? cells : std::max(32, cells / 5);
    while (!suits(size, 5)) ++size;
  }
  for (int k = 0; k < size; ++k) {
    cosines.push_back(static_cast<float>(std::cos(2 * pi * k / size)));
    sines.push_back(static_cast<float>(-std::sin(2 * pi * k / size)));
    const auto share =
        static_cast<float>(square(std::sin(pi / 2 * (k - count + 0.5) / std::max(1, size - count))));
    if (k >= count)
      beyond.push_back(
          {periodic ? k % count : count - 1, periodic ? count - 1 - (size - 1 - k) % count : 0, share});
  }
}

const wind::Plane<float>& SpeedUp::of(const wind::Plane<float>& heights, const wind::Bed& bed) {
  const Axis& along = axes.at(bed.transposed ? 1 : 0);
  const Axis& down = axes.at(bed.transposed ? 0 : 1);
  if (padded.lines() != down.size || padded.width() != along.size) {
    padded = {down.size, along.size};
    spectrum.fill({down.size / 2 + 16, along.size});
  }
  // The mean slope of an open map goes on beyond it, and is no hill.
  Vec2 rise;
  for (int k = 0; !bed.periodic() && k < down.count; ++k)
    rise.x += (heights[k][along.count - 1] - heights[k][0]) / (down.count * (along.count - 1.0));
  for (int k = 0; !bed.periodic() && k < along.count; ++k)
    rise.y += (heights[down.count - 1][k] - heights[0][k]) / (along.count * (down.count - 1.0));
  wind::for_each_line(heights, [&](int line) {
    float* values = padded[line];
    const float* from = heights[line];
    const auto level = static_cast<float>(rise.y * line);
    const auto slope = static_cast<float>(rise.x);
    for (int k = 0, count = along.count; k < count; ++k)
      values[k] = from[k] - level - slope * static_cast<float>(k);
    float* next = values + along.count;
    for (const Axis::Blend& blend : along.beyond)
      *next++ = values[blend.from] + blend.share * (values[blend.to] - values[blend.from]);
    std::fill_n(next, wind::Plane<float>::margin, 0.F);
  });
  int line = down.count;
  for (const Axis::Blend& blend : down.beyond) {
    std::transform(padded[blend.from], padded[blend.from] + along.size, padded[blend.to], padded[line++],
                   [share = blend.share](float from, float to) { return from + share * (to - from); });
  }
  HWY_DYNAMIC_DISPATCH(filter_plane)(*this, bed);
  return padded;
}

}  // namespace drift
}  // namespace colluvia
#endif
