// What LavaSimulation's loops decide on the processor: the step's length, when a solve is done, and whether a
// step holds. One item does this between any two phases, so the host need not look.

/// The volume that a vent gives in the next `dt`.
static float inflow_of(const struct Site* s, __global const struct Vent* vent, float dt) {
  const struct Moment now = s->control->time;
  __global const struct Rate* rates = s->rates + vent->first_row;
  int row = 0;
  for (int past = vent->rows; past - row > 1;) {
    const int middle = (row + past) / 2;
    if (since(now, rates[middle].from) >= 0) {
      row = middle;
    } else {
      past = middle;
    }
  }
  float volume = 0;
  for (; row + 1 < vent->rows && since(rates[row].from, now) < dt; ++row)
    volume += rates[row].value *
              (smaller(since(rates[row + 1].from, now), dt) - larger(since(rates[row].from, now), 0));
  return volume;
}

/// Sets the vents' rates for a step of `dt`, and returns the volume that all give.
static float open_vents(const struct Site* s, float dt) {
  float all = 0;
  for (int k = 0; k < s->setup->vents; ++k) {
    const float volume = inflow_of(s, &s->vents[k], dt);
    s->vents[k].rate = volume / dt;
    all += volume;
  }
  return all;
}

static float gentle_step(const struct Site* s, float dt) {
  const struct Setup* setup = s->setup;
  for (int k = 0; k < setup->vents; ++k) {
    const float age = since(s->control->time, s->vents[k].start);
    if (age >= 0) dt = smaller(dt, setup->step_scale * most_ageing * age + setup->first_step);
  }
  if (s->control->molten > 0) dt = smaller(dt, setup->cooling_step);
  const float most = larger(2 * s->control->last_inflow, setup->particle_volume);
  while (open_vents(s, dt) > most) dt *= 0.7F;
  return dt;
}

static int try_step(const struct Site* s, float dt) {
  __global struct Control* c = s->control;
  c->dt = dt;
  c->last_inflow = open_vents(s, dt);
  c->stage = 0;
  c->solved = c->coupled = true;
  return finding_slopes;
}

/// Moves the clock on by the step, and finds the particles that have come due.
static int take_step(const struct Site* s) {
  __global struct Control* c = s->control;
  c->reached = c->dt >= since(c->until, c->time);
  c->time = c->reached ? c->until : later_by(c->time, c->dt);
  int due = c->released;
  for (int past = c->waiting; due < past;) {
    const int middle = due + (past - due) / 2;
    if (since(c->time, s->waiting[middle].due) >= 0) {
      due = middle + 1;
    } else {
      past = middle;
    }
  }
  c->arriving = due - c->released;
  return moving;
}

static int begin_step(const struct Site* s) {
  __global struct Control* c = s->control;
  const float longest = since(c->until, c->time);
  if (longest <= 1e-13F * c->time.high) {
    c->dt = 0;
    c->time = c->until;
    return take_step(s);
  }
  float dt = gentle_step(s, smaller(c->next_step, longest));
  if (dt < longest) dt = smaller(dt, longest / 2);
  c->cut_short = dt >= longest / 2;
  c->tries = 0;
  return try_step(s, dt);
}

static int judge_step(const struct Site* s, float fastest) {
  __global struct Control* c = s->control;
  const float least_uphill =
      s->setup->lava.solidus > 0 || c->last_inflow > 0 ? harmless_uphill : unnoticed_uphill;
  const float excess = larger(fastest * c->dt / s->setup->spacing / most_cells,
                              c->uphill / (most_uphill * c->mean_cells + least_uphill)) /
                       s->setup->step_scale;
  if (!c->solved || !(excess < most_excess))
    return c->tries++ == most_tries ? failed : try_step(s, c->dt / (c->solved ? smaller(excess, 1e3F) : 10));
  if (!c->cut_short || c->tries > 0) c->next_step = c->dt / larger(excess, 0.75F);
  c->speed = fastest;
  c->top_speed = larger(c->top_speed, fastest);
  c->unsolved += !c->coupled;
  c->particle_steps += c->molten;
  ++c->steps;
  return take_step(s);
}

/// Takes one equation's sums from a phase. Returns whether it is still sound.
static bool follow(__global struct Iteration* it, int phase, float2 sums, float tolerance) {
  if (!it->active) return true;
  if (phase == multiplying) {
    it->size = sums.y;
    it->length = it->progress / sums.x;
    it->active = it->error > tolerance * tolerance * it->size && sums.x > 0;
    return true;
  }
  it->kept = phase == updating ? sums.x / it->progress : 0;
  it->progress = sums.x;
  it->error = sums.y;
  it->active = sums.x > 0 && (phase == starting_solve || it->error > tolerance * tolerance * it->size);
  return isfinite(it->error);
}

static int go_on_solving(const struct Site* s, float4 sums) {
  __global struct Control* c = s->control;
  const float tolerance = c->stage == 1 ? s->setup->coupling_tolerance : look_ahead_tolerance;
  bool sound = follow(&c->first, c->phase, sums.xy, tolerance);
  sound = follow(&c->second, c->phase, sums.zw, tolerance) && sound;
  const bool active = c->first.active || c->second.active;
  if (c->phase == updating && ++c->iterations == 1000 && active) sound = false;
  if (sound && active) return c->phase == multiplying ? updating : multiplying;
  if (c->stage != 1) {
    c->solved = c->solved && sound;
    return correcting;
  }
  c->coupled = sound;
  c->stage = 2;
  return looking_ahead;
}

static int after_correcting(const struct Site* s, float4 sums) {
  __global struct Control* c = s->control;
  if (c->stage == 2) return limiting;
  c->mean_cells = sqrt(sums.y / (sums.x + s->setup->thinnest));
  c->uphill = sqrt(sums.z / (sums.x + s->setup->thinnest));
  c->stage = 1;
  return coupling;
}

static int after_sorting(const struct Site* s) {
  __global struct Control* c = s->control;
  const int4 counts = sum_of_counts(s, 0, s->setup->groups);
  for (int k = 0; k < 4 * s->setup->groups; ++k) s->counts[k] = 0;
  c->released += c->arriving;
  c->wet_strips = counts.x;
  c->touched_strips = counts.y;
  c->molten = counts.z;
  c->freezing = counts.w;
  return summing;
}

/// From the sums and the largest value that the phase just done has gathered.
static int next_phase(const struct Site* s, float4 sums, float largest) {
  __global struct Control* c = s->control;
  switch (c->phase) {
    case beginning: return begin_step(s);
    case looking_ahead:
    case coupling:
      c->iterations = 0;
      c->first.active = true;
      c->second.active = c->phase == coupling;
      return starting_solve;
    case starting_solve:
    case multiplying:
    case updating: return go_on_solving(s, sums);
    case correcting: return after_correcting(s, sums);
    case limiting: return judge_step(s, largest);
    case sorting: return after_sorting(s);
    case summing:
      c->front = larger(c->front, largest);
      return --c->steps_left == 0 || c->reached || (c->molten == 0 && c->released == c->waiting)
                 ? halted
                 : begin_step(s);
    default: return c->phase + 1;
  }
}
