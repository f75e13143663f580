#pragma once

#include "core/parameters.hpp"
#include "process/rockfall/protection/barrier.hpp"
#include "process/rockfall/protection/forest.hpp"
#include "process/shared/place.hpp"
#include "terrain/ground.hpp"

namespace colluvia::rockfall {

enum class Contact : std::uint8_t { bounce, piston };
enum class Orientation : std::uint8_t { random, flat };

/// `[block]`, or a source's own `[source.block]`.
struct BlockSettings {
  Solid shape;
  std::vector<double> axes;
  Field density;
  Field volume;
  Field mass;
  Field length;
  Field width;
  Field height;
  std::optional<std::int64_t> parts;
  Field bond_strength;

  void declare(Parameters& p);
  [[nodiscard]] bool has_size() const { return volume.given() || mass.given() || length.given(); }
};

struct SourceSettings : PlaceSettings {
  std::optional<double> min_slope;
  std::optional<std::int64_t> count;
  std::optional<double> per_cell;
  Field drop;
  std::vector<double> velocity{0, 0, 0};
  std::vector<double> spin{0, 0, 0};
  Orientation orientation = Orientation::random;
  BlockSettings block;

  void declare(Parameters& p);
};

struct ModelSettings {
  Contact contact = Contact::bounce;
  double drag_coefficient = 1;
  double air_density = 1.2;
  double pistons = 12;
  double step = 1;

  void declare(Parameters& p);
};

struct OutputSettings {
  std::vector<double> percentiles{95};
  std::vector<double> intensity_classes{30e3, 300e3};
  std::int64_t trajectories = 100;
  bool variants = false;

  void declare(Parameters& p);
};

struct Settings {
  GroundSettings ground;
  BlockSettings block;
  std::vector<SourceSettings> sources;
  ForestSettings forest;
  std::vector<BarrierSettings> barriers;
  ModelSettings model;
  OutputSettings output;

  void declare(Parameters& p);
};

inline constexpr int most_parts = 16;
/// Cells count their blocks in 32 bits.
inline constexpr double most_blocks = 2e9;

}  // namespace colluvia::rockfall
