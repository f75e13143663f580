#pragma once

#include "core/histogram.hpp"
#include "model/simulation.hpp"
#include "terrain/tiling.hpp"

namespace colluvia {

/// What one member reached.
struct Reach {
  std::vector<std::uint32_t> cells;        ///< numbered by Tiling, in rising order
  std::vector<std::uint8_t> counts;        ///< for each, whether it is above the threshold
  std::vector<std::vector<float>> layers;  ///< for each peak and then the arrival, the cells' values

  static Reach of(const Results& results, const Footprint& footprint, const MapFrame& frame);
  void transfer(Archive& archive) { archive(cells, counts, layers); }
};

/// The names of `Reach::layers`.
std::vector<std::string> spread_layers(const Footprint& footprint);

/// How the members' maps are spread in each cell. Its size is bounded by the cells reached, however many
/// members there are.
class Spread {
 public:
  Spread(const MapFrame& frame, std::size_t layers) : frame_(frame), tiling_(frame), bins_(layers) {}

  void add(const Reach& reach);
  [[nodiscard]] std::uint32_t members() const { return members_; }

  /// The share of members above the threshold, had so many `more` been above it everywhere. Nodata for 0.
  [[nodiscard]] Grid<float> probability(std::uint32_t more = 0) const;
  /// The members that never came to a cell rank first, or with `absent_last` last. Nodata if it falls on one.
  /// Needs `pack` after the last `add`.
  [[nodiscard]] Grid<float> percentile(std::size_t layer, double share, bool absent_last) const;
  void pack();

  /// In m2, with a probability of at least so much, and above 0.
  [[nodiscard]] double area(double probability) const;
  /// The standard error of the probability, as the root mean square over the cells that have one. It is
  /// measured between the odd and the even members.
  [[nodiscard]] double sampling_error() const;
  void transfer(Archive& archive) { archive(members_, bins_, tiles_); }

 private:
  template <class T>
  using PerCell = std::array<T, Tiling::cells>;
  struct Samples {
    TileHistograms histograms;
    PerCell<float> least{};
    PerCell<float> most{};
    PerCell<bool> any{};

    void add(unsigned cell, float value, const Bins& bins);
    void transfer(Archive& archive) { archive(histograms, least, most, any); }
  };
  struct Tile {
    PerCell<std::array<std::uint32_t, 2>> above{};  ///< of the even and the odd members
    std::vector<Samples> layers;

    void transfer(Archive& archive) { archive(above, layers); }
  };

  const MapFrame& frame_;
  Tiling tiling_;
  std::uint32_t members_ = 0;
  std::vector<std::optional<Bins>> bins_;  ///< chosen by the first member with a value above 0
  std::map<std::uint32_t, Tile> tiles_;
};

}  // namespace colluvia
