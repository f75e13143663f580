#include "process/lava/simulation.hpp"

#include "core/strings.hpp"

namespace colluvia::lava {

void Settings::declare(Parameters& p) {
  p.list("source", sources, "Vents, fissures and sudden releases: one of at, line, area and box").require();
  material.declare(p.section("material", "The lava"));
  p.list("barrier", barriers, "Dams and deflectors, which raise the ground along a line");
  model.declare(p.section("model", "Numerics"));
  output.declare(p.section("output", "What is written"));
}

LayerInfo temperature_layer() {
  return {.name = "temperature",
          .title = "Temperature",
          .unit = "K",
          .description = "Of the molten core at the end; the solidus where all is frozen",
          .palette = Palette::glow,
          .featured = true};
}

LavaSimulation::LavaSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                               const Lava& lava, double typical)
    : SheetSimulation({.setting = setting,
                       .sources = std::move(sources),
                       .barriers = settings.barriers,
                       .resolution = settings.model,
                       .output = settings.output,
                       .measured = Measured::vertical,
                       .sharp = true,
                       .barrier_width = 2.2,
                       .carried = columns,
                       .summed = 1}),
      solver_(sheet_, bed_, lava, 1e-3 * peaks_.resolved),
      typical_(typical),
      first_step_(0.1 * lava.viscosity / (lava.weight * typical)) {
  for (const Source& source : sources_) {
    std::map<std::int32_t, double> shares;
    for (const Source::Spot& spot : source.sudden() ? std::span<const Source::Spot>() : source.spots()) {
      sheet_.lattice.for_each_share(
          sheet_.lattice.place_of(spot.point),
          [&](std::int32_t node, double share) { shares[node] += share * spot.volume; });
    }
    std::vector<Solver::Inflow>& vent = vents_.emplace_back();
    for (const auto& [node, share] : shares) vent.push_back({node, share});
  }
  begin();
}

void LavaSimulation::add_particle(std::size_t /*source*/, const Source::Spot& spot) {
  sheet_.add(spot.point, spot.volume, {});
}

double LavaSimulation::step(double longest) {
  const double dt = solve_velocity(longest);
  particle_steps_ += sheet_.swarm.count();
  const float range = solver_.lava.eruption_temperature - solver_.lava.solidus;
  for (const Sheet::Move& move : solver_.advect_and_cool(dt, peaks_)) {
    // The kernel rounds a barrier's corners, but no lava climbs a step of twice its depth.
    if (bed_.lift(sheet_.swarm.node[move.row]) - bed_.lift(move.from.node) > 2 * cover(move.from.node))
      sheet_.swarm.set_place(move.row, move.from);
    bed_.count_crossings(move);
    if (!sheet_.keep_on_map(move).left && sheet_.swarm.carried[cooled][move.row] >= range) freeze(move.row);
  }
  sheet_.lattice.fill_ghosts(solver_.frozen);
  return dt;
}

void LavaSimulation::give_up() const {
  throw std::runtime_error(fmt::format("the lava's step does not converge at {}", readable_time(time_)));
}

double LavaSimulation::cooling_step() const {
  const Lava& lava = solver_.lava;
  if (lava.solidus == 0) return HUGE_VAL;
  const double heat = resolution_.step * most_cooling * (lava.eruption_temperature - lava.solidus) *
                      lava.heat_capacity * typical_;
  const double hot = lava.eruption_temperature;
  return std::min(heat / (lava.radiation * std::pow(hot, 4) + lava.convection * hot),
                  square(heat / (lava.conduction * hot)));
}

/// Shortens a step until the sources and the cooling do little in it.
double LavaSimulation::gentle_step(double dt) const {
  for (const Source& source : sources_) {
    if (source.start() <= time_)
      dt = std::min(dt, resolution_.step * most_ageing * (time_ - source.start()) + first_step_);
  }
  if (molten() > 0) dt = std::min(dt, cooling_step());
  // A vent that opens is not on the lattice yet, so the implicit step cannot see it coming.
  const double most = std::max(2 * state_.last_inflow, resolution_.particle_volume.value_or(0));
  const auto inflow = [&] {
    double volume = 0;
    for (const Source& source : sources_)
      volume += source.sudden() ? 0 : source.due(time_ + dt) - source.due(time_);
    return volume;
  };
  while (inflow() > most) dt *= 0.7;
  return dt;
}

// The coupling comes between two implicit solves. Before the first it would turn the surface's noise into
// eddies, and after the last it would keep a deep pond from levelling.
double LavaSimulation::solve_velocity(double longest) {
  double dt = gentle_step(std::min(state_.next_step, longest));
  // Two even steps are better than a whole one and a sliver, whose velocity would be mostly noise.
  if (dt < longest) dt = std::min(dt, longest / 2);
  const bool cut_short = dt >= longest / 2;
  std::vector<Solver::Inflow> inflows;
  for (int tries = 0;; ++tries) {
    inflows.clear();
    state_.last_inflow = 0;
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      if (sources_[k].sudden()) continue;
      const double volume = sources_[k].due(time_ + dt) - sources_[k].due(time_);
      state_.last_inflow += volume;
      for (const auto& [node, share] : vents_[k]) inflows.push_back({node, share * volume / dt});
    }
    solver_.find_creep(dt);
    Solver::Trial trial = solver_.look_ahead(dt, inflows);
    const bool solved = solver_.couple_columns(coupling_tolerance);
    trial.solved = solver_.look_ahead(dt, inflows).solved && trial.solved;
    const double cells = solver_.limit_velocity(dt);
    const double least_uphill =
        solver_.lava.solidus > 0 || state_.last_inflow > 0 ? harmless_uphill : unnoticed_uphill;
    const double excess =
        std::max({cells / most_cells, trial.uphill / (most_uphill * trial.mean_cells + least_uphill)}) /
        resolution_.step;
    if (trial.solved && excess < most_excess) {
      if (!cut_short || tries > 0) state_.next_step = dt / std::max(excess, 0.75);
      state_.speed = cells * sheet_.lattice.spacing() / dt;
      state_.top_speed = std::max(state_.top_speed, state_.speed);
      state_.unsolved += solved ? 0 : 1;
      sheet_.note_movement(1);
      return dt;
    }
    if (tries == most_tries) give_up();
    dt /= trial.solved ? std::min(excess, 1e3) : 10;
  }
}

// The frozen lava keeps its kernel, so the surface stays as it was.
void LavaSimulation::freeze(std::size_t row) {
  const double volume = sheet_.swarm.volume[row];
  sheet_.lattice.for_each_share(sheet_.swarm.place(row), [&](std::int32_t node, double share) {
    solver_.frozen[node] += static_cast<float>(share * volume / square(sheet_.lattice.spacing()));
    sheet_.visit(node);
  });
  state_.frozen += volume;
  sheet_.swarm.remove(row);
}

// Lava that does not cool comes to rest only at its yield stress. Its speed then falls as 1 / t^2, so it has
// as far to go as its speed times its age.
double LavaSimulation::settled() const {
  if (molten() == 0) return 1;
  if (solver_.lava.solidus > 0) {
    const double volume = static_cast<double>(molten()) * resolution_.particle_volume.value_or(1);
    return std::min(0.99, state_.frozen / (state_.frozen + volume));
  }
  const bool at_rest = steps_ > 0 && state_.speed <= 1e-4 * state_.top_speed &&
                       state_.speed * time_ < 0.05 * sheet_.lattice.spacing();
  return at_rest && !setting_.duration ? 1 : 0;
}

// Frozen lava counts for little beside molten lava over it.
float LavaSimulation::heat_weight(std::int32_t node) const {
  return sheet_.thickness[node] + std::min(solver_.frozen[node], peaks_.resolved / 4);
}

float LavaSimulation::tint(std::int32_t node) const {
  const Lava& lava = solver_.lava;
  const float crust = std::min(solver_.frozen[node], peaks_.resolved / 4);
  return lava.eruption_temperature -
         ((*sheet_.totals[cooled])[node] + crust * (lava.eruption_temperature - lava.solidus)) /
             std::max(heat_weight(node), 1e-30F);
}

Patchwork LavaSimulation::temperature(const Maps& maps) const {
  return maps.painter.mean([&](std::int32_t node) { return tint(node); },
                           [&](std::int32_t node) { return heat_weight(node); }, maps.thickness);
}

Stage LavaSimulation::stage() const {
  const Lava& lava = solver_.lava;
  Stage stage = SheetSimulation::stage();
  stage.colours = {0x3a3533};
  stage.tint = {"temperature", "Temperature", "K", "", Palette::ember};
  stage.tint_range = {lava.solidus > 0 ? lava.solidus : lava.eruption_temperature - 200,
                      lava.eruption_temperature};
  stage.glows = true;
  stage.hint = "Click on the ground to open a vent.";
  return stage;
}

void LavaSimulation::add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const {
  frame.layers.push_back(layer(temperature_layer(), [this, maps] { return temperature(*maps); }));
  Frame::Attribute& attribute = frame.attributes.emplace_back(Frame::Attribute{"temperature"});
  for_each_particle([&](std::size_t row) {
    attribute.values.push_back(solver_.lava.eruption_temperature - sheet_.swarm.carried[cooled][row]);
  });
}

void LavaSimulation::add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                                    Warnings& warnings) {
  results.layers.push_back(layer(temperature_layer(), [this, maps] { return temperature(*maps); }));
  results.figures.push_back({"frozen_volume", "Volume frozen", laid_down(), "m³"});
  results.figures.push_back({"molten_volume", "Volume still molten", sheet_.swarm.total_volume(), "m³"});
  if (!barriers_.empty()) {
    Table table{{{"name"}, {"passed_volume"}}};
    for (std::size_t k = 0; k < barriers_.size(); ++k) table.add_row({barriers_[k].name, bed_.passed(k)});
    results.tables.push_back({"", "", table, barriers_file});
    results.tables.push_back({"Barriers", "The net volume that crossed each line, in m³.", table, "", true});
  }
  if (state_.unsolved > 0)
    warnings.add("In {} of {} steps the viscous coupling did not converge; a wider model.spacing would help.",
                 state_.unsolved, steps_);
  const double reynolds =
      state_.top_speed * typical_ * solver_.lava.weight / gravity / solver_.lava.viscosity;
  if (reynolds > 100 && solver_.lava.flow_index == 1)
    warnings.add(
        "The Reynolds number reaches about {}. The model has no inertia, so such speeds are too high.",
        readable(reynolds, 1));
}

void LavaSimulation::transfer_own(Archive& archive) {
  archive(state_);
  sheet_.transfer(archive, solver_.frozen);
}

std::vector<std::string> LavaSimulation::describe() const {
  const Lava& lava = solver_.lava;
  std::vector<std::string> lines = SheetSimulation::describe();
  lines.insert(lines.begin(),
               fmt::format("Lava: {} Pa s and a yield stress of {} Pa; {}", readable(lava.viscosity),
                           readable(lava.yield_stress),
                           lava.solidus > 0 ? fmt::format("{:.0f} K at the vent, solid at {:.0f} K",
                                                          lava.eruption_temperature, lava.solidus)
                                            : "no cooling"));
  return lines;
}

}  // namespace colluvia::lava
