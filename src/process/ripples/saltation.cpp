// The splash has the form of Kok and Renno 2009. Its four constants are fitted: see docs/wind.md.

#include "process/ripples/saltation.hpp"

#include <numeric>

namespace colluvia::ripples {
namespace {

constexpr double air_viscosity = 1.5e-5;  // m2/s
/// An impact at V ejects this times V / sqrt(g d) grains, at a mean of up to that times sqrt(g d).
constexpr double ejecta = 0.06;
constexpr double ejection_speed = 3.75;
constexpr double rebound_energy = 0.27;
constexpr double rebound_angle = 28;
/// The wind is renewed after so many steps.
constexpr int wind_steps = 16;

float exponential(Random& random) { return -std::log(static_cast<float>(random.uniform())); }

}  // namespace

bool Saltation::set_wind(const wind::Spell& spell) {
  State& s = state_;
  const double threshold = material_.threshold(spell.temperature);
  if (std::abs(spell.friction_speed - s.friction_speed) + std::abs(threshold - s.threshold) <
      0.005 * threshold)
    return false;
  s.friction_speed = spell.friction_speed;
  s.threshold = threshold;
  const double d = s.grain_size = material_.grain_size(spell.temperature);
  const double buoyancy = material_.air_density / material_.grain_density;
  s.grip = threshold * std::sqrt(buoyancy) / 0.12;
  // The drag coefficient is (sqrt(0.5) + sqrt(24 / Re))^2.
  s.air.turbulent = static_cast<float>(std::sqrt(0.75 * buoyancy / d * 0.5));
  s.air.viscous = static_cast<float>(std::sqrt(0.75 * buoyancy / d * 24 * air_viscosity / d));
  // The grains' weight is about the stress that they take.
  s.weight = 0.8 * material_.air_density *
             std::max(square(s.friction_speed) - square(0.8 * threshold), 0.1 * square(threshold)) / gravity /
             parcels_;
  s.sums = {};
  if (s.friction_speed < 0.5 * threshold) flying_.count = 0;
  slow_the_wind({}, flying_.count == 0 ? 1 : 0);
  return true;
}

void Saltation::run(double time) {
  for (state_.due += time; state_.due > dt_ / 2; state_.due -= dt_) {
    if (flying_.count == 0 && state_.friction_speed <= state_.threshold) {
      state_.sums = {};
      state_.due = 0;
      return;
    }
    step();
  }
}

void Saltation::step() {
  Random random(seed_, Purpose::grain, state_.steps);
  const bool renew = ++state_.steps % wind_steps == 0;
  std::array<double, slice_count> drag{};
  landed_.clear();
  fly(flying_, state_.air, dt_, landed_, renew ? &drag : nullptr);
  state_.parcel_steps += flying_.count;
  for (std::size_t k = landed_.size(); k-- > 0;) strike(landed_[k], random);
  if (!renew) return;

  const double time = wind_steps * dt_;
  slow_the_wind(drag, 0.25);
  Sums& sums = state_.sums;
  sums.time += time;
  sums.carried += std::accumulate(flying_.forward.begin(),
                                  flying_.forward.begin() + static_cast<std::ptrdiff_t>(flying_.count), 0.0) *
                  time;
  const double kept = std::exp(-time);
  sums = {sums.time * kept, sums.carried * kept, sums.splashed * kept, sums.splashed_way * kept,
          sums.blows * kept};
  // The wind itself lifts grains only while the others leave it a stress over the threshold.
  const double spare =
      1 - (square(state_.threshold) + state_.grain_stress[0]) / square(state_.friction_speed);
  for (double count = 4 * parcels_ * time * spare; count > 0 && spare > 0; --count)
    lift(4 * state_.grip * exponential(random), random);
}

// In each slice, du/dz = sqrt(u*^2 - what the grains above take) / (kappa z).
void Saltation::slow_the_wind(const std::array<double, slice_count>& drag, double share) {
  double above = 0;
  for (int slice = slice_count; slice-- > 0;) {
    above += drag.at(slice) * state_.weight / material_.air_density;
    state_.grain_stress.at(slice) = std::lerp(state_.grain_stress.at(slice), above, share);
  }
  // A grain that rests on the bed has its centre half a grain over it.
  double below = state_.grain_size / 30;
  double speed = 0;
  for (int slice = 0; slice < slice_count; ++slice) {
    const double height = (slice_floor(slice) + slice_floor(slice + 1) + state_.grain_size) / 2;
    speed += std::sqrt(std::max(0.0, square(state_.friction_speed) - state_.grain_stress.at(slice))) /
             wind::karman * std::log(height / std::exchange(below, height));
    state_.air.speeds.at(slice) = static_cast<float>(speed);
  }
}

void Saltation::strike(std::size_t index, Random& random) {
  const Vec2 velocity{flying_.forward[index], -flying_.upward[index]};
  const double speed = length(velocity);
  const auto blow = static_cast<float>(speed / state_.grip);
  Sums& sums = state_.sums;
  sums.blows = sums.blows + velocity * speed;
  if (names_[index] % 2 == 1) {
    sums.splashed += 1;
    sums.splashed_way += flying_.way[index];
    --names_[index];
  }
  const float softness = std::exp(-blow / 40);
  if (random.uniform() < 0.96 * (1 - softness * softness)) {
    // Uniform, with a standard deviation of half the mean.
    launch(index, speed * std::sqrt(rebound_energy * random.uniform(0.15, 1.85)), rebound_angle, random);
  } else {
    remove(index);
  }
  for (double count = ejecta * blow - random.uniform(); count > 0; --count)
    lift(ejection_speed * state_.grip * (1 - softness) * exponential(random), random);
}

void Saltation::launch(std::size_t index, double speed, double mean_angle, Random& random) {
  const auto angle = static_cast<float>(radians(mean_angle) * random.uniform(0.1, 1.9));
  flying_.height[index] = 0;
  flying_.forward[index] = static_cast<float>(speed) * std::cos(angle);
  flying_.upward[index] = static_cast<float>(speed) * std::sin(angle);
}

void Saltation::lift(double speed, Random& random) {
  const std::size_t index = flying_.count++;
  if (names_.size() < index + 17) {
    for (std::vector<float>* values : {&flying_.way, &flying_.height, &flying_.forward, &flying_.upward})
      values->resize(2 * index + 17);
    names_.resize(2 * index + 17);
  }
  names_[index] = 2 * state_.lifted++ + 1;
  flying_.way[index] = 0;
  launch(index, speed, 50, random);
}

void Saltation::remove(std::size_t index) {
  const std::size_t last = --flying_.count;
  for (std::vector<float>* values : {&flying_.way, &flying_.height, &flying_.forward, &flying_.upward})
    (*values)[index] = (*values)[last];
  names_[index] = names_[last];
}

Hops Saltation::hops() const {
  const Sums& sums = state_.sums;
  if (sums.splashed_way <= 0 || sums.blows.x <= 0 || sums.time == 0) return {};
  const double rate = state_.weight / material_.density / sums.time;
  return {sums.carried * rate, sums.splashed_way * rate, sums.splashed_way / sums.splashed,
          sums.blows.y / sums.blows.x};
}

}  // namespace colluvia::ripples
