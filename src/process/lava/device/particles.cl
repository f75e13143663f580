// The phase in which particles move, cool, freeze, leave the map and come out of the vents.

/// Adds to a sum of 64 bits with atomics of 32. Integers add up alike in any order.
static void tally(const struct Site* s, int place, float volume) {
  const ulong quanta = (ulong)convert_long_rte(volume * s->setup->tally_quanta);
  const uint low = (uint)quanta;
  const uint before = atomic_add(&s->tallies[2 * place], low);
  atomic_add(&s->tallies[2 * place + 1], (uint)(quanta >> 32) + (before + low < low ? 1 : 0));
}

/// The two velocities, the thickness, and that times its mean cooling. A velocity is linear across its face.
static float4 felt_by(const struct Site* s, struct Particle p) {
  const struct Shares east = shares_at(p.east, 0.5F);
  const struct Shares north = shares_at(p.north, 0.5F);
  const struct Shares east_faces = shares_at(p.east, 0);
  const struct Shares north_faces = shares_at(p.north, 0);
  float4 felt = 0;
  for (int up = -1; up <= 1; ++up) {
    for (int right = -1; right <= 1; ++right) {
      const int node = inner(s, inner(s, p.node, 0, right), 1, up);
      const float x = share_toward(east, right);
      const float y = share_toward(north, up);
      const float x_face = right < 0 && wall_at(s, p.node, 0, -1) ? 0 : share_toward(east_faces, right);
      const float y_face = up < 0 && wall_at(s, p.node, 1, -1) ? 0 : share_toward(north_faces, up);
      felt += (float4)(x_face * y, x * y_face, x * y, x * y) *
              (float4)(FIELD(face_corrected, node), FIELD(face_corrected + 1, node), FIELD(thickness, node),
                       FIELD(total_cooled, node));
    }
  }
  return felt;
}

static float turn(float2 a, float2 b) { return a.x * b.y - a.y * b.x; }

/// As `crossing` of core/geometry.hpp counts them, in cells from the corner of the node's cell.
static void count_crossings(const struct Site* s, int node, float2 from, float2 to, float volume) {
  for (__global const struct Entry* panel = s->entries + INDEX(first_panel, node); panel->owner >= 0;
       ++panel) {
    const float2 a = (float2)(panel->a, panel->b);
    const float2 b = (float2)(panel->c, panel->d);
    const bool starts_left = turn(b - a, from - a) > 0;
    if (starts_left != (turn(b - a, to - a) > 0) &&
        (turn(to - from, a - from) > 0) != (turn(to - from, b - from) > 0))
      tally(s, first_barrier + panel->owner, starts_left ? volume : -volume);
  }
}

/// Takes a place that lies up to a cell beyond the node's into its own cell. Returns how far across that it
/// is.
static float settle_along(const struct Site* s, int* node, int axis, float across) {
  const int way = across < 0 ? -1 : (across >= 1 ? 1 : 0);
  if (way == 0) return across;
  const float within = wall_at(s, *node, axis, way) ? 1 - (across - way) : across - way;
  *node = inner(s, *node, axis, way);
  return smaller(within, 1 - 1e-7F);
}

static bool on_terrain(const struct Site* s, struct Particle p) {
  const int2 cell = cell_of(s, p.node);
  if (cell.x < 0 || cell.y < 0 || cell.x >= s->setup->columns || cell.y >= s->setup->rows) return false;
  int2 at = convert_int2((convert_float2(cell) + (float2)(p.east, p.north)) * s->setup->terrain_cells);
  const int2 last = (int2)(s->setup->terrain_columns, s->setup->terrain_rows) - 1;
  if (s->setup->closed) at = min(at, last);
  return at.x <= last.x && at.y <= last.y && s->terrain[(size_t)at.y * s->setup->terrain_columns + at.x] != 0;
}

static struct Particle advect_and_cool(const struct Site* s, struct Particle p) {
  const struct Step by = step_of(s);
  const struct Lava* lava = &s->setup->lava;
  const float4 felt = felt_by(s, p);
  if (lava->solidus > 0) {
    p.cooled =
        cooled_after(lava, by, p.cooled, p.age, felt.z, felt.w, sqrt(felt.x * felt.x + felt.y * felt.y));
    p.age += by.dt;
  }
  const float2 from = (float2)(p.east, p.north);
  const float2 to = from + clamp(felt.xy * (by.dt / by.spacing), -0.99F, 0.99F);
  int node = p.node;
  const float east = settle_along(s, &node, 0, to.x);
  const float north = settle_along(s, &node, 1, to.y);
  // The kernel rounds a barrier's corners, but no lava climbs a step of twice its depth.
  if (FIELD(lift, node) - FIELD(lift, p.node) <= 2 * (FIELD(thickness, p.node) + FIELD(frozen, p.node))) {
    count_crossings(s, p.node, from, to, p.volume);
    p.node = node;
    p.east = east;
    p.north = north;
  }
  if (!on_terrain(s, p)) {
    tally(s, left_volume, p.volume);
    p.volume = 0;
  } else if (p.cooled >= lava->eruption_temperature - lava->solidus) {
    tally(s, frozen_volume, p.volume);
    p.volume = -p.volume;
  }
  return p;
}

/// Counts a particle in its cell, and returns its rank there. The first marks the strips that its kernel
/// reaches.
static int enter_cell(const struct Site* s, int node, int is_frozen) {
  const int rank = atomic_inc(&INDEX(entered + is_frozen, node));
  for (int corner = 0; rank == 0 && corner < 9; ++corner) {
    const int reached = inner(s, inner(s, node, 0, corner % 3 - 1), 1, corner / 3 - 1);
    if (corner % 3 != 1 || s->setup->periodic)
      atomic_or(&s->marks[reached / STRIP], is_frozen ? holds_frozen : holds_molten);
  }
  return rank;
}

static void move_particles(const struct Site* s) {
  const int molten = s->control->molten;
  FOR_EACH(k, molten + s->control->arriving) {
    struct Particle p;
    if (k < molten) {
      p = s->sorted[k];
      if (s->control->dt > 0) p = advect_and_cool(s, p);
    } else {
      p = s->waiting[s->control->released + k - molten].particle;
    }
    if (p.volume != 0) p.rank = enter_cell(s, p.node, p.volume < 0);
    s->moved[k] = p;
  }
}
