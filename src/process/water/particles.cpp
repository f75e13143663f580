#include "process/water/particles.hpp"

#include <numeric>

namespace colluvia::water {
namespace {

constexpr double pitch = 1.0 / per_side;

/// A box or a disc of water, in cells.
struct Patch {
  Bounds bounds;
  double radius = 0;
  Vec2 velocity{};
  double swirl = 0;
  double density = 1;
  bool own_motion = false;

  /// How much of a site's square it covers.
  [[nodiscard]] double part_of(Vec2 site) const {
    if (radius > 0)
      return std::clamp(0.5 + (radius - length(site - (bounds.low + bounds.high) / 2)) / pitch, 0.0, 1.0);
    const Vec2 low{std::max(bounds.low.x, site.x - pitch / 2), std::max(bounds.low.y, site.y - pitch / 2)};
    const Vec2 high{std::min(bounds.high.x, site.x + pitch / 2), std::min(bounds.high.y, site.y + pitch / 2)};
    return std::max(0.0, high.x - low.x) * std::max(0.0, high.y - low.y) / square(pitch);
  }

  /// A disc turns as a whole, and a box holds a vortex of Taylor and Green.
  [[nodiscard]] Vec2 velocity_at(Vec2 place) const {
    const Vec2 size = bounds.high - bounds.low;
    const Vec2 offset = place - (bounds.low + bounds.high) / 2;
    if (radius > 0) return velocity + Vec2{-offset.y, offset.x} * (swirl / radius);
    const Vec2 phase{pi * offset.x / size.x, pi * offset.y / size.y};
    return velocity + Vec2{-size.x * std::cos(phase.x) * std::sin(phase.y),
                           size.y * std::sin(phase.x) * std::cos(phase.y)} *
                          (swirl / std::max(size.x, size.y));
  }
};

Vec2 starting_velocity(const std::vector<Patch>& patches, std::size_t own, Vec2 place) {
  for (std::size_t k = own + 1; k-- > 0;) {
    if (patches[k].own_motion && patches[k].part_of(place) > (k == own ? 0 : 0.5))
      return patches[k].velocity_at(place);
  }
  return {};
}

Patch patch_of(const Section& section, const SourceSettings& source, double density, const std::string& key,
               Warnings& warnings) {
  if (source.box.empty() == source.at.empty() || source.at.empty() == source.radius.has_value())
    refuse_key(key, "needs either a box, or `at` with a radius");
  Patch patch{{},
              source.radius.value_or(0) / section.cell,
              source.velocity.empty() ? Vec2{} : point_of(source.velocity),
              source.swirl.value_or(0),
              source.density.value_or(density) / density,
              !source.velocity.empty() || source.swirl};
  for (const int corner : {0, 1}) {
    patch.bounds.include(source.box.empty() ? section.to_cells(point_of(source.at)) +
                                                  Vec2{1, 1} * (patch.radius * (2 * corner - 1))
                                            : section.to_cells(point_of(source.box, corner == 0 ? 0 : 2)));
  }
  const auto [low, high] = patch.bounds;
  if (high.x <= 0 || high.y <= 0 || low.x >= section.columns || low.y >= section.rows)
    refuse_key(key, "is outside the section, which covers {}", section.describe_extent());
  if (low.x < -0.5 || high.x > section.columns + 0.5 || high.y > section.rows + 0.5 ||
      (section.line.empty() && low.y < -0.5))
    warnings.add("{} reaches beyond the section, which covers {}; that part is left out.", key,
                 section.describe_extent());
  return patch;
}

}  // namespace

std::vector<Particle> make_particles(const Section& section, const Settings& settings,
                                     const std::vector<Body>& bodies, Warnings& warnings) {
  std::vector<Patch> patches;
  patches.reserve(settings.sources.size() + 1);
  for (const SourceSettings& source : settings.sources)
    patches.push_back(
        patch_of(section, source, settings.density, fmt::format("source.{}", patches.size()), warnings));
  std::vector<std::uint32_t> order(patches.size());
  std::iota(order.rbegin(), order.rend(), 0);
  if (settings.section.level) {
    order.push_back(static_cast<std::uint32_t>(patches.size()));
    patches.push_back({{{0, 0}, {1.0 * section.columns, section.to_cells({0, *settings.section.level}).y}}});
    if (patches.back().bounds.high.y > section.rows + 0.5)
      refuse_key("section.level", "is above the section, which covers {}", section.describe_extent());
  }
  std::vector<Particle> particles;
  std::vector<bool> used(patches.size());
  for (int row = 0; row < per_side * section.rows; ++row) {
    for (int column = 0; column < per_side * section.columns; ++column) {
      const Vec2 site = Vec2{column + 0.5, row + 0.5} * pitch;
      double left = site.y > section.bed_at(site.x) ? 1 : 0;
      for (const Body& body : bodies)
        left = body.near(site, 1) ? std::min(left, 0.5 + body.distance(site) / pitch) : left;
      for (const std::uint32_t k : order) {
        const double share = std::min(patches[k].part_of(site), left);
        if (share < 1e-4) continue;
        left -= share;
        used[k] = true;
        const Vec2 velocity = k < settings.sources.size() ? starting_velocity(patches, k, site) : Vec2{};
        const auto volume = static_cast<float>(share * square(pitch));
        particles.push_back({static_cast<float>(site.x), static_cast<float>(site.y),
                             static_cast<float>(velocity.x), static_cast<float>(velocity.y),
                             volume * static_cast<float>(patches[k].density), volume, k});
      }
    }
  }
  for (std::size_t k = 0; k < settings.sources.size(); ++k) {
    if (!used[k])
      refuse_key(
          fmt::format("source.{}", k),
          "adds no water: it is smaller than a particle, or lies in the bed, a body or a later source");
  }
  if (particles.empty()) refuse_key("section.level", "is too low to fill a cell");
  return particles;
}

// A pure rotation keeps the energy, so shear would heat the particles until they boil off the surface. The
// turned departures are therefore also shortened, by the angle's cosine.
void Rotation::collide(std::vector<Particle>& particles, const Section& section, double angle, double spread,
                       Walls walls, Random& random) {
  const auto shift_x = static_cast<float>(random.uniform());
  const auto shift_z = static_cast<float>(random.uniform());
  cells_.resize(section.size());
  homes_.resize(particles.size());
  used_.resize(section.size());
  Four* cells = cells_.data();
  int* end = used_.data();
  int* home = homes_.data();
  for (const int stride = section.stride; const Particle& particle : particles) {
    const int k = *home++ = *end =
        static_cast<int>(particle.z + shift_z) * stride + static_cast<int>(particle.x + shift_x);
    end += cells[k][2] == 0 ? 1 : 0;
    cells[k] += particle.load();
  }
  std::uint32_t signs = 0;
  int count = 0;
  Vec2 turn = Vec2{std::cos(angle), std::sin(angle)} * std::abs(std::cos(angle));
  for (const int k : std::span(used_.data(), end)) {
    Four& cell = cells[k];
    float mass = cell[2];
    if (walls == Walls::adhere) {
      // The solid part of the cell holds water at rest (Lamura et al. 2001).
      const auto [row, column] = std::div(k, section.stride);
      const Vec2 low{column - static_cast<double>(shift_x), row - static_cast<double>(shift_z)};
      const double across = std::min<double>(low.x + 1, section.columns) - std::max(low.x, 0.0);
      const double up =
          std::min<double>(low.y + 1, section.rows) - std::max(low.y, section.bed_at(low.x + 0.5));
      mass += static_cast<float>(1 - across * std::max(up, 0.0)) * cell[2] / cell[3];
    }
    if (spread > 0) {
      const double drawn = angle + random.uniform(-spread, spread);
      turn = Vec2{std::cos(drawn), std::sin(drawn)} * std::abs(std::cos(drawn));
    }
    signs = count++ % 32 == 0 ? random.bits() : signs / 2;
    cell = Four{cell[0] / mass, cell[1] / mass, static_cast<float>(turn.x),
                static_cast<float>(turn.y) * (static_cast<float>(signs % 2 * 2) - 1)};
  }
  home = homes_.data();
  for (Particle& particle : particles) {
    const Four cell = cells[*home++];
    const Four before = particle.motion();
    const Four mean = __builtin_shufflevector(cell, cell, 0, 1, 0, 1);
    const Four apart = before - mean;
    const Four after = mean + cell[2] * apart + cell[3] * __builtin_shufflevector(apart, -apart, 0, 1, 7, 2);
    particle.set_motion(__builtin_shufflevector(before, after, 0, 1, 6, 7));
  }
  for (const int k : std::span(used_.data(), end)) cells[k] = Four{};
}

std::vector<std::uint32_t> sort_by_cell(std::vector<Particle>& particles, const Section& section) {
  const auto cell_of = [&](const Particle& particle) {
    return section.index(static_cast<int>(particle.x), static_cast<int>(particle.z));
  };
  std::vector<std::uint32_t> starts(section.size() + 2);
  for (const Particle& particle : particles) ++starts[cell_of(particle) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Particle> sorted(particles.size());
  for (const Particle& particle : particles) sorted[starts[cell_of(particle) + 1]++] = particle;
  particles = std::move(sorted);
  return starts;
}

void repel(std::vector<Particle>& particles, const Section& section) {
  const std::vector<std::uint32_t> starts = sort_by_cell(particles, section);
  const std::vector<Particle> before = particles;
  for (Particle& particle : particles) {
    const int own = section.index(static_cast<int>(particle.x), static_cast<int>(particle.z));
    Vec2 shift;
    for (const int middle : {own - section.stride, own, own + section.stride}) {
      for (std::uint32_t k = starts[middle - 1]; k < starts[middle + 2]; ++k) {
        const Vec2 apart = particle.place() - before[k].place();
        const double reach = (std::sqrt(particle.volume) + std::sqrt(before[k].volume)) * 0.45;
        if (dot(apart, apart) > 0 && dot(apart, apart) < square(reach))
          shift = shift + apart * ((reach / length(apart) - 1) * before[k].volume /
                                   (particle.volume + before[k].volume));
      }
    }
    particle.x = static_cast<float>(std::clamp(particle.x + shift.x, 0.01, section.columns - 0.01));
    particle.z = static_cast<float>(
        std::min(std::max(particle.z + shift.y, section.bed_at(particle.x) + 0.01), section.rows - 0.01));
  }
}

}  // namespace colluvia::water
