#include "core/histogram.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "core/grid.hpp"

namespace colluvia {
namespace {

// Packed counts are a stream of (key, count) in rising order of key = cell * bins + bin. One byte holds the
// step from the last key in its high half and the count in its low half; a half of 15 is continued by a
// varint.
constexpr unsigned continued = 15;

void put_varint(std::vector<std::uint8_t>& bytes, std::uint64_t value) {
  for (; value >= 128; value >>= 7U) bytes.push_back(static_cast<std::uint8_t>(value | 128U));
  bytes.push_back(static_cast<std::uint8_t>(value));
}

void put_entry(std::vector<std::uint8_t>& bytes, unsigned step, std::uint64_t count) {
  bytes.push_back(
      static_cast<std::uint8_t>(std::min(step, continued) << 4U | std::min<std::uint64_t>(count, continued)));
  if (step >= continued) put_varint(bytes, step - continued);
  if (count >= continued) put_varint(bytes, count - continued);
}

template <class Visit>
void for_each_entry(const std::vector<std::uint8_t>& bytes, Visit visit) {
  std::size_t next = 0;
  const auto extend = [&](std::uint64_t half) {
    if (half < continued) return half;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint64_t byte = bytes[next++];
      half += (byte & 127U) << shift;
      if (byte < 128) return half;
    }
  };
  for (unsigned key = 0; next < bytes.size();) {
    const unsigned head = bytes[next++];
    key += static_cast<unsigned>(extend(head >> 4U));
    visit(key, extend(head & 15U));
  }
}

/// Dense counts for one tile, with a bit for each that is not zero. All zero between uses.
struct Scratch {
  static constexpr std::size_t keys = std::size_t{TileHistograms::cells} * TileHistograms::bins;
  std::vector<std::uint32_t> counts = std::vector<std::uint32_t>(keys);
  std::vector<std::uint64_t> occupied = std::vector<std::uint64_t>(keys / 64);
  std::vector<std::uint8_t> bytes;

  void add(unsigned key, std::uint64_t count) {
    counts[key] += static_cast<std::uint32_t>(count);
    occupied[key / 64] |= std::uint64_t{1} << (key % 64);
  }
};

}  // namespace

double Bins::percentile(std::span<const std::uint64_t> counts, double share, float largest) const {
  const std::uint64_t total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  double rank = share * static_cast<double>(total);
  for (unsigned bin = 0; bin < counts.size(); ++bin) {
    const auto here = static_cast<double>(counts[bin]);
    if (here > 0 && rank <= here) {
      const double low = lower_edge(bin);
      const double high = bin + 1 == count ? largest : std::min(lower_edge(bin + 1), largest);
      return low + (high - low) * rank / here;
    }
    rank -= here;
  }
  return largest;
}

void Histogram::add(double value) {
  const auto sample = static_cast<float>(value);
  const unsigned bin = bins.of(sample);
  if (bin >= counts_.size()) counts_.resize(bin + 1);
  ++counts_[bin];
  smallest_ = count_++ == 0 ? sample : std::min(smallest_, sample);
  largest_ = std::max(largest_, sample);
}

double Histogram::largest() const { return count_ > 0 ? largest_ : nodata; }

double Histogram::percentile(double share) const {
  return count_ > 0 ? std::max<double>(smallest_, bins.percentile(counts_, share, largest_)) : nodata;
}

void TileHistograms::repack(unsigned halvings, const TileHistograms* other) {
  thread_local Scratch per_thread;
  Scratch& scratch = per_thread;
  const auto add = [&](unsigned key, std::uint64_t count) {
    scratch.add(key / bins * bins + (key % bins >> halvings), count);
  };
  for (const TileHistograms* part : {&std::as_const(*this), other}) {
    if (part == nullptr) continue;
    for_each_entry(part->packed_, add);
    for (const unsigned key : part->log_) add(key, 1);
  }

  scratch.bytes.clear();
  unsigned last = 0;
  for (unsigned word = 0; word < scratch.occupied.size(); ++word) {
    for (std::uint64_t bits = std::exchange(scratch.occupied[word], 0); bits != 0; bits &= bits - 1) {
      const unsigned key = word * 64 + static_cast<unsigned>(std::countr_zero(bits));
      put_entry(scratch.bytes, key - last, std::exchange(scratch.counts[key], 0));
      last = key;
    }
  }
  packed_ = std::vector<std::uint8_t>(scratch.bytes);
  log_ = std::vector<std::uint16_t>();
}

void TileHistograms::percentiles(const Bins& scale, double share, std::span<float, cells> values) const {
  for_each_cell([&](unsigned cell, std::span<const std::uint64_t> counts) {
    values[cell] = static_cast<float>(scale.percentile(counts, share, values[cell]));
  });
}

void TileHistograms::for_each_cell(
    const std::function<void(unsigned, std::span<const std::uint64_t>)>& visit) const {
  std::array<std::uint64_t, bins> counts{};
  unsigned cell = cells;
  const auto finish_cell = [&] {
    if (cell < cells) visit(cell, counts);
    counts.fill(0);
  };
  for_each_entry(packed_, [&](unsigned key, std::uint64_t count) {
    if (key / bins != cell) {
      finish_cell();
      cell = key / bins;
    }
    counts[key % bins] = count;
  });
  finish_cell();
}

}  // namespace colluvia
