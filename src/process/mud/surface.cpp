// The field is summed on a sparse grid. Each cube that the surface cuts gets one vertex, and each cut edge of
// the grid a quadrangle between its four cubes ("surface nets", Gibson 1998).

#include "process/mud/surface.hpp"

#include <map>

namespace colluvia::mud {
namespace {

using GridPoint = std::array<int, 3>;
constexpr float surface_level = 0.45F;

GridPoint beside(GridPoint point, int axis, int by) {
  point[static_cast<std::size_t>(axis % 3)] += by;
  return point;
}

/// Values in blocks of 8 x 8 x 8, which are made when they are first written to.
template <class T>
class SparseGrid {
 public:
  T& operator[](GridPoint point) {
    const GridPoint block{point[0] >> 3, point[1] >> 3, point[2] >> 3};
    if (last_ == nullptr || block != last_block_) last_ = &blocks_[last_block_ = block];
    return (*last_)[(point[0] & 7) + 8 * (point[1] & 7) + 64 * (point[2] & 7)];
  }
  /// Those whose value `wanted` accepts.
  template <class Wanted>
  [[nodiscard]] std::vector<GridPoint> points(Wanted wanted) const {
    std::vector<GridPoint> found;
    for (const auto& [block, values] : blocks_) {
      for (int k = 0; k < 512; ++k) {
        if (wanted(values[k]))
          found.push_back({8 * block[0] + k % 8, 8 * block[1] + k / 8 % 8, 8 * block[2] + k / 64});
      }
    }
    return found;
  }

 private:
  std::map<GridPoint, std::array<T, 512>> blocks_;
  GridPoint last_block_{};
  std::array<T, 512>* last_ = nullptr;
};

Vec3 to_vector(GridPoint point) { return {1.0 * point[0], 1.0 * point[1], 1.0 * point[2]}; }

void add_kernel(SparseGrid<float>& field, const Particle& particle, Sizes sizes) {
  const Vec3 at = particle.position / sizes.spacing;
  const double reach = support * sizes.of(particle) / sizes.spacing;
  // A drop or a fringe would stay under the level, so it is drawn as strong as a closed layer.
  const double weight =
      particle[volume] / sizes.unit() / (reach * reach * reach) * std::clamp(0.6 / particle[fill], 1.0, 3.0);
  const auto first = [&](double centre) { return static_cast<int>(std::ceil(centre - reach)); };
  for (int z = first(at.z); z < at.z + reach; ++z) {
    for (int y = first(at.y); y < at.y + reach; ++y) {
      for (int x = first(at.x); x < at.x + reach; ++x) {
        const double share = length(to_vector({x, y, z}) - at) / reach;
        if (share < 0.9) field[{x, y, z}] += static_cast<float>(weight * wendland(share));
      }
    }
  }
}

/// Taubin's smoothing, which takes out bumps and keeps the volume.
void smooth(Mesh& mesh) {
  for (int pass = 0; pass < 8; ++pass) {
    std::vector<std::pair<Vec3, double>> sums(mesh.vertices.size());
    for (const auto& triangle : mesh.triangles) {
      for (std::size_t k = 0; k < 3; ++k) {
        sums[triangle[k]].first += mesh.vertices[triangle[(k + 1) % 3]] - mesh.vertices[triangle[k]];
        sums[triangle[k]].second += 1;
      }
    }
    for (std::size_t k = 0; k < sums.size(); ++k)
      mesh.vertices[k] += sums[k].first * ((pass % 2 == 0 ? 0.6 : -0.63) / sums[k].second);
  }
}

}  // namespace

Mesh smooth_surface(const std::vector<Particle>& particles, Sizes sizes) {
  SparseGrid<float> field;
  for (const Particle& particle : particles) add_kernel(field, particle, sizes);
  Mesh mesh;
  std::vector<double> cuts;
  SparseGrid<std::uint32_t> vertex_after;  // of each cube, by its lowest corner; 0 for none
  for (const GridPoint inside : field.points([](float value) { return value > surface_level; })) {
    for (int side = 0; side < 6; ++side) {
      const int axis = side / 2;
      const GridPoint outside = beside(inside, axis, side % 2 == 0 ? 1 : -1);
      if (field[outside] > surface_level) continue;
      const double share = (field[inside] - surface_level) / (field[inside] - field[outside]);
      const Vec3 cut = (to_vector(inside) * (1 - share) + to_vector(outside) * share) * sizes.spacing;
      std::array<std::uint32_t, 4> corners{};
      for (int k = 0; k < 4; ++k) {
        std::uint32_t& after =
            vertex_after[beside(beside(std::min(inside, outside), axis + 1, k == 1 || k == 2 ? 0 : -1),
                                axis + 2, k < 2 ? -1 : 0)];
        if (after == 0) {
          mesh.vertices.emplace_back();
          cuts.push_back(0);
          after = static_cast<std::uint32_t>(cuts.size());
        }
        corners[side % 2 == 0 ? k : 3 - k] = after - 1;
        mesh.vertices[after - 1] += (cut - mesh.vertices[after - 1]) / ++cuts[after - 1];
      }
      mesh.triangles.insert(mesh.triangles.end(),
                            {{corners[0], corners[1], corners[2]}, {corners[0], corners[2], corners[3]}});
    }
  }
  smooth(mesh);
  return mesh;
}

}  // namespace colluvia::mud
