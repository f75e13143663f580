#include "process/water/body.hpp"

#include "core/strings.hpp"

namespace colluvia::water {
namespace {

Vec2 turned(Vec2 way, double angle) {
  const Vec2 axis{std::cos(angle), std::sin(angle)};
  return {axis.x * way.x - axis.y * way.y, axis.y * way.x + axis.x * way.y};
}

/// Where a body touches, or soon may.
struct Meeting {
  Body* body;
  Body* other;  ///< null for the bed and the walls
  Vec2 place;
  Vec2 normal;  ///< toward the body
  double gap;
  std::array<double, 2> impulses{};
};

/// The gap to a solid, and its normal.
using Nearness = std::pair<double, Vec2>;

/// The nearest point of the bed on one side. If the bed only gets nearer beyond the other side, it is no
/// touch: a sliding body would stumble over it.
Nearness bed_toward(const Section& section, Vec2 at, int side, double within) {
  if (at.y <= section.bed_at(at.x))
    return {(at.y - section.bed_at(at.x)) * section.bed_normal(at.x).y, section.bed_normal(at.x)};
  const auto first = static_cast<int>(at.x);
  Vec2 nearest{0, 1e9};
  bool at_start = false;
  for (int column = first; std::abs(column - at.x) < within + 1 && column >= 0 && column < section.columns;
       column += side) {
    const Vec2 from = at - Vec2{1.0 * column, section.bed[column]};
    const Vec2 run{1, section.bed[column + 1] - section.bed[column]};
    const double share = std::clamp(dot(from, run) / dot(run, run), 0.0, 1.0);
    if (length(from - run * share) >= length(nearest)) continue;
    nearest = from - run * share;
    at_start = column == first && share == (side > 0 ? 0 : 1);
  }
  return {at_start ? HUGE_VAL : length(nearest), nearest / length(nearest)};
}

void find_touches(Body& body, std::vector<Body>& bodies, const Section& section,
                  std::vector<Meeting>& found) {
  constexpr double reach = 1.5;
  const auto against = [&](Body* other, auto solid) {
    // A disc touches with its centre, from a radius away.
    const double thickness = body.corners.empty() ? body.radius : 0;
    for (const Vec2 point : body.outline) {
      const Vec2 place = body.state.centre + turned(point, body.state.angle);
      const auto [gap, normal] = solid(place, thickness + reach);
      if (gap - thickness < reach)
        found.push_back({&body, other, place - normal * thickness, normal, gap - thickness});
    }
  };

  against(nullptr, [&](Vec2 at, double) { return Nearness{at.x, {1, 0}}; });
  against(nullptr, [&](Vec2 at, double) { return Nearness{section.columns - at.x, {-1, 0}}; });
  against(nullptr, [&](Vec2 at, double) { return Nearness{section.rows - at.y, {0, -1}}; });
  for (const int side : {-1, 1}) {
    // In a hollow, it can touch the bed on both sides.
    against(nullptr, [&](Vec2 at, double within) { return bed_toward(section, at, side, within); });
  }
  for (Body& other : bodies) {
    if (&other != &body && other.near(body.state.centre, body.radius + reach))
      against(&other, [&](Vec2 at, double) { return Nearness{other.distance(at), other.normal(at)}; });
  }
}

/// Brings the speed along `way` to `wanted`, with a total impulse between `low` and `high`.
void push(Meeting& touch, Vec2 way, double wanted, double& impulse, double low, double high) {
  double speed = 0;
  double lightness = 0;
  const std::array<std::pair<Body*, Vec2>, 2> sides{{{touch.body, way}, {touch.other, way * -1}}};
  for (const auto& [body, along] : sides) {
    if (body == nullptr) continue;
    speed += dot(body->velocity_at(touch.place), along);
    lightness +=
        body->lightness[0] + body->lightness[2] * square(cross(touch.place - body->state.centre, along));
  }
  const double change = std::clamp(impulse + (wanted - speed) / lightness, low, high) - impulse;
  impulse += change;
  for (const auto& [body, along] : sides) {
    if (body == nullptr) continue;
    const Body::Motion lever{along.x, along.y, cross(touch.place - body->state.centre, along)};
    for (std::size_t k = 0; k < 3; ++k)
      body->state.motion.at(k) += change * lever.at(k) * body->lightness.at(k);
  }
}

/// Moves the corners around their centroid, which it adds to the centre. Returns the area and its polar
/// moment.
std::pair<double, double> settle_polygon(Body& body, const std::string& key) {
  std::vector<Vec2>& corners = body.corners;
  const auto duplicates = std::ranges::unique(corners);
  corners.erase(duplicates.begin(), duplicates.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  const auto after = [&](std::size_t k) { return corners[(k + 1) % corners.size()]; };
  double area = 0;
  Vec2 centroid;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    area += cross(corners[k], after(k)) / 2;
    centroid = centroid + (corners[k] + after(k)) * (cross(corners[k], after(k)) / 6);
    for (std::size_t j = k + 2; j < corners.size() - (k == 0 ? 1 : 0); ++j) {
      if (crossing(corners[k], after(k), corners[j], after(j)) != 0)
        refuse_key(key + ".points", "the outline crosses itself");
    }
  }
  if (std::abs(area) < 1e-9)
    refuse_key(key + ".points", "a polygon needs three or more corners around some area");
  for (Vec2& corner : corners) corner = corner - centroid / area;
  body.state.centre = body.state.centre + centroid / area;
  double moment = 0;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Vec2 a = corners[k];
    const Vec2 b = after(k);
    moment += cross(a, b) * (dot(a, a) + dot(a, b) + dot(b, b)) / 12;
    body.radius = std::max(body.radius, length(a));
    const auto pieces = static_cast<int>(std::clamp(length(b - a) / 2, 1.0, 50.0));
    for (int piece = 0; piece < pieces; ++piece) body.outline.push_back(a + (b - a) * (1.0 * piece / pieces));
  }
  return {std::abs(area), std::abs(moment)};
}

Body make_body(const Section& section, const BodySettings& given, double water_density,
               const std::string& key) {
  if (given.radius.has_value() != (given.shape == Shape::disc) ||
      given.size.empty() == (given.shape == Shape::box) ||
      given.points.empty() == (given.shape == Shape::polygon) ||
      (given.at.empty() && given.shape != Shape::polygon))
    refuse_key(
        key,
        R"(needs `at` and a `radius` for shape = "disc", `at` and a `size` for "box", or `points` for "polygon")");
  Body body;
  body.state = {section.to_cells(given.at.empty() ? Vec2{} : point_of(given.at)),
                radians(given.angle),
                {given.velocity[0], given.velocity[1], given.spin * section.cell}};
  body.friction = given.friction;
  body.radius = given.radius.value_or(0) / section.cell;
  for (std::size_t k = 0; k + 1 < given.points.size(); k += 2)
    body.corners.push_back(point_of(given.points, k) / section.cell);
  if (given.shape == Shape::box) {
    const Vec2 half = point_of(given.size) / (2 * section.cell);
    body.corners = {half * -1, {half.x, -half.y}, half, {-half.x, half.y}};
  }
  if (given.shape == Shape::disc) body.outline = {{}};
  const auto [area, moment] = given.shape == Shape::disc
                                  ? std::pair{pi * square(body.radius), pi / 2 * square(square(body.radius))}
                                  : settle_polygon(body, key);
  const double density = given.density / water_density;
  body.lightness = {1 / (density * area), 1 / (density * area), 1 / (density * moment)};
  return body;
}

}  // namespace

double Body::distance(Vec2 place) const {
  if (corners.empty()) return length(place - state.centre) - radius;
  const Vec2 at = turned(place - state.centre, -state.angle);
  double least = HUGE_VAL;
  bool inside = false;
  Vec2 before = corners.back();
  for (const Vec2 corner : corners) {
    const Vec2 run = corner - before;
    const Vec2 away = at - before - run * std::clamp(dot(at - before, run) / dot(run, run), 0.0, 1.0);
    least = std::min(least, dot(away, away));
    if ((before.y > at.y) != (corner.y > at.y) && (cross(run, at - before) > 0) == (run.y > 0))
      inside = !inside;
    before = corner;
  }
  return inside ? -std::sqrt(least) : std::sqrt(least);
}

Vec2 Body::normal(Vec2 place) const {
  const Vec2 slope{distance(place + Vec2{0.01, 0}) - distance(place - Vec2{0.01, 0}),
                   distance(place + Vec2{0, 0.01}) - distance(place - Vec2{0, 0.01})};
  return length(slope) > 0 ? slope / length(slope) : Vec2{0, 1};
}

std::vector<Body> make_bodies(const Section& section, const Settings& settings, Warnings& warnings) {
  std::vector<Body> bodies;
  for (const BodySettings& given : settings.bodies) {
    const std::string key = fmt::format("body.{}", bodies.size());
    Body& body = bodies.emplace_back(make_body(section, given, settings.density, key));
    const Vec2 centre = body.state.centre;
    if (centre.x < 0 || centre.x > section.columns || centre.y > section.rows ||
        body.radius > section.columns + section.rows)
      refuse_key(key, "is outside the section, which covers {}", section.describe_extent());
    if (body.radius < 2.5)
      warnings.add("{} is under 5 cells across, and the water hardly feels it: make section.cell smaller.",
                   given.name);
    std::vector<Meeting> touches;
    find_touches(body, bodies, section, touches);
    const auto deepest = std::ranges::min_element(touches, {}, &Meeting::gap);
    if (deepest == touches.end() || deepest->gap > -0.25) continue;
    const std::string depth = readable(-deepest->gap * section.cell);
    if (deepest->other != nullptr)
      refuse_key(key, "reaches {} m into {}", depth, settings.bodies[deepest->other - bodies.data()].name);
    if (deepest->normal.y <= 0)
      refuse_key(key, "reaches {} m beyond the section, which covers {}", depth, section.describe_extent());
    refuse_key(key, "reaches {} m into the bed, which is at z = {} under its centre", depth,
               readable(section.to_metres({0, section.bed_at(centre.x)}).y, 5));
  }
  return bodies;
}

// Impulses, one touch after the other. Bodies do not rebound.
void meet_solids(std::vector<Body>& bodies, const Section& section, double cells_per_speed) {
  std::vector<Meeting> touches;
  for (Body& body : bodies) find_touches(body, bodies, section, touches);
  for (int pass = 0; pass < 20; ++pass) {
    for (Meeting& touch : touches) {
      // One that has gone in comes out slowly, so that it gains no speed by it.
      push(touch, touch.normal,
           (touch.gap > 0 ? -touch.gap : std::min(0.02, -0.1 * touch.gap)) / cells_per_speed,
           touch.impulses[0], 0, HUGE_VAL);
      const double grip =
          touch.impulses[0] *
          std::min(touch.body->friction, touch.other != nullptr ? touch.other->friction : HUGE_VAL);
      push(touch, {touch.normal.y, -touch.normal.x}, 0, touch.impulses[1], -grip, grip);
    }
  }
}

}  // namespace colluvia::water
