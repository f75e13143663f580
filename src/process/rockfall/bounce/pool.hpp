#pragma once

#include "process/rockfall/site.hpp"

namespace colluvia::rockfall {

/// The blocks that one thread is moving, as a structure of arrays. Energies are per unit mass.
/// A position is a half cell and an offset in it, and a height is over the ground, so floats suffice on any
/// map.
struct Lanes {
  static constexpr std::size_t size = 64;
  template <class T>
  struct alignas(64) Column : std::array<T, size> {};
  using Floats = Column<float>;
  struct Vectors {
    Floats x, y, z;
  };

  /// The motion along x or y.
  struct Axis {
    Column<std::int32_t> half_cell;
    Floats offset;
    Floats slope;     ///< of the ground under the block
    Floats held;      ///< 1 in a crease, which the block does not leave sideways
    Floats arrived;   ///< 1 if no time has passed since it crossed an edge
    Floats crossing;  ///< -1 or 1 if the planned step ends on an edge, or else 0
  };

  // The block
  Floats radius, inertia, section;  ///< inertia is I / (m R^2), section is A / m
  Floats lean, inverse_diameter;
  Floats hop_speed;  ///< a block that leaves the ground more slowly than this is rolling
  Column<std::uint32_t> key;

  // Its state
  Axis x, y;
  Floats gap;  ///< the foot's height over the ground
  Vectors velocity;
  Vectors spin;  ///< angular velocity times radius
  Floats time, path, to_obstacle, slow_steps;

  // The ground under it
  Floats ground, twist, rough;
  Vectors normal, facet;
  Floats friction, roughness, ploughing, normal_restitution, tangential_restitution, rolling_resistance,
      vegetation;

  // The planned step
  Floats duration, rolling, landing, gap_rate;
  Vectors acceleration, spin_rate;

  // Its way through the present cell
  Floats peak_energy, peak_speed_squared, peak_gap, peak_altitude, loss_ground, loss_friction;
};

/// Bit i stands for lane i.
using LaneSet = std::uint64_t;

/// Puts blocks into lanes, and takes down what becomes of them.
class Pool {
 public:
  Pool(const Site& site, Queue& queue, Logbook& logbook);

  Lanes& lanes() { return lanes_; }
  [[nodiscard]] LaneSet busy() const { return busy_; }

  /// Ends the planned steps at the first tree or barrier.
  void watch_obstacles();
  /// After a step: logs the passages of those that `moved_on` to another cell, and replaces those that have
  /// ended.
  void settle(LaneSet moved_on, LaneSet at_rest, LaneSet out_of_time);

 private:
  struct Rider {
    Block block;
    std::uint32_t cell = 0;
    float mass = 0;
    std::vector<Passage> way;
    std::vector<TracePoint> trace;
    Rotation rotation;  ///< for the trace alone: the contact does not feel it
    Encounters encounters;
    Hit hit;
    End end = End::stopped;
  };

  void board(std::size_t lane);
  void extend_trace(std::size_t lane);
  /// Returns whether the block has ended.
  bool strike(std::size_t lane);
  void log_passage(std::size_t lane);
  void finish(std::size_t lane, End end);
  [[nodiscard]] Cell cell_of(std::size_t lane) const;
  [[nodiscard]] Vec2 plan_of(std::size_t lane) const;
  [[nodiscard]] TracePoint state_of(std::size_t lane) const;

  Lanes lanes_{};
  const Site& site_;
  Queue& queue_;
  Logbook& logbook_;
  std::array<Rider, Lanes::size> riders_;
  LaneSet busy_ = 0;
  LaneSet traced_ = 0;
  LaneSet hitting_ = 0;
  LaneSet caught_ = 0;  ///< by a tree or a barrier
};

}  // namespace colluvia::rockfall
