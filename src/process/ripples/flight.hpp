#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace colluvia::ripples {

/// The air is cut into slices, four to each doubling of the height, from 2^-17 m to 8 m.
inline constexpr int slice_count = 80;
inline constexpr int slice_shift = 21;
inline constexpr int first_slice = (127 - 17) * 4;

constexpr double slice_floor(int slice) { return std::bit_cast<float>((slice + first_slice) << slice_shift); }

/// The parcels in the air, in the vertical plane of the wind. Each vector has 16 places to spare.
struct Flying {
  std::vector<float> way;  ///< downwind, since the parcel was lifted
  std::vector<float> height;
  std::vector<float> forward;
  std::vector<float> upward;
  std::size_t count = 0;
};

/// The drag's deceleration is (`turbulent` sqrt(v) + `viscous`)^2 v.
struct Air {
  std::array<float, slice_count> speeds{};
  float turbulent = 0;
  float viscous = 0;
};

/// Moves the parcels on by `dt`, and lists those that have reached the bed, in rising order. If there is
/// `drag`, it gains each slice's sum of accelerations.
void fly(Flying& flying, const Air& air, double dt, std::vector<std::uint32_t>& landed,
         std::array<double, slice_count>* drag);

}  // namespace colluvia::ripples
