#include "process/rockfall/simulation.hpp"

#include "core/strings.hpp"
#include "core/threads.hpp"
#include "process/rockfall/bounce/bounce.hpp"
#include "process/rockfall/bounce/pool.hpp"
#include "process/rockfall/fit.hpp"
#include "process/rockfall/layers.hpp"
#include "process/rockfall/piston/piston.hpp"

namespace colluvia::rockfall {

RockfallSimulation::RockfallSimulation(const Setting& setting, Settings& settings, Warnings& warnings)
    : terrain_(setting.terrain),
      settings_(settings),
      ground_(*terrain_, settings.ground),
      release_(setting, settings, warnings),
      obstacles_(setting, settings, warnings),
      variants_(variants_of(settings)) {
  if (settings.output.variants && variants_.empty())
    refuse_key("output.variants", "needs a forest, or a barrier with a capacity");
  const auto add_trial = [&](bool forest, bool barriers) {
    const Site site{*terrain_,
                    ground_,
                    settings.model,
                    Protection(obstacles_, forest, barriers),
                    Tiling(terrain_->frame()),
                    setting.seed,
                    setting.duration.value_or(default_time_limit)};
    trials_.push_back(
        {site, Maps(terrain_->frame(), release_), Outcome(release_.size(), settings.barriers.size())});
  };
  add_trial(true, true);
  for (const Variant& variant : variants_) add_trial(variant.forest, variant.barriers);
}

// A round should take a fraction of a second: long enough to keep lanes and threads full, short enough to
// bound the logbooks. The last round tells what a block costs. The results do not depend on the choice.
std::uint64_t RockfallSimulation::round_size(Pace pace, std::uint64_t threads) const {
  const bool piston = settings_.model.contact == Contact::piston;
  const std::uint64_t steps_per_thread = piston ? 400'000 : 4'000'000;
  const std::uint64_t fewest = piston ? 4 : Lanes::size;
  // The next blocks may cross the whole map, however soon the last ones stopped.
  const auto most = static_cast<std::uint64_t>(
      std::clamp(6'000'000 / (terrain_->frame().columns + terrain_->frame().rows), 512, 8192));
  if (pace.steps == 0) return fewest * threads;
  const std::uint64_t fitting =
      std::min(steps_per_thread * pace.blocks / pace.steps, 8 * pace.blocks / threads);
  return std::clamp(fitting, fewest, most) * threads;
}

std::vector<double> RockfallSimulation::follow(const Trial& trial, std::uint64_t first, std::uint64_t end,
                                               std::span<Logbook> logbooks) const {
  Queue queue(release_, first, end,
              &trial == trials_.data() ? static_cast<std::uint64_t>(settings_.output.trajectories) : 0);
  parallel_for(logbooks.size(), [&](std::size_t thread) {
    logbooks[thread].clear();
    (settings_.model.contact == Contact::piston ? run_piston : run_bounce)(trial.site, queue,
                                                                           logbooks[thread]);
  });
  return queue.masses();
}

void RockfallSimulation::account(Trial& trial, std::span<Logbook> logbooks, std::span<const double> masses,
                                 Sink& sink) {
  const bool as_given = &trial == trials_.data();
  trial.outcome.add(logbooks, terrain_->frame(), settings_.model.contact == Contact::piston,
                    as_given ? &sink : nullptr);
  if (as_given) pace_ = {masses.size(), 0};
  for (const Logbook& logbook : logbooks) pace_.steps += logbook.steps;
  for (const double mass : masses) released_mass_ += as_given ? mass : 0;
}

void RockfallSimulation::close_round(std::uint64_t end) {
  done_ = end;
  steps_ += pace_.steps;
  ++rounds_;
}

bool RockfallSimulation::advance(Sink& sink) {
  if (done_ == release_.size()) return false;
  logbooks_.resize(thread_count());
  const std::uint64_t end = std::min(release_.size(), done_ + round_size(pace_, logbooks_.size()));
  for (Trial& trial : trials_) {
    const std::vector<double> masses = follow(trial, done_, end, logbooks_);
    trial.maps.add(logbooks_);
    account(trial, logbooks_, masses, sink);
  }
  close_round(end);
  return done_ < release_.size();
}

double RockfallSimulation::progress() const {
  return static_cast<double>(done_) / static_cast<double>(release_.size());
}

Frame RockfallSimulation::frame() const {
  Frame frame;
  for (const Trace& trace : traces()) {
    frame.time = std::max(frame.time, trace.stop.time);
    frame.particles.push_back(trace.stop.position);
  }
  return frame;
}

Results RockfallSimulation::results(Warnings& warnings) {
  logbooks_.clear();
  Trial& given = trials_.front();
  given.maps.pack();
  Results results;
  for (LayerRecipe& recipe : layer_recipes(settings_.output)) {
    results.layers.push_back(
        {std::move(recipe.info), [&given, make = std::move(recipe.make)] { return make(given.maps); }});
  }
  results.figures.push_back({"blocks", "Blocks released", static_cast<double>(done_), "", true});
  given.outcome.report(results, *terrain_, given.maps, warnings);
  const auto blocks = static_cast<double>(done_);
  if (!obstacles_.trees().empty()) {
    results.figures.push_back({"tree_hits_per_block", "Trees hit per block",
                               static_cast<double>(given.outcome.tree_hits()) / blocks});
  }
  if (!variants_.empty()) report_variants(results, variants_, trials_, settings_.barriers, blocks);
  if (!settings_.barriers.empty()) {
    std::ranges::move(
        barrier_tables(settings_.barriers, given.outcome.barriers(), blocks, settings_.output.percentiles),
        std::back_inserter(results.tables));
  }
  const Vec2 origin = terrain_->frame().to_map(release_.centre());
  results.figures.push_back({"origin_x", "Centre of the sources, x", origin.x});
  results.figures.push_back({"origin_y", "Centre of the sources, y", origin.y});
  results.overlays = obstacles_.overlays();
  std::ranges::move(release_.overlays(), std::back_inserter(results.overlays));
  results.tables.push_back(material_table(ground_.materials(), settings_.model.contact, "Ground materials"));
  results.budget.unit = "kg";
  results.budget.added = released_mass_;
  results.steps = rounds_;
  results.particle_steps = steps_;
  if (!blocks_per_rank_.empty()) results.per_rank["blocks_per_rank"] = blocks_per_rank_;
  return results;
}

void RockfallSimulation::transfer(Archive& archive) {
  archive(done_, rounds_, steps_, released_mass_, blocks_per_rank_);
  for (Trial& trial : trials_) archive(trial.maps, trial.outcome);
}

std::vector<std::string> RockfallSimulation::describe() const {
  std::vector<double> cells(ground_.materials().size());
  double all = 0;
  terrain_->elevation().for_each_cell([&](Cell cell) {
    if (!terrain_->has(cell)) return;
    cells[ground_.material_of(cell)] += 1;
    all += 1;
  });
  std::vector<std::string> shares;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] > 0)
      shares.push_back(
          fmt::format("{} ({} %)", ground_.materials()[i].name, readable(100 * cells[i] / all, 2)));
  }
  std::vector<std::string> lines = release_.describe();
  lines.insert(lines.begin(), "Ground: " + join(shares));
  std::ranges::move(obstacles_.describe(), std::back_inserter(lines));
  return lines;
}

std::string RockfallSimulation::fit_coefficients() const {
  std::string text;
  for (const NamedMaterial& named : ground_.materials())
    text += scenario_text(named.name, fit_bounce(named.material, release_.typical(), settings_.model));
  return text;
}

// How far blocks get is not known yet: suppose that each outlet reaches 20,000 cells of its own.
double RockfallSimulation::memory() const {
  const double cells = terrain_->frame().cell_count();
  const auto outlets = static_cast<double>(release_.outlets().size());
  const double logbooks = 60e6 * thread_count() * std::min(1.0, static_cast<double>(release_.size()) / 1e4);
  return cells + outlets * sizeof(Outlet) +
         std::min(cells, 2e4 * outlets) * Maps::bytes_per_cell * static_cast<double>(trials_.size()) +
         logbooks;
}

}  // namespace colluvia::rockfall
