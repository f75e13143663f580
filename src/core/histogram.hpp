#pragma once

// Percentiles in bounded memory. Counts are integers, so they do not depend on the order of the samples.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/archive.hpp"

namespace colluvia {

/// Bins that cut each power of two into equal parts: the leading bits of a float. Bin 0 reaches down to zero,
/// and the last bin takes all that is larger.
struct Bins {
  int lowest_exponent = 0;
  unsigned bits_per_octave = 4;
  unsigned count = 512;

  [[nodiscard]] unsigned of(float value) const {
    const int bin = (std::bit_cast<std::int32_t>(value) >> (23 - bits_per_octave)) - first();
    return static_cast<unsigned>(std::clamp(bin, 0, static_cast<int>(count) - 1));
  }
  [[nodiscard]] float lower_edge(unsigned bin) const {
    return bin == 0 ? 0.F
                    : std::bit_cast<float>((bin + static_cast<unsigned>(first())) << (23 - bits_per_octave));
  }

  [[nodiscard]] Bins coarser() const { return {lowest_exponent, bits_per_octave - 1, count / 2}; }

  /// The value below which `share` of the samples lie, given each bin's count and the largest sample.
  [[nodiscard]] double percentile(std::span<const std::uint64_t> counts, double share, float largest) const;

 private:
  [[nodiscard]] int first() const { return (127 + lowest_exponent) << bits_per_octave; }
};

/// The distribution of one positive quantity over a run, from 0.001 to 1e12 in bins of 0.2 to 0.4 %.
class Histogram {
 public:
  void add(double value);
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// NaN without samples, as is `percentile`.
  [[nodiscard]] double largest() const;
  [[nodiscard]] double percentile(double share) const;
  void transfer(Archive& archive) { archive(counts_, count_, smallest_, largest_); }

 private:
  static constexpr Bins bins{.lowest_exponent = -10, .bits_per_octave = 8, .count = 50 << 8};
  std::vector<std::uint64_t> counts_;
  std::uint64_t count_ = 0;
  float smallest_ = 0;
  float largest_ = 0;
};

/// Sparse histograms for each cell of a small tile, in about a byte per occupied bin.
/// Samples go to a log, which is folded into the packed counts once it is a third of their size.
class TileHistograms {
 public:
  static constexpr unsigned cells = 128;
  static constexpr unsigned bins = 512;

  void add(unsigned cell, unsigned bin) { log_.push_back(static_cast<std::uint16_t>(cell * bins + bin)); }
  /// Call after a batch of samples, to keep the memory bounded.
  void tidy() {
    if (log_.size() * sizeof(std::uint16_t) > packed_.size() / 3 + 128) pack();
    log_.shrink_to_fit();
  }
  void pack() {
    if (!log_.empty()) repack(0);
  }
  /// Joins the bins in pairs, which gives exactly the counts of `Bins::coarser`.
  void coarsen() { repack(1); }

  void merge(const TileHistograms& other) { repack(0, &other); }

  /// Gives each occupied cell's counts. Needs `pack` first.
  void for_each_cell(
      const std::function<void(unsigned cell, std::span<const std::uint64_t> counts)>& visit) const;
  /// Writes each occupied cell's percentile to `values`, which comes in holding the cell's largest sample.
  /// Needs `pack` first.
  void percentiles(const Bins& scale, double share, std::span<float, cells> values) const;
  void transfer(Archive& archive) { archive(packed_, log_); }

 private:
  void repack(unsigned halvings, const TileHistograms* other = nullptr);

  std::vector<std::uint8_t> packed_;
  std::vector<std::uint16_t> log_;
};

}  // namespace colluvia
