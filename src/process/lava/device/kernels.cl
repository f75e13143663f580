// The two kernels. The host launches them in turn without looking: `work` does the phase that is due with all
// items, and `decide`, with one group, chooses the next.
//
// OpenCL 1.2 orders memory between groups only from one launch to the next. So in a launch of `work`, no item
// reads what another writes, but through atomics whose order does not matter; and only `decide` writes the
// control.

#define PARAMETERS                                                                                           \
  const struct Setup setup, __global struct Control *control, __global float *fields, __global int *indices, \
      __global int *marks, __global int *wet, __global int *touched, __global struct Particle *sorted,       \
      __global struct Particle *moved, __global const struct Waiting *waiting, __global struct Vent *vents,  \
      __global const struct Rate *rates, __global const struct Entry *entries,                               \
      __global const uchar *terrain, __global uint *tallies, __global int *counts,                           \
      __global float8 *partials, __local float8 *scratch
#define SITE                                                            \
  {&setup, control, fields, indices, marks,   wet,     touched, sorted, \
   moved,  waiting, vents,  rates,   entries, terrain, tallies, counts}

/// The low half holds sums, and the high half the largest of something that is not negative.
static float8 joined(float8 a, float8 b) { return (float8)(a.lo + b.lo, fmax(a.hi, b.hi)); }

/// Over a group of any size, in a fixed order. Every item must come here; the first gets the result.
static float8 reduced(float8 own, __local float8* scratch) {
  const int item = (int)get_local_id(0);
  scratch[item] = own;
  for (int left = (int)get_local_size(0); left > 1; left = (left + 1) / 2) {
    barrier(CLK_LOCAL_MEM_FENCE);
    if (item < left / 2) scratch[item] = joined(scratch[item], scratch[item + (left + 1) / 2]);
  }
  return scratch[item];
}

__kernel void work(PARAMETERS) {
  const struct Site site = SITE;
  const struct Site* s = &site;
  const int phase = control->phase;
  float8 own = 0;
  switch (phase) {
    case finding_slopes: find_slopes(s); break;
    case finding_creep: find_creep(s); break;
    case looking_ahead: look_ahead(s); break;
    case coupling: couple_columns(s); break;
    case starting_solve:
    case multiplying:
    case updating: own.lo = iterate(s, phase); break;
    case correcting: own.lo = correct_velocity(s); break;
    case limiting: own.s4 = limit_velocity(s); break;
    case moving:
      if (control->dt > 0) note_speed(s);
      move_particles(s);
      break;
    case counting: count_cells(s); break;
    case placing: place_cells(s); break;
    case sorting: sort_particles(s); break;
    case summing: own.s4 = sum_kernels(s); break;
    default: break;
  }
  own = reduced(own, scratch);
  if (get_local_id(0) == 0) partials[get_group_id(0)] = own;
}

__kernel void decide(PARAMETERS) {
  const struct Site site = SITE;
  float8 own = 0;
  for (int group = (int)get_local_id(0); group < setup.groups; group += (int)get_local_size(0))
    own = joined(own, partials[group]);
  own = reduced(own, scratch);
  if (get_local_id(0) != 0 || control->phase == halted || control->phase == failed) return;
  ++control->ticks;
  control->phase = next_phase(&site, own.lo, own.s4);
}
