#pragma once

// The carpet of Gascuel et al. 1998, section 2.2: independent pistons that exist only near the block.
//
// The paper's carpet is the block's vertical projection, which fails on cliffs. This one is made of tiles of
// 4 x 4 pistons, one SIMD vector each. A tile lies in one bilinear patch of the terrain and in its tangent
// plane, with the same spacing on any slope, so a block at the foot of a wall meets both wall and floor.
// Tiles are fixed to the ground: those that the block nears are added, and those that it has left are
// forgotten with their dents.

#include "process/rockfall/piston/body.hpp"
#include "process/rockfall/site.hpp"

namespace colluvia::rockfall {

struct alignas(64) PistonTile {
  static constexpr std::size_t side = 4;
  static constexpr std::size_t pistons = side * side;
  using Floats = std::array<float, pistons>;

  Floats x, y, z;                    ///< the unloaded, undented tips, from `centre`
  Floats dent;                       ///< how far each has been pushed in for good
  Floats shear_x, shear_y, shear_z;  ///< the stress of friction on the body

  struct Cycle {
    float loading, plastic, plastic_offset, unloading, friction, ploughing;
  };
  Cycle cycle;
  float area;            ///< of one piston, on the slope
  float radius, relief;  ///< how far the undented tips are from the centre, across the axis and along it
  float deepest;         ///< dent
  float pressed;         ///< how far the tips were under the body's surface at most, when last touched

  std::uint32_t last_face;   ///< of the body: the one that the tile was last furthest outside of
  std::uint64_t last_touch;  ///< the step

  Vec3 centre;
  Vec3 axis;  ///< the terrain's normal, along which the pistons move
  Vec2 size;  ///< in plan
  Vec2 slope;
  double twist;
  bool laid;  ///< whether the tips have been placed; most tiles are never touched
};

/// What the carpet does to the body at one moment.
struct Load {
  Vec3 force;
  Vec3 torque;
  Vec3 force_beyond;     ///< the part of `force` that acts beyond `Press::cut`
  double normal = 0;     ///< the sum of the pistons' pushes
  double ploughing = 0;  ///< that sum, weighted by the ground's coefficient
  double stiffness = 0;
  double rubbing = 0;  ///< the power of friction
  double penetration = 0;
  double dent = 0;
};

/// What the pistons need to know of this step.
struct Press {
  std::uint64_t step = 0;            ///< counts from 2; step 0 only probes, and leaves no dent
  float elapsed = 0;                 ///< since the last step
  float damping = 0;                 ///< s; adds this times the rate of a spring's strain to the strain
  const Shape::Face* cut = nullptr;  ///< in the body's frame
};

class Carpet {
 public:
  Carpet(const Site& site, const Block& block);

  /// Makes this the body that presses on it.
  void carry(const Body& body);
  /// Pushes in every piston that the body touches, and returns their answer.
  Load press(const Body& body, const Press& how);

  /// How far the body can surely move without touching a piston, after `press`.
  [[nodiscard]] double clearance() const { return clearance_; }
  /// The loading stiffness of the hardest ground within reach.
  [[nodiscard]] double hardest() const { return hardest_; }
  [[nodiscard]] double spacing() const { return spacing_; }
  /// Copies of those within reach, all laid.
  [[nodiscard]] std::vector<PistonTile> tiles() const;

  /// The body's faces as columns, padded to whole vectors with planes far away.
  struct Faces {
    std::size_t count = 0;
    std::vector<float> x, y, z, offset;
    std::vector<float> weight, least_under;  ///< for the tile at hand
    std::vector<std::size_t> near;
  };
  /// For each tile within reach, a flat cylinder that holds its tips, from where the carpet last scrolled.
  struct Cylinders {
    std::vector<float> x, y, z, axis_x, axis_y, axis_z, radius, half_height;
  };
  struct Grain {
    double wavelength;
    std::uint32_t key;
  };

 private:
  struct Entry {
    std::pair<std::int64_t, std::int64_t> key;  ///< the patch, and the tile in it
    std::uint32_t tile;
  };

  void bound(std::size_t entry);
  void scroll(const Body& body);
  void add_patch(const Body& body, Cell patch, double reach, std::vector<Entry>::const_iterator& old);

  const Site& site_;
  double spacing_;
  Grain grain_;
  Faces faces_;
  std::vector<PistonTile> tiles_;
  std::vector<std::uint32_t> unused_;
  std::vector<Entry> entries_;  ///< in the order of their keys
  std::vector<Entry> previous_;
  Cylinders cylinders_;
  std::vector<std::uint32_t> near_;
  std::vector<PistonTile*> touching_;
  Vec3 scrolled_at_;
  double clearance_ = 0;
  double hardest_ = 0;
  double deepest_ = 0;
};

// The SIMD kernels, in pistons.cpp.

/// Places a tile's tips on the rough ground.
void lay_tile(PistonTile& tile, const GroundMaterial& ground, const Carpet::Grain& grain);
/// Lists the cylinders that reach into a ball. Returns how far the nearest of the others is from it.
double find_near(const Carpet::Cylinders& cylinders, Vec3 centre, double radius,
                 std::vector<std::uint32_t>& near);
/// Pushes in the pistons that the body touches. Lowers `clearance` to the body's distance from the tiles.
Load press_tiles(std::span<PistonTile*> tiles, const Body& body, Carpet::Faces& faces, const Press& how,
                 double& clearance);

}  // namespace colluvia::rockfall
