#pragma once

// What a contact model reports about its blocks. Each thread keeps a logbook for one round of blocks.

#include <span>

#include "core/archive.hpp"
#include "process/rockfall/block.hpp"
#include "process/rockfall/protection/encounters.hpp"
#include "terrain/tiling.hpp"

namespace colluvia::rockfall {

/// A block's way through one cell: its peaks there, and what it lost there.
struct Passage {
  std::uint32_t cell = 0;  ///< numbered by Tiling
  float energy = 0;        ///< of translation and rotation, in J
  float speed = 0;
  float height = 0;  ///< of the centre, vertically over the ground
  float altitude = 0;
  float loss_ground = 0;
  float loss_friction = 0;
  std::uint32_t deposits = 0;
};

enum class End : std::uint8_t { stopped, left_map, barrier, fractured, time_limit };
inline constexpr std::array<const char*, 5> end_names{"stopped", "left_map", "barrier", "fractured",
                                                      "time_limit"};

constexpr bool is_deposit(End end) { return end == End::stopped || end == End::barrier; }

struct Stop {
  std::uint64_t id = 0;      ///< in a logbook, the block's also for its fragments
  std::uint32_t part = 1;    ///< 1 is the whole block, and part n breaks into 2n and 2n + 1
  std::int64_t parent = -1;  ///< once fragments have ids of their own
  std::uint32_t source = 0;
  End end = End::stopped;
  Vec3 position{};  ///< of the centre
  double mass = 0;
  double path_length = 0;
  double time = 0;
  double runout = 0;  ///< in plan, from the block's origin
};

struct TracePoint {
  Vec3 position;
  Vec3 velocity;
  double time = 0;
  double energy = 0;  ///< of translation and rotation, in J
  Quaternion turn{};
};

/// One contact with the pistons.
struct Impact {
  double time = 0;
  Vec3 position;
  double speed = 0;
  double normal_speed = 0;
  double energy = 0;
  double speed_after = 0;
  double energy_after = 0;
  double penetration = 0;
  double scar_depth = 0;
  double peak_force = 0;
  double contact_time = 0;
};

/// The whole path of one of the sampled blocks.
struct Trace {
  Stop stop;
  std::vector<TracePoint> points;
  std::vector<Impact> impacts;
  std::vector<Vec3> corners;  ///< of its hull, in its own axes

  void transfer(Archive& archive) { archive(stop, points, impacts, corners); }
};

/// Aligned so that two threads' logbooks share no cache line.
class alignas(128) Logbook {
 public:
  /// Successive passages of one block in one tile.
  struct Stretch {
    std::uint32_t tile;
    std::uint32_t outlet;
    std::uint32_t first;
    std::uint32_t count;
  };

  /// Enters all of a block's passages. Where it came to a cell more than once, they become one.
  void enter(const Block& block, std::span<const Passage> way);
  void enter(const Encounters& encounters);
  /// Takes over all of the other's entries but its passages.
  void take_outcome(Logbook& other);
  void transfer_outcome(Archive& archive) { archive(stops, traces, arrivals, tree_hits, steps); }
  /// Empties it for the next round.
  void clear();

  std::vector<Passage> passages;
  std::vector<Stretch> stretches;
  std::vector<Stop> stops;
  std::vector<Trace> traces;
  std::vector<Arrival> arrivals;
  std::uint64_t tree_hits = 0;
  std::uint64_t steps = 0;

 private:
  /// An open hash table from cell to 1 + index in `passages`. Entries of earlier blocks count as empty.
  std::vector<std::uint32_t> seen_;
};

}  // namespace colluvia::rockfall
