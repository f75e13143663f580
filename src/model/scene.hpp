#pragma once

// What the viewer shows of a run, in the report and live. Places are in local metres; in a section, x is
// along it and z is the elevation.

#include "core/distribution.hpp"
#include "core/mesh.hpp"
#include "model/results.hpp"
#include "terrain/terrain.hpp"

namespace colluvia {

/// A picture's grids have at most about so many cells.
inline constexpr double most_scene_cells = 270'000;

/// Material that lies on the ground, on a grid of its own.
struct Cover {
  Vec2 corner;  ///< the south-western one
  double spacing = 1;
  Grid<float> thickness;  ///< vertical
  Grid<float> tint{};     ///< may be empty

  /// Room for `cells` of `size` from the corner `low` on, several to a cell if they are too many.
  static Cover around(Vec2 low, Cell cells, double size, bool tinted);
  /// Adds one of those cells.
  void add(Cell cell, double size, float depth, float value = 0);
};

/// A particle, or several as one.
struct Dot {
  float x = 0, y = 0, z = 0;
  float size = 0;  ///< the side of the cube of its volume; in a section, of the square
  float tint = 0;
  std::uint32_t group = 0;

  static Dot at(Vec3 place, double size, double tint, std::uint32_t group = 0);
};

/// Joins neighbours until at most `most` are left. It keeps their volume, in so many `dimensions`.
std::vector<Dot> joined(std::vector<Dot> dots, std::size_t most, int dimensions);

struct Pose {
  double time = 0;
  Vec3 position;
  Quaternion turn{};
  double tint = 0;
};

/// A rigid body's whole way. Its clock starts with its own release.
struct Track {
  std::uint64_t id = 0;
  Mesh shape;
  std::vector<Pose> poses;
  bool stays = true;  ///< to be seen after its last pose
};

/// One impact on ground of pistons, around the origin.
struct CloseUp {
  std::string caption;
  double spacing = 0;
  std::vector<Vec3> tips{};  ///< before the impact
  std::vector<Vec3> axes{};
  Track block{};                            ///< its tint is the force on it, in N
  std::vector<std::vector<float>> dents{};  ///< for each pose, of each piston
};

/// One moment.
struct Scene {
  double time = 0;
  Cover cover{};
  std::vector<Dot> dots{};
  std::vector<Polyline> bodies{};  ///< outlines in a section
  std::optional<Vec2> wind{};      ///< the way it blows, as long as the friction speed
  std::vector<Track> tracks{};
  std::optional<CloseUp> close_up{};
};

/// What stays the same through a run.
struct Stage {
  /// What the scenes have: a cover and dots, dots in space, dots and bodies in a section, or tracks.
  enum class Form : std::uint8_t { cover, bulk, section, tracks };
  enum class Gesture : std::uint8_t { none, click, drag };
  struct Tree {
    Vec3 foot;
    double height;
  };

  Form form = Form::cover;
  std::vector<std::uint32_t> colours{};  ///< 0xrrggbb, of each group
  LayerInfo tint{};
  std::optional<Range> tint_range{};  ///< otherwise that of the scenes
  bool glows = false;
  bool low_sun = false;
  double faintest = 0;  ///< the thickness under which the ground shows through a cover
  std::string dots{};   ///< what to call them

  std::shared_ptr<const Terrain> ground{};  ///< where that differs from the terrain
  std::vector<Mesh> solids{};
  std::vector<Mesh> screens{};  ///< nets and fences, which one sees through
  std::vector<Tree> trees{};
  Bounds section{};  ///< in x and z
  Polyline bed{};

  /// What `Simulation::touch` takes, and a sentence that says what it does.
  Gesture gesture = Gesture::none;
  std::string hint{};
};

/// A pointer on the ground, or in a section at x and z. A click is one that does not hold.
struct Touch {
  Vec2 at;
  bool holding = false;
};

}  // namespace colluvia
