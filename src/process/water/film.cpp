#include "process/water/film.hpp"

#include <map>

namespace colluvia::water {
namespace {

constexpr int shades = 6;
constexpr std::uint8_t bed_shade = 1;
constexpr std::uint8_t body_shade = 2;
/// Okabe and Ito's, which stay apart with any colour vision.
constexpr std::array usual_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

std::uint32_t colour_of(const std::string& text, const std::string& key) {
  if (text.size() != 7 || text[0] != '#' ||
      text.find_first_not_of("0123456789abcdefABCDEF", 1) != std::string::npos)
    refuse_key(key, R"(write a colour as "#d55e00", not "{}")", text);
  return static_cast<std::uint32_t>(std::stoul(text.substr(1), nullptr, 16));
}

std::uint32_t lightened(std::uint32_t colour, double share) {
  std::uint32_t result = 0;
  for (const unsigned shift : {0U, 8U, 16U})
    result |= static_cast<std::uint32_t>(std::lerp(colour >> shift & 255U, 255, share)) << shift;
  return result;
}

}  // namespace

Camera::Camera(const Section& section, Settings& settings)
    : section_(section),
      zoom_(std::min(900.0 / section.columns, 480.0 / section.rows)),
      size_{std::max(1, static_cast<int>(zoom_ * section.columns)),
            std::max(1, static_cast<int>(zoom_ * section.rows))},
      colours_{0xb8a88a, 0x3d3a36} {
  std::map<double, std::size_t> densities{{settings.density, 0}};
  std::map<std::uint32_t, std::uint8_t> known;
  const auto add = [&](std::uint32_t colour) {
    const auto [entry, is_new] = known.try_emplace(colour, static_cast<std::uint8_t>(colours_.size() + 1));
    if (known.size() > 40) refuse_key("source", "there can be 40 colours at most");
    for (int shade = 0; is_new && shade < shades; ++shade)
      colours_.push_back(lightened(colour, 0.6 * shade / (shades - 1)));
    first_shade_.push_back(entry->second);
  };
  for (SourceSettings& source : settings.sources) {
    const std::size_t kind =
        densities.try_emplace(source.density.value_or(settings.density), densities.size()).first->second;
    if (source.colour.empty()) source.colour = usual_colours.at(kind % usual_colours.size());
    add(colour_of(source.colour, fmt::format("source.{}.colour", first_shade_.size())));
  }
  add(colour_of(usual_colours[0], ""));
}

void Camera::shoot(double time, const std::vector<Particle>& particles, const Fields& fields, double fast) {
  Grid<std::uint8_t> pixels(size_.column, size_.row);
  // Wide dots first, to close the gaps under the surface, and then narrow ones over them.
  std::vector<bool> deep(section_.size());
  fields.for_each_cell([&](int k, Cell /*cell*/) { deep[k] = fields.deep(k); });
  for (const auto& [width, every] : {std::pair{2.0, 3U}, {0.7, 1U}}) {
    for (std::size_t k = 0; k < particles.size(); k += every) {
      const Particle& particle = particles[k];
      if (width > 1 && !deep[section_.index(static_cast<int>(particle.x), static_cast<int>(particle.z))])
        continue;
      const double reach = std::max(0.5, width * zoom_ * std::sqrt(particle.volume));
      const Vec2 at = particle.place() * zoom_;
      const Vec2 first = at + Vec2{0.5 - reach, 0.5 - reach};
      const auto shade = static_cast<std::uint8_t>(
          first_shade_[particle.source] +
          std::min(shades - 1.0, shades * length(Vec2{particle.u, particle.w}) / fast));
      for (int row = std::max(0, static_cast<int>(first.y)); row < size_.row && row < at.y + reach - 0.5;
           ++row) {
        for (int column = std::max(0, static_cast<int>(first.x));
             column < size_.column && column < at.x + reach - 0.5; ++column)
          pixels(column, row) = shade;
      }
    }
  }
  for (int column = 0; column < size_.column; ++column) {
    const double bed = section_.bed_at((column + 0.5) / zoom_) * zoom_;
    for (int row = 0; row < size_.row && row + 0.5 < bed; ++row) pixels(column, row) = bed_shade;
  }
  for (const Body& body : fields.bodies) {
    const auto first = [&](double centre) {
      return std::max(0, static_cast<int>((centre - body.radius) * zoom_));
    };
    for (int row = first(body.state.centre.y);
         row < size_.row && row < (body.state.centre.y + body.radius) * zoom_; ++row) {
      for (int column = first(body.state.centre.x);
           column < size_.column && column < (body.state.centre.x + body.radius) * zoom_; ++column) {
        if (body.distance(Vec2{column + 0.5, row + 0.5} / zoom_) < 0) pixels(column, row) = body_shade;
      }
    }
  }
  times_.push_back(time);
  shots_.emplace_back(pixels.values().begin(), pixels.values().end());
}

Film Camera::film() const {
  Film film{"The section",
            fmt::format("It covers {}, in metres. Faster water is lighter", section_.describe_extent()),
            colours_,
            times_,
            {}};
  for (const std::vector<std::uint8_t>& shot : shots_)
    std::ranges::copy(shot, film.pictures.emplace_back(size_.column, size_.row).values().begin());
  return film;
}

}  // namespace colluvia::water
