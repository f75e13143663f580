// The phases that find the faces' velocity, as Solver's stages do. Each reads from its neighbours only what
// an earlier phase has written.

#define FOR_EACH_WET(k) FOR_EACH(k, STRIP * s->control->wet_strips)

static struct Face face_at(const struct Site* s, int node, int axis) {
  const struct Face face = {FIELD(face_thickness + axis, node), FIELD(face_load + axis, node)};
  return face;
}

static void find_slopes(const struct Site* s) {
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    FIELD(change, i) = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const int j = beside(s, i, axis, 1);
      const float rise = (FIELD(thickness, j) - FIELD(thickness, i)) + (FIELD(frozen, j) - FIELD(frozen, i));
      const float slope = rise / s->setup->spacing + FIELD(bed_slope + axis, i);
      const struct Face face =
          face_between(FIELD(thickness, i), FIELD(thickness, j), slope, s->setup->thinnest);
      FIELD(face_thickness + axis, i) = face.thickness;
      FIELD(face_load + axis, i) = face.load;
      FIELD(face_slope + axis, i) = slope;
    }
  }
}

/// The mean over the four faces of the other axis that touch this one, by their thickness.
static float cross_slope_at(const struct Site* s, int node, int axis) {
  const int other = 1 - axis;
  float2 sum = (float2)(0, s->setup->thinnest);
  for (int corner = 0; corner < 4; ++corner) {
    const int along = corner % 2 == 0 ? node : beside(s, node, axis, 1);
    const int face = corner < 2 ? along : beside(s, along, other, -1);
    sum += (float2)(FIELD(face_slope + other, face), 1) * FIELD(face_thickness + other, face);
  }
  return sum.x / sum.y;
}

static void find_creep(const struct Site* s) {
  const struct Step by = step_of(s);
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    for (int axis = 0; axis < 2; ++axis) {
      const int j = beside(s, i, axis, 1);
      const struct Face face = face_at(s, i, axis);
      struct Mobility mobility = {0, 0, 0, 0};
      if (face.thickness > 0) {
        mobility = mobility_of(&s->setup->lava, by, face, FIELD(face_slope + axis, i),
                               cross_slope_at(s, i, axis), FIELD(thickness, i), FIELD(thickness, j),
                               FIELD(total_cooled, i) + FIELD(total_cooled, j));
      }
      FIELD(face_velocity + axis, i) = mobility.velocity;
      FIELD(face_corrected + axis, i) = 0;
      FIELD(face_yielded + axis, i) = mobility.yielded;
      FIELD(face_wave + axis, i) = mobility.wave;
      FIELD(face_diffusivity + axis, i) = mobility.diffusivity;
    }
  }
}

/// At the step's start. After the coupling it is kept in two parts: what was smoothed, and the rest.
static float velocity_of(const struct Site* s, int node, int axis) {
  return FIELD(face_velocity + axis, node) + FIELD(face_corrected + axis, node);
}

static void look_ahead(const struct Site* s) {
  const struct Step by = step_of(s);
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    float gain = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const int j = beside(s, i, axis, -1);
      gain += FIELD(face_load + axis, j) * velocity_of(s, j, axis) -
              FIELD(face_load + axis, i) * velocity_of(s, i, axis);
      FIELD(axis == 0 ? link_east : link_north, i) =
          implicit_link(by, FIELD(face_wave + axis, i), FIELD(face_diffusivity + axis, i));
    }
    if (FIELD(thickness, i) > 0) {
      for (__global const struct Entry* vent = s->entries + INDEX(first_vent, i); vent->owner >= 0; ++vent)
        gain += vent->a * s->vents[vent->owner].rate / by.spacing;
    }
    FIELD(weight, i) = 1;
    FIELD(residual, i) = gain * by.dt / by.spacing;
  }
}

/// Returns the sums of the loads, and of those times the squared ways and uphill ways.
static float4 correct_velocity(const struct Site* s) {
  const struct Step by = step_of(s);
  float4 sums = 0;
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    for (int axis = 0; axis < 2; ++axis) {
      const float load = FIELD(face_load + axis, i);
      const struct Correction correction =
          corrected_by(by, FIELD(axis == 0 ? link_east : link_north, i),
                       FIELD(change, beside(s, i, axis, 1)) - FIELD(change, i), velocity_of(s, i, axis), load,
                       FIELD(face_slope + axis, i), FIELD(face_yielded + axis, i));
      FIELD(face_corrected + axis, i) = correction.velocity;
      sums += load * (float4)(1, correction.way * correction.way, correction.uphill * correction.uphill, 0);
    }
  }
  return sums;
}

static void couple_columns(const struct Site* s) {
  const struct Step by = step_of(s);
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    for (int axis = 0; axis < 2; ++axis) {
      const float h = FIELD(face_thickness + axis, i);
      const float drag = drag_of(by, h, FIELD(face_yielded + axis, i));
      FIELD(weight + axis, i) = drag;
      FIELD(residual + axis, i) = drag * FIELD(face_corrected + axis, i);
      FIELD(face_velocity + axis, i) -= FIELD(face_corrected + axis, i);
      FIELD(link_east + axis, i) = coupling_link(by, h, FIELD(face_thickness + axis, beside(s, i, 0, 1)));
      FIELD(link_north + axis, i) = coupling_link(by, h, FIELD(face_thickness + axis, beside(s, i, 1, 1)));
    }
  }
}

/// Returns the highest speed that particles feel.
static float limit_velocity(const struct Site* s) {
  const struct Step by = step_of(s);
  float fastest = 0;
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    for (int axis = 0; axis < 2; ++axis) {
      const float velocity = FIELD(face_corrected + axis, i);
      fastest = larger(fastest, felt_speed(by, face_at(s, i, axis), velocity));
      FIELD(face_corrected + axis, i) = held_to_a_cell(by, velocity);
    }
  }
  return fastest;
}

static void note_speed(const struct Site* s) {
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    float squared = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const int j = beside(s, i, axis, -1);
      const float part =
          velocity_at_node(FIELD(face_load + axis, i), FIELD(face_corrected + axis, i),
                           FIELD(face_load + axis, j), FIELD(face_corrected + axis, j), s->setup->resolved);
      squared += part * part;
    }
    FIELD(peak_speed, i) = larger(FIELD(peak_speed, i), sqrt(squared));
  }
}
