#pragma once

#include "process/shared/wind/plane.hpp"

namespace colluvia::wind {

/// The layers of a cover of snow, from the ground up. What lies above the last is fresh.
///
/// A layer holds all that came to rest in one span of time, so its softness is one number for the whole map.
/// Softness is 1 when fresh and decays toward 0; hardness is 1 less that.
class Snowpack {
 public:
  struct Layer {
    Plane<std::int32_t>
        top;  ///< the cover's thickness up to here; more than the cover's where that has slid off
    Plane<float> patches;  ///< a factor on the softness; only a stated layer has them, and it does not age
    double oldest = 1;     ///< the softness of its first snow
    double youngest = 1;

    [[nodiscard]] double softness() const { return (oldest + youngest) / 2; }
    void transfer(Archive& archive) { archive(top, patches, oldest, youngest); }
  };

  /// Multiplies all softness by `decay`. When the fresh snow has aged a little, it becomes a layer.
  void sinter(double decay, const Plane<std::int32_t>& cover);
  /// The top of the snow that is too hard to slide, or null.
  [[nodiscard]] const Plane<std::int32_t>* firm() const;
  /// Of the snow at the surface.
  [[nodiscard]] double hardness(int line, int index, std::int32_t cover) const;

  void transfer(Archive& archive) { archive(layers, fresh_); }

  std::vector<Layer> layers;
  /// Beside the stated ones.
  static constexpr std::size_t most_layers = 8;

 private:
  double fresh_ = 1;  ///< the softness of the oldest snow above the layers
};

}  // namespace colluvia::wind
