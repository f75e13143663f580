// The conjugate gradients of Screened, for one equation or for two at once. Each phase returns two sums for
// each.

static struct Iteration iteration_of(const struct Site* s, int equation) {
  return equation == 0 ? s->control->first : s->control->second;
}

/// The unknown: the two velocities in the coupling, and otherwise the change of the thickness.
static int unknown_of(const struct Site* s, int equation) {
  return s->control->stage == 1 ? face_corrected + equation : change;
}

static float4 in_place(float2 sums, int equation) {
  return equation == 0 ? (float4)(sums, 0, 0) : (float4)(0, 0, sums);
}

/// A node's four neighbours, and its links to them: east, west, north, south.
struct Star {
  int4 nodes;
  float4 links;
};

static struct Star star_at(const struct Site* s, int i, int equation) {
  const int4 nodes = (int4)(beside(s, i, 0, 1), beside(s, i, 0, -1), beside(s, i, 1, 1), beside(s, i, 1, -1));
  const struct Star star = {nodes,
                            (float4)(FIELD(link_east + equation, i), FIELD(link_east + equation, nodes.y),
                                     FIELD(link_north + equation, i), FIELD(link_north + equation, nodes.w))};
  return star;
}

/// The sum over the links of a field's values. What lies beyond a link of 0 may be anything.
static float linked(const struct Site* s, struct Star star, int field) {
  const float4 values = (float4)(FIELD(field, star.nodes.x), FIELD(field, star.nodes.y),
                                 FIELD(field, star.nodes.z), FIELD(field, star.nodes.w));
  const float4 parts = select((float4)(0), values * star.links, star.links > 0);
  return (parts.x + parts.y) + (parts.z + parts.w);
}

/// Keeps a node's residual, and returns what that adds to the progress and to the error's bound.
static float2 keep_residual(const struct Site* s, int i, int equation, float left) {
  const float over_diagonal = left / FIELD(diagonal + equation, i);
  FIELD(residual + equation, i) = left;
  FIELD(scaled + equation, i) = over_diagonal;
  return (float2)(left * over_diagonal, left * left / FIELD(weight + equation, i));
}

static float4 start_solve(const struct Site* s, int equation) {
  const int x = unknown_of(s, equation);
  float2 sums = 0;
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    const struct Star star = star_at(s, i, equation);
    const float own =
        FIELD(weight + equation, i) + (star.links.x + star.links.y) + (star.links.z + star.links.w);
    FIELD(diagonal + equation, i) = own;
    sums += keep_residual(s, i, equation,
                          FIELD(residual + equation, i) - (own * FIELD(x, i) - linked(s, star, x)));
  }
  return in_place(sums, equation);
}

/// The plane of this iteration's direction, or with `back` of the last one's.
static int direction_of(const struct Site* s, int equation, int back) {
  return direction + 2 * equation + (s->control->iterations + back) % 2;
}

/// Makes the next direction and multiplies it. A node works out its neighbours' for itself, which saves a
/// phase.
static float4 multiply(const struct Site* s, int equation) {
  const float kept = iteration_of(s, equation).kept;
  const int x = unknown_of(s, equation);
  const int last = direction_of(s, equation, 1);
  const int next = direction_of(s, equation, 0);
  float2 sums = 0;
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    const struct Star star = star_at(s, i, equation);
    float own = FIELD(scaled + equation, i);
    float around = linked(s, star, scaled + equation);
    if (kept > 0) {
      own += kept * FIELD(last, i);
      around += kept * linked(s, star, last);
    }
    const float value = FIELD(diagonal + equation, i) * own - around;
    FIELD(next, i) = own;
    FIELD(product + equation, i) = value;
    sums += (float2)(value * own, FIELD(x, i) * FIELD(x, i) * FIELD(weight + equation, i));
  }
  return in_place(sums, equation);
}

static float4 update(const struct Site* s, int equation) {
  const float along = iteration_of(s, equation).length;
  const int x = unknown_of(s, equation);
  const int way = direction_of(s, equation, 0);
  float2 sums = 0;
  FOR_EACH_WET(k) {
    const int i = node_in(s->wet, k);
    FIELD(x, i) += along * FIELD(way, i);
    sums +=
        keep_residual(s, i, equation, FIELD(residual + equation, i) - along * FIELD(product + equation, i));
  }
  return in_place(sums, equation);
}

static float4 iterate(const struct Site* s, int phase) {
  float4 sums = 0;
  for (int equation = 0; equation < 2; ++equation) {
    if (!iteration_of(s, equation).active) continue;
    sums += phase == starting_solve ? start_solve(s, equation)
                                    : (phase == multiplying ? multiply(s, equation) : update(s, equation));
  }
  return sums;
}
