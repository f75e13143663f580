#pragma once

#include "core/random.hpp"
#include "process/ripples/flight.hpp"
#include "process/shared/wind/material.hpp"
#include "process/shared/wind/weather.hpp"

namespace colluvia::ripples {

/// What the grains do to a level bed, as a mean over the last second or so.
struct Hops {
  double flux = 0;         ///< of all grains, in m2/s of bulk
  double splash_flux = 0;  ///< of the first hop of those that an impact has ejected
  double splash_length = 0;
  double impact_slope = 0;  ///< at which the grains that eject them come down
};

/// Grains that the wind lifts, carries and drops, that eject others, and that slow the wind. A parcel stands
/// for as many grains as it takes to have about `parcels` in the air.
class Saltation {
 public:
  Saltation(const wind::Material& material, std::size_t parcels, double dt, std::uint64_t seed)
      : material_(material), parcels_(static_cast<double>(parcels)), dt_(dt), seed_(seed) {}

  /// Returns whether it differs so much from the last that the grains must settle to it.
  bool set_wind(const wind::Spell& spell);
  /// For this time, give or take a step.
  void run(double time);

  [[nodiscard]] Hops hops() const;
  [[nodiscard]] const Flying& flying() const { return flying_; }
  [[nodiscard]] const std::vector<std::uint32_t>& names() const { return names_; }
  [[nodiscard]] std::uint64_t parcel_steps() const { return state_.parcel_steps; }
  void transfer(Archive& archive) {
    archive(state_, flying_.way, flying_.height, flying_.forward, flying_.upward, flying_.count, names_);
  }

 private:
  void step();
  void slow_the_wind(const std::array<double, slice_count>& drag, double share);
  void strike(std::size_t index, Random& random);
  void launch(std::size_t index, double speed, double mean_angle, Random& random);
  void lift(double speed, Random& random);
  void remove(std::size_t index);

  const wind::Material& material_;
  double parcels_;
  double dt_;
  std::uint64_t seed_;
  Flying flying_;
  /// Twice a number for each parcel, plus 1 while it is on its first hop.
  std::vector<std::uint32_t> names_;
  std::vector<std::uint32_t> landed_;

  /// Sums over the parcels, which fade in a second.
  struct Sums {
    double time = 0;
    double carried = 0;
    double splashed = 0;
    double splashed_way = 0;
    Vec2 blows;
  };
  struct State {
    double friction_speed = 0;
    double threshold = 0;
    double grain_size = 0;
    double grip = 0;    ///< the speed that scales the splash: sqrt(g d), and more for grains that cohere
    double weight = 0;  ///< a parcel's mass over the bed's area
    Air air;
    std::array<double, slice_count> grain_stress{};  ///< what the grains above each slice take of u*^2
    Sums sums;
    double due = 0;
    std::uint64_t steps = 0;
    std::uint64_t parcel_steps = 0;
    std::uint32_t lifted = 0;
  } state_;
};

}  // namespace colluvia::ripples
