// What the viewer shows of a run of water.

#include "process/water/simulation.hpp"

namespace colluvia::water {
namespace {

/// Okabe and Ito's, which stay apart with any colour vision.
constexpr std::array usual_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

std::uint32_t rgb_of(const std::string& text, const std::string& key) {
  if (text.size() != 7 || text[0] != '#' ||
      text.find_first_not_of("0123456789abcdefABCDEF", 1) != std::string::npos)
    refuse_key(key, R"(write a colour as "#d55e00", not "{}")", text);
  return static_cast<std::uint32_t>(std::stoul(text.substr(1), nullptr, 16));
}

}  // namespace

std::vector<std::uint32_t> source_colours(Settings& settings) {
  std::map<double, std::size_t> densities{{settings.density, 0}};
  std::vector<std::uint32_t> colours;
  for (SourceSettings& source : settings.sources) {
    const std::size_t kind =
        densities.try_emplace(source.density.value_or(settings.density), densities.size()).first->second;
    if (source.colour.empty()) source.colour = usual_colours.at(kind % usual_colours.size());
    colours.push_back(rgb_of(source.colour, fmt::format("source.{}.colour", colours.size())));
  }
  colours.push_back(rgb_of(usual_colours[0], ""));
  return colours;
}

Vec3 WaterSimulation::shown(Vec2 place) const {
  const Vec2 metres = section_.to_metres(place);
  return {metres.x, 0, metres.y};
}

Stage WaterSimulation::stage() const {
  Stage stage{
      .form = Stage::Form::section,
      .colours = colours_,
      .tint = {"speed", "Speed", "m/s", "", Palette::viridis},
      .dots = "Particles",
      .section = {section_.to_metres({}), section_.to_metres({1.0 * section_.columns, 1.0 * section_.rows})},
      .gesture = Stage::Gesture::drag,
      .hint = bodies_.empty() ? "Drag to push the water." : "Drag to push the water or a body."};
  for (int column = 0; column <= section_.columns; ++column)
    stage.bed.push_back(shown({1.0 * column, section_.bed_at(column)}));
  return stage;
}

Scene WaterSimulation::scene() const {
  std::vector<Dot> dots;
  dots.reserve(particles_.size());
  for (const Particle& particle : particles_) {
    dots.push_back(Dot::at(shown(particle.place()), std::sqrt(particle.volume) * section_.cell,
                           std::sqrt(particle.u * particle.u + particle.w * particle.w), particle.source));
  }
  Scene scene{.time = course_.time, .dots = joined(std::move(dots), 30'000, 2)};
  for (const Body& body : bodies_) {
    Polyline& outline = scene.bodies.emplace_back();
    const auto add = [&](Vec2 own, double angle) {
      const Vec2 along{std::cos(angle), std::sin(angle)};
      outline.push_back(shown(body.state.centre + along * own.x + Vec2{-along.y, along.x} * own.y));
    };
    for (const Vec2 corner : body.corners) add(corner, body.state.angle);
    for (int k = 0; body.corners.empty() && k < 48; ++k) add({body.radius, 0}, pi * k / 24);
  }
  return scene;
}

std::string WaterSimulation::touch(const Touch& touch) {
  if (touch.holding) {
    hand_.hold(section_.to_cells(touch.at), bodies_);
  } else {
    hand_.let_go();
  }
  return "";
}

}  // namespace colluvia::water
