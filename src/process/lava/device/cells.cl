// A counting sort of the particles by cell, and the sums of their kernels.
//
// Each item has a range of strips. Its four counts are of wet strips, of touched strips, of molten particles
// and of those that have just frozen. These last are sorted to after all the molten.

static int2 own_strips(const struct Site* s) {
  const int strips = s->setup->size / STRIP;
  const int each = (strips + (int)get_global_size(0) - 1) / (int)get_global_size(0);
  const int first = min(each * (int)get_global_id(0), strips);
  return (int2)(first, min(first + each, strips));
}

static bool is_touched(int marks) { return (marks & (holds_molten | holds_frozen | held_any)) != 0; }

static void count_cells(const struct Site* s) {
  const int2 range = own_strips(s);
  int4 counts = 0;
  for (int strip = range.x; strip < range.y; ++strip) {
    if (!is_touched(s->marks[strip])) continue;
    counts += (int4)(s->marks[strip] & holds_molten, 1, 0, 0);
    for (int i = strip * STRIP; i < (strip + 1) * STRIP; ++i)
      counts += (int4)(0, 0, INDEX(entered, i), INDEX(entered + 1, i));
  }
  vstore4(counts, s->setup->groups + get_global_id(0), s->counts);
  if (counts.y == 0) return;
  __global int* group = s->counts + 4 * get_group_id(0);
  atomic_add(group, counts.x);
  atomic_add(group + 1, counts.y);
  atomic_add(group + 2, counts.z);
  atomic_add(group + 3, counts.w);
}

static int4 sum_of_counts(const struct Site* s, int first, int past) {
  int4 sum = 0;
  for (int k = first; k < past; ++k) sum += vload4(k, s->counts);
  return sum;
}

static void place_cells(const struct Site* s) {
  const int own = s->setup->groups + (int)get_global_id(0);
  if (vload4(own, s->counts).y == 0) return;
  int4 next = sum_of_counts(s, 0, (int)get_group_id(0)) + sum_of_counts(s, own - (int)get_local_id(0), own);
  next.w += sum_of_counts(s, 0, s->setup->groups).z;
  const int2 range = own_strips(s);
  for (int strip = range.x; strip < range.y; ++strip) {
    const int marks = s->marks[strip];
    if (!is_touched(marks)) continue;
    if (marks & holds_molten) s->wet[next.x++] = strip * STRIP;
    s->touched[next.y++] = strip * STRIP;
    s->marks[strip] = ever_held | (marks & (holds_molten | holds_frozen) ? held_any : 0) |
                      (marks & holds_molten ? is_wet : 0);
    for (int i = strip * STRIP; i < (strip + 1) * STRIP; ++i) {
      INDEX(cell_begin, i) = next.z;
      INDEX(cell_begin + 1, i) = next.w;
      next += (int4)(0, 0, INDEX(entered, i), INDEX(entered + 1, i));
      INDEX(cell_end, i) = next.z;
      INDEX(cell_end + 1, i) = next.w;
      INDEX(entered, i) = INDEX(entered + 1, i) = 0;
    }
  }
}

static void sort_particles(const struct Site* s) {
  FOR_EACH(k, s->control->molten + s->control->arriving) {
    const struct Particle p = s->moved[k];
    if (p.volume != 0) s->sorted[INDEX(cell_begin + (p.volume < 0), p.node) + p.rank] = p;
  }
}

/// A node's thickness, and that times its mean cooling. The order within a cell is chance, so the sums are of
/// integers.
static float2 gathered(const struct Site* s, int node, int is_frozen) {
  long volume = 0;
  long cooled = 0;
  for (int up = -1; up <= 1; ++up) {
    for (int right = -1; right <= 1; ++right) {
      const int cell = inner(s, inner(s, node, 0, right), 1, up);
      const int x = right != 0 && wall_at(s, node, 0, right) ? right : -right;
      const int y = up != 0 && wall_at(s, node, 1, up) ? up : -up;
      for (int k = INDEX(cell_begin + is_frozen, cell), past = INDEX(cell_end + is_frozen, cell); k < past;
           ++k) {
        __global const struct Particle* p = &s->sorted[k];
        const float quanta = share_toward(shares_at(p->east, 0.5F), x) *
                             share_toward(shares_at(p->north, 0.5F), y) * fabs(p->volume) *
                             s->setup->sum_quanta;
        volume += (long)quanta;
        cooled += (long)(quanta * p->cooled);
      }
    }
  }
  return (float2)((float)volume, (float)cooled) / s->setup->sum_quanta /
         (s->setup->spacing * s->setup->spacing);
}

static float distance_from_vents(const struct Site* s, int node) {
  const float2 centre = convert_float2(cell_of(s, node)) + 0.5F;
  float nearest = MAXFLOAT;
  for (int k = 0; k < s->setup->vents; ++k)
    nearest = smaller(nearest, distance(centre, (float2)(s->vents[k].x, s->vents[k].y)));
  return nearest * s->setup->spacing;
}

/// Also notes the peaks. Returns how far from the vents the newly reached nodes are.
static float sum_kernels(const struct Site* s) {
  const float resolved = s->setup->resolved;
  float front = 0;
  FOR_EACH(k, STRIP * s->control->touched_strips) {
    const int i = node_in(s->touched, k);
    if (s->setup->closed && (INDEX(edge_flags, i) & beyond_edge)) continue;
    const float2 molten = gathered(s, i, 0);
    if (s->control->freezing > 0) FIELD(frozen, i) += gathered(s, i, 1).x;
    FIELD(thickness, i) = molten.x;
    FIELD(total_cooled, i) = molten.y;
    for (int field = change; !(s->marks[i / STRIP] & is_wet) && field < face_slope; ++field)
      FIELD(field, i) = 0;

    const float cover = molten.x + FIELD(frozen, i);
    const float peak = FIELD(peak_thickness, i);
    FIELD(arrival, i) += larger(smaller(cover, resolved) - peak, 0) * s->control->time.high;
    FIELD(peak_thickness, i) = larger(peak, cover);
    if (peak <= resolved / 4 && cover > resolved / 4) front = larger(front, distance_from_vents(s, i));
  }
  return front;
}
