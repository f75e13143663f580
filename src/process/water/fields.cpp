#include "process/water/fields.hpp"

namespace colluvia::water {
namespace {

/// A particle that has gone into a solid is put so far outside it, in cells.
constexpr float clearance = 0.02F;
constexpr std::size_t batch = 128;

/// The share of a cell's weights that lies beyond a straight edge at this distance from its centre.
float share_beyond(double distance) {
  const double tail = square(std::max(0.0, 1 - std::abs(distance))) / 2;
  return static_cast<float>(distance > 0 ? tail : 1 - tail);
}

/// The water lies at the bottom of the room that the bed leaves, and its level goes on into the bed.
float level_fill(const Section::Room& room, float held) {
  float fill = 0;
  for (std::size_t k = 0; k < room.size() && held > 0; ++k) {
    fill += Section::whole_room[k] * (held >= room[k] ? 1 : held / room[k]);
    held -= room[k];
  }
  return fill + std::max(held, 0.F);
}

/// The node at the lower left of a place, and how far it is toward the others.
struct Spot {
  int first;
  Four upper;
  Four right;
};

inline Spot spot_of(Four place, int stride) {
  using Wholes = int __attribute__((vector_size(16)));
  const auto whole = __builtin_convertvector(place + place, Wholes);
  const Four part = place + place - __builtin_convertvector(whole, Four);
  return {whole[1] * stride + whole[0], __builtin_shufflevector(part, part, 1, 1, 1, 1),
          __builtin_shufflevector(part, part, 0, 0, 0, 0)};
}

}  // namespace

Fields::Fields(const Section& grid, const std::vector<Body>& rigid)
    : section(grid),
      bodies(rigid),
      open(grid.open),
      room(grid.room),
      held(grid.size()),
      fill(grid.size()),
      wet(grid.size()),
      node_stride_(2 * grid.columns + 4),
      nodes_(static_cast<std::size_t>(2 * grid.rows + 4) * node_stride_) {
  for (auto* field : {&lightness, &velocity, &change, &shift}) field->fill(std::vector<float>(grid.size()));
  for (int k = 0; k < grid.columns; ++k) clear_.push_back(std::max(grid.bed[k], grid.bed[k + 1]));
  place_bodies();
}

void Fields::place_bodies() {
  open = section.open;
  room = section.room;
  may_part.assign(section.size(), 0);
  for (int k = section.index(0, section.rows - 1); k < section.index(section.columns, section.rows - 1);
       ++k) {
    room[k] *= 1 - Section::whole_room.back();
    may_part[k] = 1;
  }
  levers.assign(bodies.size(), {});
  for (std::size_t which = 0; which < bodies.size(); ++which) {
    const Body& body = bodies[which];
    body.for_each_cell(section, 2, [&](Cell cell) {
      const int k = section.index(cell.column, cell.row);
      const Vec2 low{1.0 * cell.column, 1.0 * cell.row};
      const double distance = body.distance(low + Vec2{0.5, 0.5});
      room[k] *= 1 - share_beyond(distance);
      if (distance < -1) open[0][k] = open[1][k] = 0;
      if (std::abs(distance) > 1) return;
      const std::array corners{body.distance(low), body.distance(low + Vec2{1, 0}),
                               body.distance(low + Vec2{0, 1}), body.distance(low + Vec2{1, 1})};
      const auto covered = [&](std::size_t a, std::size_t b) {
        const double share = share_below(corners.at(a), corners.at(b));
        return share > 1 - least_opening ? 1 : share;
      };
      const std::array before{covered(0, 2), covered(0, 1)};
      for (const std::size_t axis : {0, 1}) {
        float& opening = open.at(axis)[k];
        opening =
            opening - before.at(axis) < least_opening ? 0 : opening - static_cast<float>(before.at(axis));
      }
      const Vec2 out{covered(1, 3) - before[0], covered(2, 3) - before[1]};
      if (out == Vec2{}) return;
      levers[which].push_back({cell, {out.x, out.y, cross(low + Vec2{0.5, 0.5} - body.state.centre, out)}});
      may_part[k] = 1;
    });
  }
}

// The squares of 2 x 2 cells that hold a particle, and those around them.
void Fields::find_runs(const std::vector<Particle>& particles) {
  const int across = section.columns / 2 + 4;
  std::vector<std::uint8_t> holds(static_cast<std::size_t>(section.rows / 2 + 3) * across);
  std::uint8_t* squares = &holds[across + 1];
  for (const Particle& particle : particles)
    squares[static_cast<int>(0.5F * particle.z) * across + static_cast<int>(0.5F * particle.x)] = 1;
  runs_.clear();
  window = {{section.columns, section.rows}, {}};
  std::vector<std::uint8_t> beside(across);
  for (int row = 0; row < section.rows; row += 2) {
    const std::uint8_t* own = &holds[static_cast<std::size_t>(row / 2 + 1) * across];
    for (int k = 0; k < across; ++k) beside[k] = own[k - across] | own[k] | own[k + across];
    for (auto first = std::ranges::find(beside, 1); first != beside.end();) {
      auto last = first;
      while (std::find(last + 1, std::min(last + 5, beside.end()), 1) != std::min(last + 5, beside.end()))
        last = std::find(last + 1, beside.end(), 1);
      const Run run{row, std::max(0, 2 * static_cast<int>(first - beside.begin()) - 4),
                    std::min(section.columns, 2 * static_cast<int>(last - beside.begin()) + 2)};
      runs_.push_back(run);
      if (row + 1 < section.rows) runs_.push_back({row + 1, run.first, run.end});
      window = {{std::min(window.low.column, run.first), std::min(window.low.row, row)},
                {std::max(window.end.column, run.end), runs_.back().row + 1}};
      first = std::find(last + 1, beside.end(), 1);
    }
  }
}

void Fields::take(const std::vector<Particle>& particles) {
  if (!bodies.empty()) place_bodies();
  was_wet_ = std::exchange(wet, std::vector<std::uint8_t>(section.size()));
  for_each_cell([&](int k, Cell /*cell*/) { fill[k] = held[k] = 0; });
  find_runs(particles);
  for (const auto [row, first, end] : runs_) {
    for (int up = 2 * row - (row == 0 ? 1 : 0); up <= 2 * row + (row + 1 == section.rows ? 2 : 1); ++up)
      std::fill(&nodes_[node(2 * first - 1, up)], &nodes_[node(2 * end + 1, up)], Four{});
  }
  const int stride = node_stride_;
  Four* nodes = &nodes_[node(0, 0)];
  for (const Particle& particle : particles) {
    const auto [first, up, right] = spot_of(particle.motion(), stride);
    const Four upper = particle.load() * up;
    const Four lower = particle.load() - upper;
    Four* corner = &nodes[first];
    corner[0] += lower - lower * right;
    corner[1] += lower * right;
    corner[stride] += upper - upper * right;
    corner[stride + 1] += upper * right;
  }
  for_each_cell([&](int k, Cell cell) {
    const Four* centre = &nodes[(2 * cell.row + 1) * stride + 2 * cell.column + 1];
    const auto around = [&](const Four* at) {
      return at[0] + 0.5F * (at[-1] + at[1] + at[-stride] + at[stride]) +
             0.25F * (at[-stride - 1] + at[-stride + 1] + at[stride - 1] + at[stride + 1]);
    };
    held[k] = around(centre)[3];
    for (const std::size_t axis : {0, 1}) {
      const Four sum = around(centre - (axis == 0 ? 1 : stride));
      const float inverse = sum[2] > 1e-7F ? 1 / sum[2] : 0;
      velocity[axis][k] = sum[axis] * inverse;
      lightness[axis][k] = sum[3] * inverse;
    }
  });
  find_surface();
}

void Fields::find_surface() {
  for_each_cell([&](int k, Cell /*cell*/) {
    fill[k] = room[k] > 0.999F || held[k] == 0
                  ? held[k]
                  : level_fill(section.rooms[k], held[k] * section.room[k] / std::max(room[k], 0.02F));
  });
  // A sliver beside a solid has too few particles to tell. It is wet if the roomier cells around it all are.
  constexpr float roomy = 0.6F;
  // A cell gets wet at a higher fill than it dries at, or a surface through the centres would flicker.
  const float wetting = std::ranges::find(was_wet_, 1) != was_wet_.end() ? 0.56F : 0.5337F;
  for_each_cell([&](int k, Cell /*cell*/) {
    if (room[k] < roomy && room[k] > 0 && fill[k] < wetting) {
      float least = 2;
      for (const Cell way : all_neighbours) {
        const int other = k + way.row * section.stride + way.column;
        if (room[other] >= roomy) least = std::min(least, fill[other]);
      }
      if (least >= wetting && least < 2) fill[k] = least;
    }
    wet[k] = fill[k] >= (was_wet_[k] != 0 ? 0.51F : wetting) &&
                     open[0][k] + open[0][k + 1] + open[1][k] + open[1][k + section.stride] > 0
                 ? 1
                 : 0;
  });
}

bool Fields::deep(int k) const {
  const auto three = [&](int middle) { return wet[middle - 1] & wet[middle] & wet[middle + 1]; };
  if ((three(k - section.stride) & three(k) & three(k + section.stride)) != 0) return true;
  return wet[k] != 0 && std::ranges::all_of(all_neighbours, [&](Cell way) {
           const int other = k + way.row * section.stride + way.column;
           return wet[other] != 0 || room[other] < 0.3F;
         });
}

void Fields::spread_to_nodes(Run run, float cells_per_speed) {
  // The faces on the right wall and on the lid have 0, and the flow along a wall goes on up to it.
  const auto upright = [&](int k) {
    return Four{change[0][k], 0, velocity[0][k] * cells_per_speed + shift[0][k], 0};
  };
  const auto level = [&](int k) {
    return Four{0, change[1][k], 0, velocity[1][k] * cells_per_speed + shift[1][k]};
  };
  const int above = section.index(0, std::min(run.row, section.rows - 1));
  const int below = section.index(0, std::max(run.row - 1, 0));
  const int own = section.index(0, run.row);
  Four* corners = &nodes_[node(0, 2 * run.row)];
  Four* sides = corners + node_stride_;
  Four u_side = upright(above + run.first);
  Four u_corner = 0.5F * (u_side + upright(below + run.first));
  Four w_bottom = level(own + run.first);
  Four w_centre = 0.5F * (w_bottom + level(own + section.stride + run.first));
  for (int column = run.first; column <= run.end; ++column) {
    const std::ptrdiff_t k = 2 * std::ptrdiff_t{column};
    const int inside = own + std::min(column, run.end - 1);
    const Four next_side = upright(above + column + 1);
    const Four next_corner = 0.5F * (next_side + upright(below + column + 1));
    const Four bottom = level(inside);
    const Four centre = 0.5F * (bottom + level(inside + section.stride));
    corners[k] = u_corner + 0.5F * (w_bottom + bottom);
    corners[k + 1] = 0.5F * (u_corner + next_corner) + bottom;
    sides[k] = u_side + 0.5F * (w_centre + centre);
    sides[k + 1] = 0.5F * (u_side + next_side) + centre;
    u_side = next_side;
    u_corner = next_corner;
    w_bottom = bottom;
    w_centre = centre;
  }
}

void Fields::keep_out(Particle& particle) const {
  const auto stop_at = [&](Vec2 normal, double depth, Vec2 own_velocity) {
    const double into = std::max(0.0, dot(own_velocity - Vec2{particle.u, particle.w}, normal));
    particle.x += static_cast<float>(normal.x * depth);
    particle.z += static_cast<float>(normal.y * depth);
    particle.u += static_cast<float>(normal.x * into);
    particle.w += static_cast<float>(normal.y * into);
  };
  for (const Body& body : bodies) {
    if (!body.near(particle.place(), clearance)) continue;
    if (const double distance = body.distance(particle.place()); distance < clearance)
      stop_at(body.normal(particle.place()), clearance - distance, body.velocity_at(particle.place()));
  }
  const auto right = static_cast<float>(section.columns) - clearance;
  const auto lid = static_cast<float>(section.rows) - clearance;
  const Vec2 normal = section.bed_normal(particle.x);
  if (const double depth = section.bed_at(particle.x) - particle.z; depth > 0)
    stop_at(normal, depth * normal.y + clearance, {});
  if (particle.x < clearance) stop_at({1, 0}, 0, {});
  if (particle.x > right) stop_at({-1, 0}, 0, {});
  if (particle.z > lid) stop_at({0, -1}, 0, {});
  // Written so that a place that is no number also ends up on the grid.
  particle.x = std::fmin(std::fmax(particle.x, clearance), right);
  particle.z = std::fmin(std::fmax(particle.z, static_cast<float>(section.bed_at(particle.x))), lid);
}

void Fields::give(std::vector<Particle>& particles, double cells_per_speed) {
  for (const Run& run : runs_) {
    spread_to_nodes(run, static_cast<float>(cells_per_speed));
    if (run.row + 1 == section.rows)
      spread_to_nodes({section.rows, run.first, run.end}, static_cast<float>(cells_per_speed));
  }
  for (std::size_t first = 0; first < particles.size(); first += batch)
    move(std::span(particles).subspan(first, std::min(batch, particles.size() - first)));
}

void Fields::move(std::span<Particle> particles) const {
  const int stride = node_stride_;
  const Four* nodes = &nodes_[node(0, 0)];
  const auto read = [=](Four place) {
    const auto [first, upper, right] = spot_of(place, stride);
    const Four* corner = &nodes[first];
    const Four left = corner[0] + (corner[stride] - corner[0]) * upper;
    return left + (corner[1] + (corner[stride + 1] - corner[1]) * upper - left) * right;
  };
  const Four most{static_cast<float>(section.columns) - clearance,
                  static_cast<float>(section.rows) - clearance, 0, 0};
  const auto within = [](Four value, Four low, Four high) {
    value = value > low ? value : low;
    return value < high ? value : high;
  };
  // In two passes, the processor overlaps more particles.
  std::array<Four, batch> midway;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const float* clear = clear_.data();
  const bool any_body = !bodies.empty();
  for (std::size_t k = 0; k < particles.size(); ++k) {
    Particle& particle = particles[k];
    const Four place = particle.motion();
    const Four here = read(place);
    particle.set_motion(place + __builtin_shufflevector(Four{}, here, 0, 1, 4, 5));
    // No further than the cells that are kept up to date.
    midway[k] =
        within(place + within(0.5F * __builtin_shufflevector(here, here, 2, 3, 2, 3), Four{} - 1, Four{} + 1),
               Four{}, most);
  }
  for (std::size_t k = 0; k < particles.size(); ++k) {
    Particle& particle = particles[k];
    const Four moved = particle.motion() + __builtin_shufflevector(read(midway[k]), Four{}, 2, 3, 4, 5);
    particle.set_motion(moved);
    if (!(moved[0] >= clearance && moved[0] <= most[0] && moved[1] <= most[1] &&
          moved[1] >= clear[static_cast<int>(moved[0])]) ||
        (any_body && std::ranges::any_of(
                         bodies, [&](const Body& body) { return body.near(particle.place(), clearance); })))
      keep_out(particle);
  }
}

}  // namespace colluvia::water
