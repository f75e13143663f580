#include "process/water/fields.hpp"

namespace colluvia::water {
namespace {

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

}  // namespace

Fields::Fields(const Section& grid, const std::vector<Body>& rigid)
    : section(grid), bodies(rigid), open(grid.open), room(grid.room), held(grid.size()), fill(grid.size()), wet(grid.size()),
      node_stride_(2 * grid.columns + 4), nodes_(static_cast<std::size_t>(2 * grid.rows + 4) * node_stride_) {
  for (auto* field : {&lightness, &velocity, &change, &shift}) field->fill(std::vector<float>(grid.size()));
  place_bodies();
}

void Fields::place_bodies() {
  open = section.open;
  room = section.room;
  may_part.assign(section.size(), 0);
  for (int k = section.index(0, section.rows - 1); k < section.index(section.columns, section.rows - 1); ++k) {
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
      const std::array corners{body.distance(low), body.distance(low + Vec2{1, 0}), body.distance(low + Vec2{0, 1}), body.distance(low + Vec2{1, 1})};
      const auto covered = [&](std::size_t a, std::size_t b) {
        const double share = share_below(corners.at(a), corners.at(b));
        return share > 1 - least_opening ? 1 : share;
      };
      const std::array before{covered(0, 2), covered(0, 1)};
      for (const std::size_t axis : {0, 1}) {
        float& opening = open.at(axis)[k];
        opening = opening - before.at(axis) < least_opening ? 0 : opening - static_cast<float>(before.at(axis));
      }
      const Vec2 out{covered(1, 3) - before[0], covered(2, 3) - before[1]};
      if (out == Vec2{}) return;
      levers[which].push_back({cell, {out.x, out.y, cross(low + Vec2{0.5, 0.5} - body.state.centre, out)}});
      may_part[k] = 1;
    });
  }
}

void Fields::take(const std::vector<Particle>& particles) {
  if (!bodies.empty()) place_bodies();
  std::ranges::fill(wet, 0);
  for_each_cell([&](int k, Cell /*cell*/) { fill[k] = held[k] = 0; });
  Four lowest{1e9F, 1e9F, 1e9F, 1e9F};
  for (const Particle& particle : particles) {
    const Four place{particle.x, particle.z, -particle.x, -particle.z};
    lowest = place < lowest ? place : lowest;
  }
  const auto whole = [&](int k) { return static_cast<int>(std::abs(lowest[k])); };
  window = {{std::max(0, whole(0) - 3), std::max(0, whole(1) - 3)}, {std::min(section.columns, whole(2) + 4), std::min(section.rows, whole(3) + 4)}};
  for (int up = 2 * window.low.row - 1; up <= 2 * window.end.row + 1; ++up)
    std::fill(&nodes_[node(2 * window.low.column - 1, up)], &nodes_[node(2 * window.end.column + 2, up)], Four{});

  const int stride = node_stride_;
  Four* nodes = &nodes_[node(0, 0)];
  for (const Particle& particle : particles) {
    const int across = static_cast<int>(2 * particle.x);
    const int up = static_cast<int>(2 * particle.z);
    const Four load = particle.load();
    const Four upper = load * (2 * particle.z - static_cast<float>(up));
    const float right = 2 * particle.x - static_cast<float>(across);
    Four* first = &nodes[up * stride + across];
    first[0] += (load - upper) * (1 - right);
    first[1] += (load - upper) * right;
    first[stride] += upper * (1 - right);
    first[stride + 1] += upper * right;
  }
  for_each_cell([&](int k, Cell cell) {
    const Four* centre = &nodes[(2 * cell.row + 1) * stride + 2 * cell.column + 1];
    const auto around = [&](const Four* at) {
      return at[0] + 0.5F * (at[-1] + at[1] + at[-stride] + at[stride]) + 0.25F * (at[-stride - 1] + at[-stride + 1] + at[stride - 1] + at[stride + 1]);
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
    fill[k] = room[k] > 0.999F || held[k] == 0 ? held[k] : level_fill(section.rooms[k], held[k] * section.room[k] / std::max(room[k], 0.02F));
  });
  // A sliver beside a solid has too few particles to tell. It is wet if the roomier cells around it all are.
  constexpr float roomy = 0.6F;
  for_each_cell([&](int k, Cell /*cell*/) {
    if (fill[k] < 0.5 && room[k] < roomy) {
      float least = 2;
      for (const Cell way : all_neighbours) {
        const int other = k + way.row * section.stride + way.column;
        if (room[other] >= roomy) least = std::min(least, fill[other]);
      }
      if (least >= 0.5 && least < 2) fill[k] = least;
    }
    wet[k] = fill[k] >= 0.5 && open[0][k] + open[0][k + 1] + open[1][k] + open[1][k + section.stride] > 0 ? 1 : 0;
  });
}

bool Fields::deep(int k) const {
  return wet[k] != 0 && std::ranges::all_of(all_neighbours, [&](Cell way) {
    const int other = k + way.row * section.stride + way.column;
    return wet[other] != 0 || room[other] < 0.3F;
  });
}

void Fields::spread_to_nodes(double cells_per_speed) {
  const auto scale = static_cast<float>(cells_per_speed);
  const auto upright = [&](int k) { return Four{change[0][k], 0, velocity[0][k] * scale + shift[0][k], 0}; };
  const auto level = [&](int k) { return Four{0, change[1][k], 0, velocity[1][k] * scale + shift[1][k]}; };
  const auto [low, end] = window;
  for (int row = low.row; row <= end.row; ++row) {
    // Beyond the window, the faces on its edge have 0, and the flow along the edge goes on.
    const int above = section.index(0, std::min(row, end.row - 1));
    const int below = section.index(0, std::max(row - 1, low.row));
    const auto level_at = [&](int column, int up) { return up < end.row ? level(section.index(std::clamp(column, low.column, end.column - 1), up)) : Four{}; };
    Four* corners = &nodes_[node(0, 2 * row)];
    Four* sides = corners + node_stride_;
    Four u_side = upright(above + low.column);
    Four u_corner = 0.5F * (u_side + upright(below + low.column));
    Four w_bottom = level_at(low.column, row);
    Four w_centre = 0.5F * (w_bottom + level_at(low.column, row + 1));
    for (std::ptrdiff_t k = low.column; k <= end.column; ++k) {
      const auto column = static_cast<int>(k);
      const bool inside = column + 1 < end.column;
      const Four next_side = inside ? upright(above + column + 1) : Four{};
      const Four next_corner = inside ? 0.5F * (next_side + upright(below + column + 1)) : Four{};
      const Four bottom = level_at(column, row);
      const Four centre = 0.5F * (bottom + level_at(column, row + 1));
      corners[2 * k] = u_corner + 0.5F * (w_bottom + bottom);
      corners[2 * k + 1] = 0.5F * (u_corner + next_corner) + bottom;
      sides[2 * k] = u_side + 0.5F * (w_centre + centre);
      sides[2 * k + 1] = 0.5F * (u_side + next_side) + centre;
      u_side = next_side;
      u_corner = next_corner;
      w_bottom = bottom;
      w_centre = centre;
    }
  }
}

void Fields::keep_out(Particle& particle) const {
  constexpr float clearance = 0.02F;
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
  const int column = std::clamp(static_cast<int>(particle.x), 0, section.columns - 1);
  if (particle.x >= clearance && particle.x <= right && particle.z <= lid && particle.z >= std::max(section.bed[column], section.bed[column + 1]) + clearance) return;
  const Vec2 normal = section.bed_normal(particle.x);
  if (const double depth = section.bed_at(particle.x) + clearance - particle.z; depth > 0) stop_at(normal, depth * normal.y, {});
  if (particle.x < clearance) stop_at({1, 0}, 0, {});
  if (particle.x > right) stop_at({-1, 0}, 0, {});
  if (particle.z > lid) stop_at({0, -1}, 0, {});
  // Written so that a place that is no number also ends up on the grid.
  particle.x = std::fmin(std::fmax(particle.x, clearance), right);
  particle.z = std::fmin(std::fmax(particle.z, static_cast<float>(section.bed_at(particle.x)) + clearance), lid);
}

void Fields::give(std::vector<Particle>& particles, double cells_per_speed) {
  spread_to_nodes(cells_per_speed);
  const int stride = node_stride_;
  const Four* nodes = &nodes_[node(0, 0)];
  const auto read = [=](float x, float z) {
    const int across = static_cast<int>(2 * x);
    const int up = static_cast<int>(2 * z);
    const float upper = 2 * z - static_cast<float>(up);
    const Four* first = &nodes[up * stride + across];
    const Four left = first[0] + (first[stride] - first[0]) * upper;
    return left + (first[1] + (first[stride + 1] - first[1]) * upper - left) * (2 * x - static_cast<float>(across));
  };
  const auto within = [](float value, int low, int end) { return std::min(static_cast<float>(end), std::max(static_cast<float>(low), value)); };
  const auto [low, end] = window;
  for (Particle& particle : particles) {
    const Four here = read(particle.x, particle.z);
    const Four midway = read(within(particle.x + 0.5F * here[2], low.column, end.column), within(particle.z + 0.5F * here[3], low.row, end.row));
    particle.u += here[0];
    particle.w += here[1];
    particle.x += midway[2];
    particle.z += midway[3];
  }
  for (Particle& particle : particles) keep_out(particle);
}

}  // namespace colluvia::water
