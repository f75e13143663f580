#include "process/rockfall/piston/piston.hpp"

#include "process/rockfall/piston/bond.hpp"
#include "process/rockfall/piston/diary.hpp"

namespace colluvia::rockfall {
namespace {

constexpr double longest_contact_step = 0.004;  // s
constexpr double most_turn = 0.15;              // radians in a step
constexpr double calm_speed = 1;                // m/s; slower than this for a while, the ground damps rocking
constexpr double rest_speed = 0.02;             // m/s
constexpr double rest_time = 0.5;               // s

/// A block or a fragment, with the ground as it has left it.
struct Piece {
  Bond::Fragment fragment;
  Carpet carpet;
  Stop stop;
};

/// A block in its first pose, clear of the rough ground.
Piece released(const Site& site, const Block& block) {
  Piece piece{{{}, Body(*block.shape, block.axes, block.mass), block.parts},
              Carpet(site, block),
              {.id = block.id, .source = block.source}};
  Body& body = piece.fragment.body;
  const SurfacePoint ground = site.terrain.at(block.position);
  const Vec3 normal = ground.normal();
  body.position = {block.position.x, block.position.y, ground.height + block.radius + block.clearance};
  if (block.flat) {
    body.rotation = Rotation::facing(
        normal, length(ground.slope) > 0 ? Vec3{ground.slope.x, ground.slope.y, 0} : Vec3{1, 0, 0});
    body.position.z = ground.height + body.reach(-normal) / std::max(normal.z, 0.5) + block.clearance;
  } else {
    Random random(site.seed, Purpose::orientation, block.id);
    const Vec3 up{random.normal(), random.normal(), random.normal()};
    body.rotation = Rotation::facing(up, {random.normal(), random.normal(), random.normal()});
  }
  body.velocity = block.velocity;
  body.set_spin(block.spin);

  // Out along the normal, or straight up where that would leave the map. Later tries take longer strides.
  piece.carpet.carry(body);
  const auto buried = [&] {
    return site.terrain.height(body.position.plan()) > body.position.z - body.radius / 2 && !block.flat;
  };
  for (double stride = body.radius / 1e4; piece.carpet.press(body, {}).normal > 0 || buried();
       stride *= 1.1) {
    const Vec3 out = body.position + site.terrain.at(body.position.plan()).normal() * stride;
    body.position = site.terrain.has(out.plan()) ? out : body.position + Vec3{0, 0, stride};
  }
  return piece;
}

/// One piece, from its start to its end.
class Tumble {
 public:
  Tumble(const Site& site, const Block& block, Piece& piece, bool traced, std::vector<Passage>& way,
         Encounters& encounters)
      : site_(site),
        body_(piece.fragment.body),
        carpet_(piece.carpet),
        diary_(site, body_, piece.stop, traced, way),
        encounters_(encounters),
        section_(pi * square(body_.radius) / body_.mass),
        give_(1 / body_.mass +
              square(body_.outer_radius) *
                  std::max({body_.inverse_inertia.x, body_.inverse_inertia.y, body_.inverse_inertia.z})),
        ground_(site.terrain.at(body_.position.plan())),
        energy_(body_.kinetic_energy()),
        recent_speed_(fastest_point()) {
    if (piece.fragment.parts < 2) return;
    Random random(site.seed, Purpose::fracture, block.id * most_parts * 2 + piece.stop.part);
    bond_.emplace(body_, piece.fragment.parts, block.bond_strength, random);
  }

  End run(std::uint64_t& steps, const Watcher& watcher = {}) {
    for (;; ++steps) {
      const Load load = carpet_.press(body_, how_to_press(steps));
      diary_.note_load(body_, load, ground_);
      if (watcher && !watcher(diary_.so_far().time, body_, carpet_, load)) return End::time_limit;
      if (bond_ && load.normal > 0 && bond_->breaks(body_, load)) return End::fractured;
      if (has_settled(load)) return End::stopped;
      if (diary_.so_far().time >= site_.time_limit - 1e-9) return End::time_limit;

      double dt = next_step(load);
      kick(load, dt);
      const std::optional<Hit> hit = first_hit(dt);
      if (hit) dt = hit->time;
      drift(dt);
      if (!diary_.note_move(body_, dt, body_.position.z - ground_.height, energy_)) return End::left_map;
      if (const std::optional<End> end = hit ? strike(*hit) : std::nullopt) return *end;
    }
  }

  Diary& diary() { return diary_; }
  [[nodiscard]] const std::optional<Bond>& bond() const { return bond_; }

 private:
  [[nodiscard]] double fastest_point() const {
    return length(body_.velocity) + length(body_.spin) * body_.outer_radius;
  }

  // Once the body is calm, damping of a third of the critical ends its rocking on the elastic pistons.
  [[nodiscard]] Press how_to_press(std::uint64_t step) const {
    const bool calm = recent_speed_ < calm_speed && last_stiffness_ > 0;
    return {.step = step + 2,
            .elapsed = static_cast<float>(last_step_),
            .damping = calm ? static_cast<float>(0.6 / std::sqrt(last_stiffness_ * give_)) : 0,
            .cut = bond_ ? &bond_->cut() : nullptr};
  }

  // In contact, a step resolves the fastest vibration on the pistons that touch, and a blow on the whole
  // section, and moves the body by under a spacing. Hard blows get up to twice the steps. In the air a step
  // is as long as the clearance allows.
  [[nodiscard]] double next_step(const Load& load) const {
    const double speed = fastest_point() + 0.1;
    double dt = std::min(longest_contact_step, carpet_.spacing() / speed);
    const double approach = std::max(0.0, -dot(body_.velocity, ground_.normal()));
    const double care = 1 + std::min(1.0, std::max(approach / 8, load.normal / (40 * body_.mass * gravity)));
    if (carpet_.hardest() > 0) dt = std::min(dt, 0.6 / care / std::sqrt(carpet_.hardest() * section_));
    if (load.stiffness > 0) dt = std::min(dt, 0.8 / care / std::sqrt(load.stiffness * give_));
    dt *= site_.model.step;
    if (load.normal == 0) {
      const double clearance = carpet_.clearance();
      dt = std::max(dt, 2 * clearance / (speed + std::sqrt(speed * speed + 2 * gravity * clearance)));
    }
    return std::min({dt, most_turn / (length(body_.spin) + 1e-9), site_.time_limit - diary_.so_far().time});
  }

  void kick(const Load& load, double dt) {
    // A kick covers the time up to the middle of the next step. A step that a tree cuts short leaves it
    // ahead.
    const double span = std::max(0.0, dt / 2 - kicked_until_);
    kicked_until_ += span;
    last_stiffness_ = load.stiffness;
    if (load.normal == 0) return;
    body_.velocity += load.force * (span / body_.mass);
    body_.set_momentum(body_.momentum + load.torque * span);
    body_.brake(load.ploughing * body_.radius * span);

    const NodeField& vegetation = site_.ground.vegetation();
    const double cover = vegetation.nodes.empty()
                             ? vegetation.constant
                             : vegetation.at(site_.terrain.patch_at(body_.position.plan()));
    const double speed = length(body_.velocity);
    const double kept = 1 / (1 + cover * section_ * speed * span);
    body_.velocity = body_.velocity * kept;
    // Under the surface, the crater's walls hold it.
    if (body_.position.z < ground_.height) {
      body_.velocity = ground_.normal() * dot(body_.velocity, ground_.normal());
      body_.set_spin({});
    }
    const double rubbed = load.rubbing * span + (1 - kept * kept) * body_.mass * speed * speed / 2;
    diary_.note_losses(energy_ - body_.kinetic_energy() - rubbed, rubbed);
  }

  void drift(double dt) {
    const double speed = fastest_point();

    body_.drift(dt, site_.air_drag() * section_);
    ground_ = site_.terrain.at(body_.position.plan());
    energy_ = body_.kinetic_energy();
    recent_speed_ = std::max(speed, recent_speed_ / (1 + dt / 0.1));
    still_time_ =
        speed < rest_speed + gravity / 2 * std::min(dt, longest_contact_step) ? still_time_ + dt : 0;
    last_step_ = dt;
    kicked_until_ -= dt;
  }

  /// At rest, jammed, or swallowed by a swamp.
  [[nodiscard]] bool has_settled(const Load& load) {
    if (length(body_.position - anchor_) > body_.radius / 4) {
      anchor_ = body_.position;
      anchor_time_ = diary_.so_far().time;
    }
    const bool jammed = diary_.so_far().time - anchor_time_ > 10 * rest_time;
    const bool sunk = body_.position.z < ground_.height &&
                      (ground_.height - body_.position.z) * ground_.normal().z > 2 * body_.outer_radius;
    if (!sunk && (load.normal == 0 || (still_time_ < rest_time && !jammed))) return false;
    diary_.note_losses(energy_, 0);
    body_.velocity = {};
    body_.set_spin({});
    return true;
  }

  [[nodiscard]] std::optional<Hit> first_hit(double dt) const {
    if (site_.protection.empty()) return std::nullopt;
    const auto reach = [&](Vec2 direction) { return body_.reach({direction.x, direction.y, 0}); };
    return site_.protection.first_hit(
        {body_.position.plan(), body_.velocity.plan(), {}, dt, body_.outer_radius, reach}, encounters_);
  }

  std::optional<End> strike(const Hit& hit) {
    Striker striker{body_.mass, body_.position, body_.position.z - ground_.height, body_.velocity,
                    dot(body_.momentum, body_.spin) / 2};
    const Blow blow = site_.protection.strike(hit, striker, encounters_);
    body_.velocity = striker.velocity;
    body_.set_momentum(body_.momentum * blow.spin_kept);
    energy_ = body_.kinetic_energy();
    diary_.note_losses(0, blow.lost_to_forest);
    if (blow.end) body_.position.z = std::min(body_.position.z, ground_.height + body_.radius);
    return blow.end;
  }

  const Site& site_;
  Body& body_;
  Carpet& carpet_;
  Diary diary_;
  Encounters& encounters_;
  std::optional<Bond> bond_;
  double section_;  ///< over the mass
  double give_;     ///< the most that a point of the surface accelerates under a unit force

  SurfacePoint ground_;
  double energy_;
  double recent_speed_;
  double last_stiffness_ = 0;
  double last_step_ = 0;
  double kicked_until_ = 0;  ///< from now
  double still_time_ = 0;
  Vec3 anchor_{HUGE_VAL, 0, 0};
  double anchor_time_ = 0;
};

void follow(const Site& site, const Block& block, bool traced, Logbook& logbook) {
  std::vector<Passage> way;
  Encounters encounters;
  std::vector<Piece> pieces{released(site, block)};
  while (!pieces.empty()) {
    Piece piece = std::move(pieces.back());
    pieces.pop_back();
    encounters.next_piece();
    Tumble tumble(site, block, piece, traced, way, encounters);
    const End end = tumble.run(logbook.steps);
    if (const std::optional<Bond>& bond = tumble.bond(); bond && end == End::fractured) {
      Stop stop = tumble.diary().so_far();
      stop.part *= 2;
      for (const Bond::Fragment& fragment : bond->fragments(piece.fragment.body)) {
        pieces.push_back({fragment, piece.carpet, stop});
        pieces.back().carpet.carry(fragment.body);
        ++stop.part;
      }
    }
    tumble.diary().close(piece.fragment.body, end, block.origin, logbook);
  }
  logbook.enter(block, way);
  logbook.enter(encounters);
}

}  // namespace

void run_piston(const Site& site, Queue& queue, Logbook& logbook) {
  while (const std::optional<Block> block = queue.take())
    follow(site, *block, queue.is_traced(*block), logbook);
}

void watch_block(const Site& site, const Block& block, const Watcher& watcher) {
  std::vector<Passage> way;
  Encounters encounters;
  encounters.next_piece();
  Piece piece = released(site, block);
  std::uint64_t steps = 0;
  Tumble(site, block, piece, false, way, encounters).run(steps, watcher);
}

}  // namespace colluvia::rockfall
