// What the host and the kernels both know, in what C++ and OpenCL C have in common. Every member has four
// bytes, so both lay the structs out alike.

#ifdef __cplusplus
#pragma once
#include "process/lava/constants.hpp"
namespace colluvia::lava::device {
#endif
// NOLINTBEGIN(performance-enum-size)

/// The planes of floats, each with a value for every node. One with a second after it is for the east faces,
/// and that for the north faces; or for the first and the second of two equations that are solved together.
enum Field {
  // The host gives these.
  bed_slope,
  lift = bed_slope + 2,
  // These last from step to step.
  frozen,
  peak_thickness,
  peak_speed,
  arrival,
  // These are zero where it is dry, as are all up to `link_north`.
  thickness,
  total_cooled,
  change,
  face_thickness,
  face_load = face_thickness + 2,
  face_velocity = face_load + 2,
  face_corrected = face_velocity + 2,
  link_east = face_corrected + 2,
  link_north = link_east + 2,
  // These mean nothing where it is dry.
  face_slope = link_north + 2,
  face_yielded = face_slope + 2,
  face_wave = face_yielded + 2,
  face_diffusivity = face_wave + 2,
  weight = face_diffusivity + 2,
  diagonal = weight + 2,
  residual = diagonal + 2,
  scaled = residual + 2,
  product = scaled + 2,
  direction = product + 2,  ///< four: the last and the next of each equation
  field_count = direction + 4
};

/// The planes of integers. One with a second after it is for molten particles, and that for those which have
/// just frozen.
enum Index {
  edge_flags,
  first_vent,  ///< in the entries, or 0
  first_panel,
  entered,  ///< into the cell, during the step
  cell_begin = entered + 2,
  cell_end = cell_begin + 2,
  index_count = cell_end + 2
};

/// With closed edges alone. The first is followed by those for the east, the south and the north.
enum EdgeFlag { at_west_edge = 1, beyond_edge = 16 };

/// Of a strip of nodes.
enum StripMark { holds_molten = 1, holds_frozen = 2, held_any = 4, is_wet = 8, ever_held = 16 };

/// The places in the tallies, each of two words. The barriers' follow these.
enum Tallied { left_volume, frozen_volume, first_barrier };

enum Phase {
  halted,
  failed,
  beginning,
  finding_slopes,
  finding_creep,
  looking_ahead,
  coupling,
  starting_solve,
  multiplying,
  updating,
  correcting,
  limiting,
  moving,
  counting,
  placing,
  sorting,
  summing
};
// NOLINTEND(performance-enum-size)

/// A time in s as the sum of two floats, since one would swallow short steps.
struct Moment {
  float high;
  float low;
};

struct Particle {
  int node;
  float east;
  float north;
  float volume;  ///< 0 once it has left the map, and negative in the step in which it freezes
  float cooled;
  float age;
  int rank;  ///< among those that entered its cell
};

/// A particle that is still to come.
struct Waiting {
  struct Moment due;
  struct Particle particle;
};

struct Vent {
  struct Moment start;
  float x;  ///< its centre, in cells
  float y;
  int first_row;  ///< of its rates
  int rows;
  float rate;  ///< the mean over the step being tried
};

struct Rate {
  struct Moment from;
  float value;
};

/// In a list that ends with an owner of -1: a vent's share `a` of a node, or a barrier's panel from (a, b) to
/// (c, d), in cells from the south-west corner of the node's cell.
struct Entry {
  int owner;
  float a;
  float b;
  float c;
  float d;
};

struct Setup {
  struct Lava lava;
  int size;
  int stride;
  int columns;
  int rows;
  int origin;  ///< the node of the south-western cell
  int closed;
  int periodic;
  int terrain_columns;
  int terrain_rows;
  float terrain_cells;  ///< to one of the lattice's
  float spacing;
  float thinnest;
  float resolved;
  float particle_volume;
  float step_scale;
  float first_step;
  float cooling_step;
  float coupling_tolerance;
  float sum_quanta;    ///< to the m3, in the kernels' sums
  float tally_quanta;  ///< to the m3, in the tallies
  int vents;
  int groups;
};

/// One equation's conjugate gradients.
struct Iteration {
  int active;
  float progress;
  float error;
  float size;
  float length;  ///< of the stride along the direction
  float kept;    ///< of the last direction
};

/// Where a batch of steps has come to.
struct Control {
  int phase;
  int steps_left;
  struct Moment time;
  struct Moment until;
  int reached;

  float next_step;
  float last_inflow;
  float speed;
  float top_speed;
  float front;

  int molten;
  int released;  ///< of those waiting
  int waiting;
  int wet_strips;
  int touched_strips;

  // Counted within the batch.
  int steps;
  int ticks;
  int unsolved;
  unsigned particle_steps;

  // Of the step in hand.
  float dt;  ///< 0 if the particles only enter their cells
  int cut_short;
  int tries;
  int stage;  ///< of the three solves
  int solved;
  int coupled;
  float mean_cells;
  float uphill;
  int arriving;
  int freezing;
  int iterations;
  struct Iteration first;
  struct Iteration second;
};

#ifdef __cplusplus
}  // namespace colluvia::lava::device
#endif
