#include "process/rockfall/piston/carpet.hpp"

namespace colluvia::rockfall {
namespace {

/// The carpet reaches this many radii beyond the body, and scrolls when the body has used most of that up.
constexpr double margin = 0.8;

/// A quick bound for the tiles that are near but untouched: by the face that last lay between them and the
/// body.
double distance_at_least(const PistonTile& tile, const Body& body, const Carpet::Faces& faces) {
  const Vec3 apart = tile.centre - tile.axis * (tile.deepest / 2) - body.position;
  const std::size_t face = std::min<std::size_t>(tile.last_face, faces.count - 1);
  const Vec3 normal = body.rotation.to_world({faces.x[face], faces.y[face], faces.z[face]});
  const auto cosine = static_cast<float>(dot(normal, tile.axis));
  const float extent = std::abs(cosine) * (tile.relief + tile.deepest / 2) +
                       std::sqrt(std::max(0.F, 1 - cosine * cosine)) * tile.radius;
  return dot(normal, apart) - faces.offset[face] - extent;
}

}  // namespace

Carpet::Carpet(const Site& site, const Block& block)
    : site_(site),
      spacing_(2 * block.radius / site.model.pistons),
      grain_{2 * block.radius, site.roughness_key(block.id)} {}

void Carpet::carry(const Body& body) {
  faces_ = {};
  faces_.count = body.shape->faces.size();
  for (const Shape::Face& face : body.shape->faces) {
    const Vec3 normal = scaled(face.normal, reciprocal(body.axes));
    const double scale = 1 / length(normal);
    faces_.x.push_back(static_cast<float>(normal.x * scale));
    faces_.y.push_back(static_cast<float>(normal.y * scale));
    faces_.z.push_back(static_cast<float>(normal.z * scale));
    faces_.offset.push_back(static_cast<float>(face.offset * scale));
  }
  for (auto* column : {&faces_.x, &faces_.y, &faces_.z, &faces_.weight, &faces_.least_under})
    column->resize(faces_.count + PistonTile::pistons);
  faces_.offset.resize(faces_.x.size(), 1e20F);
  scroll(body);
}

void Carpet::scroll(const Body& body) {
  scrolled_at_ = body.position;
  const double reach = body.outer_radius + margin * body.radius;
  // Rough ground stands out from its tile by less than half a wavelength, sideways too on a wall.
  const Vec2 around = Vec2{1, 1} * (reach + std::min(site_.ground.roughest(), grain_.wavelength / 2));
  const Cell first = site_.terrain.patch_at(body.position.plan() - around).south_west;
  const Cell last = site_.terrain.patch_at(body.position.plan() + around).south_west;

  previous_.swap(entries_);
  entries_.clear();
  hardest_ = 0;
  auto old = previous_.cbegin();
  for (int row = first.row; row <= last.row; ++row) {
    for (int column = first.column; column <= last.column; ++column)
      add_patch(body, {column, row}, around.x, old);
  }
  for (; old != previous_.end(); ++old) unused_.push_back(old->tile);
  if (entries_.empty()) deepest_ = 0;

  // Whole vectors, filled up with cylinders that are far away.
  const std::size_t padded =
      (entries_.size() + PistonTile::pistons - 1) / PistonTile::pistons * PistonTile::pistons;
  Cylinders& all = cylinders_;
  all.x.assign(padded, 1e9F);
  for (auto* column : {&all.y, &all.z, &all.axis_x, &all.axis_y, &all.axis_z, &all.radius, &all.half_height})
    column->resize(padded);
  for (std::size_t entry = 0; entry < entries_.size(); ++entry) bound(entry);
}

void Carpet::bound(std::size_t entry) {
  const PistonTile& tile = tiles_[entries_[entry].tile];
  const Vec3 middle = tile.centre - tile.axis * (tile.deepest / 2) - scrolled_at_;
  cylinders_.x[entry] = static_cast<float>(middle.x);
  cylinders_.y[entry] = static_cast<float>(middle.y);
  cylinders_.z[entry] = static_cast<float>(middle.z);
  cylinders_.axis_x[entry] = static_cast<float>(tile.axis.x);
  cylinders_.axis_y[entry] = static_cast<float>(tile.axis.y);
  cylinders_.axis_z[entry] = static_cast<float>(tile.axis.z);
  cylinders_.radius[entry] = tile.radius;
  cylinders_.half_height[entry] = tile.relief + tile.deepest / 2;
}

void Carpet::add_patch(const Body& body, Cell patch, double reach, std::vector<Entry>::const_iterator& old) {
  const Terrain& terrain = site_.terrain;
  const auto valid = [&](Cell step) { return terrain.has(patch + step); };
  if (!valid({0, 0}) && !valid({-1, 0}) && !valid({0, -1}) && !valid({-1, -1})) return;
  const Grid<float>& nodes = terrain.nodes();
  const std::array<double, 4> z{nodes[patch], nodes[patch + Cell{1, 0}], nodes[patch + Cell{0, 1}],
                                nodes[patch + Cell{1, 1}]};
  if (std::ranges::max(z) < body.position.z - reach) return;

  // As many tiles as keep the spacing along the patch's steepest edges.
  const double cell = terrain.frame().cell();
  const auto count = [&](double rise, double other) {
    return static_cast<int>(std::ceil(std::sqrt(cell * cell + std::max(rise * rise, other * other)) /
                                      (PistonTile::side * spacing_)));
  };
  const Cell tiles{count(z[1] - z[0], z[3] - z[2]), count(z[2] - z[0], z[3] - z[1])};
  const Vec2 size{cell / tiles.column, cell / tiles.row};
  const Vec2 corner = Vec2{patch.column - 0.5, patch.row - 0.5} * cell;
  const Vec2 from = body.position.plan() - corner;
  const auto index = [](double place, int most) {
    return static_cast<int>(std::clamp<double>(place, 0, most - 1));
  };
  const Vec2 rise = Vec2{z[1] - z[0], z[2] - z[0]} / cell;
  const double twist = (z[3] - z[2] - z[1] + z[0]) / (cell * cell);
  const double extent = 0.75 * PistonTile::side * spacing_;  // no tip is further from its tile's centre
  const double within = square(reach + extent + deepest_);

  for (int j = index((from.y - reach) / size.y, tiles.row); j <= index((from.y + reach) / size.y, tiles.row);
       ++j) {
    for (int i = index((from.x - reach) / size.x, tiles.column);
         i <= index((from.x + reach) / size.x, tiles.column); ++i) {
      const Vec2 at{(i + 0.5) * size.x, (j + 0.5) * size.y};
      const Vec2 slope{rise.x + twist * at.y, rise.y + twist * at.x};
      const Vec3 centre{corner.x + at.x, corner.y + at.y, z[0] + rise.x * at.x + slope.y * at.y};
      const Vec3 apart = centre - body.position;
      if (dot(apart, apart) > within) continue;

      const std::pair key{static_cast<std::int64_t>(patch.row) * nodes.columns() + patch.column,
                          static_cast<std::int64_t>(j) * tiles.column + i};
      for (; old != previous_.end() && old->key < key; ++old) unused_.push_back(old->tile);
      if (old != previous_.end() && old->key == key) {
        entries_.push_back(*old++);
        continue;
      }
      if (unused_.empty()) {
        unused_.push_back(static_cast<std::uint32_t>(tiles_.size()));
        tiles_.emplace_back();
      }
      entries_.push_back({key, unused_.back()});
      unused_.pop_back();
      PistonTile& tile = tiles_[entries_.back().tile];
      tile.centre = centre;
      tile.axis = SurfacePoint{0, slope}.normal();
      // Bounds, until it is laid.
      tile.radius = static_cast<float>(extent);
      tile.relief = static_cast<float>(0.75 * std::min(site_.ground.roughest(), 0.71 * grain_.wavelength) +
                                       std::abs(twist) * size.x * size.y / 4);
      tile.deepest = 0;
      tile.size = size;
      tile.slope = slope;
      tile.twist = twist;
      tile.laid = false;
    }
  }
  hardest_ = std::max(hardest_, site_.ground.hardest_at(patch));
}

std::vector<PistonTile> Carpet::tiles() const {
  std::vector<PistonTile> all;
  for (const Entry& entry : entries_) {
    PistonTile& tile = all.emplace_back(tiles_[entry.tile]);
    if (!tile.laid) lay_tile(tile, site_.ground.at(site_.terrain.patch_at(tile.centre.plan())), grain_);
  }
  return all;
}

Load Carpet::press(const Body& body, const Press& how) {
  const double skin = margin * body.radius;
  if (length(body.position - scrolled_at_) > 0.7 * skin) scroll(body);

  const Vec3 moved = body.position - scrolled_at_;
  clearance_ = std::min(skin - length(moved), find_near(cylinders_, moved, body.outer_radius, near_));
  touching_.clear();
  for (const std::uint32_t entry : near_) {
    PistonTile& tile = tiles_[entries_[entry].tile];
    if (!tile.laid) {
      lay_tile(tile, site_.ground.at(site_.terrain.patch_at(tile.centre.plan())), grain_);
      bound(entry);
    }
    if (const double distance = faces_.count > 0 ? distance_at_least(tile, body, faces_) : 0; distance > 0) {
      clearance_ = std::min(clearance_, distance);
    } else {
      touching_.push_back(&tile);
    }
  }
  if (touching_.empty()) return {};
  const Load load = press_tiles(touching_, body, faces_, how, clearance_);
  deepest_ = std::max(deepest_, load.dent);
  for (const std::uint32_t entry : near_) {
    if (tiles_[entries_[entry].tile].last_touch == how.step) bound(entry);
  }
  return load;
}

}  // namespace colluvia::rockfall
