// What every phase has at hand, and how it gets about the lattice.

#define STRIP 16

struct Site {
  const struct Setup* setup;
  __global struct Control* control;
  __global float* fields;
  __global int* indices;
  __global int* marks;  ///< by strip
  __global int* wet;    ///< the strips that hold molten lava, in order
  __global int*
      touched;  ///< those, the ones where some has just frozen, and the ones that held either a step ago
  __global struct Particle* sorted;
  __global struct Particle* moved;
  __global const struct Waiting* waiting;
  __global struct Vent* vents;
  __global const struct Rate* rates;
  __global const struct Entry* entries;
  __global const uchar* terrain;  ///< 1 where it has a cell
  __global uint* tallies;
  __global int* counts;  ///< four for each group, and then four for each item
};

#define FIELD(field, node) s->fields[(size_t)(field) * s->setup->size + (node)]
#define INDEX(index, node) s->indices[(size_t)(index) * s->setup->size + (node)]

/// Shares the numbers under `count` among all items. A group has a range of its own, and its items take
/// neighbours.
#define FOR_EACH(k, count)                                             \
  for (int span = ((count) + s->setup->groups - 1) / s->setup->groups, \
           k = span * (int)get_group_id(0) + (int)get_local_id(0),     \
           past = min((count), span * ((int)get_group_id(0) + 1));     \
       k < past; k += (int)get_local_size(0))

static int node_in(__global const int* strips, int k) { return strips[k / STRIP] + k % STRIP; }

static struct Step step_of(const struct Site* s) {
  const struct Step by = {s->control->dt, s->setup->spacing, s->setup->thinnest};
  return by;
}

/// Whether a closed edge lies that way from the node. `way` is -1 or 1.
static bool edge_at(const struct Site* s, int node, int axis, int way) {
  return s->setup->closed && (INDEX(edge_flags, node) & (at_west_edge << (2 * axis + (way > 0)))) != 0;
}

static bool wall_at(const struct Site* s, int node, int axis, int way) {
  return !s->setup->periodic && edge_at(s, node, axis, way);
}

/// The next node that way, which over a periodic edge is across the map. Beyond a wall it is in the margin,
/// where all is 0.
static int beside(const struct Site* s, int node, int axis, int way) {
  const int pitch = axis == 0 ? 1 : s->setup->stride;
  const bool wraps = s->setup->periodic && edge_at(s, node, axis, way);
  return node + way * pitch * (wraps ? 1 - (axis == 0 ? s->setup->columns : s->setup->rows) : 1);
}

/// The node that a kernel's share that way falls on: a wall mirrors it. `way` may be 0.
static int inner(const struct Site* s, int node, int axis, int way) {
  return way == 0 || wall_at(s, node, axis, way) ? node : beside(s, node, axis, way);
}

static int2 cell_of(const struct Site* s, int node) {
  const int stride = s->setup->stride;
  return (int2)(node % stride - s->setup->origin % stride, node / stride - s->setup->origin / stride);
}

static float share_toward(struct Shares shares, int way) {
  return way < 0 ? shares.before : (way > 0 ? shares.after : shares.own);
}

/// From `earlier` to `later`.
static float since(struct Moment later, struct Moment earlier) {
  return (later.high - earlier.high) + (later.low - earlier.low);
}

/// Knuth's sum without error.
static struct Moment later_by(struct Moment time, float dt) {
  const float sum = time.high + dt;
  const float taken = sum - time.high;
  const float low = time.low + ((time.high - (sum - taken)) + (dt - taken));
  const float high = sum + low;
  const struct Moment later = {high, low - (high - sum)};
  return later;
}
