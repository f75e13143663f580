// The course of a mass flow. Its maps and figures are in results.cpp.

#include "process/shared/mass_flow/simulation.hpp"

#include "core/strings.hpp"

namespace colluvia::mass_flow {

MassFlowSimulation::MassFlowSimulation(const Setting& setting, Settings& settings,
                                       std::vector<Source> sources, std::vector<BarrierLine>& barriers,
                                       std::vector<GaugeSettings> gauges, const Resolution& resolution,
                                       Warnings& warnings)
    : SheetSimulation({.setting = setting,
                       .sources = std::move(sources),
                       .barriers = barriers,
                       .resolution = resolution,
                       .output = settings.output,
                       .measured = Measured::normal,
                       .sharp = false,
                       .barrier_width = 2.2,
                       .carried = 3,
                       .summed = 3}),
      ground_(*setting.terrain, settings, warnings),
      gauges_(sheet_, std::move(gauges)),
      settings_(settings) {}

Vec2 MassFlowSimulation::starting_velocity(std::size_t source, const Source::Spot& spot) const {
  const SourceSettings& given = settings_.sources[source];
  if (!given.velocity.empty()) return {given.velocity[0], given.velocity[1]};
  if (!given.line.given()) return {};
  // Critical flow, u^3 = g q, across the line and down the slope.
  const Vec2 across{spot.along.y, -spot.along.x};
  const double rise = dot(across, sheet_.terrain.at(spot.point).slope);
  const double speed = std::cbrt(gravity * sources_[source].rate(time_) / sources_[source].length());
  return rise != 0 ? across * -std::copysign(speed, rise) : Vec2{};
}

void MassFlowSimulation::spread_over(Nodes<float>& field, Vec2 point, double volume) const {
  sheet_.lattice.for_each_share(sheet_.lattice.place_of(point), [&](std::int32_t node, double share) {
    field[node] += static_cast<float>(share * volume / square(sheet_.lattice.spacing()));
  });
}

double MassFlowSimulation::idle_time(double longest) const {
  const auto flowing = [&](const Source& source) { return source.rate(time_) > 0 && !source.exhausted(); };
  if (!course_.at_rest || std::ranges::any_of(sources_, flowing)) return 0;
  for (const Source& source : sources_) longest = std::min(longest, source.resumes(time_) - time_);
  return longest;
}

void MassFlowSimulation::note_survey(double momentum, double reached) {
  if (!std::isfinite(momentum))
    throw std::runtime_error(
        fmt::format("the flow became unstable at {}; try a smaller model.step", readable_time(time_)));
  course_.momentum = momentum;
  course_.reached += reached;
}

void MassFlowSimulation::note_step(double dt, bool at_rest) {
  course_.at_rest = at_rest;
  course_.travelled += course_.momentum * dt;
  course_.spreading = std::lerp(course_.spreading,
                                (course_.reached - std::exchange(course_.last_reached, course_.reached)) / dt,
                                std::min(1.0, 30 * dt / (time_ + dt)));
}

// It has ended once going on as it does now, for as long again, would add next to nothing to the way that its
// mass has come or to the ground that it has covered. With a duration, only true rest ends it early.
double MassFlowSimulation::settled() const {
  if (course_.at_rest) return 1;
  if (!(course_.travelled > 0)) return 0;
  constexpr double little = 0.03;
  const double to_come =
      time_ * std::max(course_.momentum / course_.travelled, course_.spreading / course_.reached);
  if (to_come <= little) return setting_.duration ? 0.99 : 1;
  return std::max(0.0, std::log(2 / to_come) / std::log(2 / little));
}

float MassFlowSimulation::speed_at(std::int32_t node) const {
  const auto& totals = sheet_.totals;
  return std::hypot((*totals[0])[node], (*totals[1])[node], (*totals[2])[node]) /
         std::max(sheet_.thickness[node], 1e-30F);
}

Stage MassFlowSimulation::stage() const {
  Stage stage = SheetSimulation::stage();
  stage.colours = {settings_.material.density < 700 ? 0xf4f7faU : 0x8a6644U};
  stage.tint = {"speed", "Speed", "m/s", "", Palette::magma};
  return stage;
}

std::vector<std::string> MassFlowSimulation::describe() const {
  std::vector<std::string> lines = SheetSimulation::describe();
  lines.insert(lines.begin(), settings_.material.describe());
  if (const Field& depth = settings_.entrainment.depth; depth.given())
    lines.push_back("Entrainment: a layer " +
                    (depth.constant() != nullptr ? readable(*depth.constant()) + " m deep" : "from a map"));
  if (settings_.forest.given()) lines.emplace_back("Forest: its stems add drag");
  return lines;
}

}  // namespace colluvia::mass_flow
