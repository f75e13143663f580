// The clock of a sheet's run. Its maps and figures are in sheet_results.cpp, and its pictures in
// sheet_scene.cpp.

#include "process/shared/sheet_simulation.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

constexpr double most_frames = 10'000;
constexpr double bytes_per_particle = 120;
constexpr double bytes_per_node = 250;

}  // namespace

void SheetOutput::declare(Parameters& p) {
  p.add("interval", interval, "Time between the frames of frames.nc")
      .in(Unit::time)
      .within(1e-6, 1e10)
      .otherwise("no frames");
  p.add("particles", particles, "With frames: also write the particles, for ParaView");
  p.add("threshold", threshold,
        "The thickness above which a cell counts as reached: in area, run-out and probability")
      .in(Unit::length)
      .within(0, 100);
}

std::vector<FileInfo> SheetOutput::files(bool barriers) const {
  return {
      {frames_file, "With an interval: the maps against time, as CF NetCDF", interval.has_value()},
      {particles_file, "With an interval: the particles against time, in one particles_N.vtp for each frame",
       interval && particles},
      {barriers_file, "With barriers: the volume that passes each", barriers}};
}

Footprint SheetOutput::footprint(bool with_pressure) const {
  Footprint footprint{"peak_thickness", threshold, {"peak_thickness", "peak_speed"}, "arrival_time"};
  if (with_pressure) footprint.peaks.emplace_back("peak_pressure");
  return footprint;
}

void Resolution::declare(Parameters& p) {
  p.add("spacing", spacing,
        "Of the lattice on which the particles meet. Half of it costs about eight times the time")
      .in(Unit::length)
      .within(1e-5, 1e4)
      .otherwise("from the volume and the terrain");
  p.add("particle_volume", particle_volume, "Of one particle")
      .in(Unit::volume)
      .within(1e-15, 1e10)
      .otherwise("suits the spacing");
  p.add("step", step, "Scales the time step; halve it to check a result").within(0.01, 1);
}

double Resolution::finest(const Terrain& terrain) {
  const Vec2 size = terrain.frame().size();
  return std::max(std::sqrt(size.x * size.y / Lattice::most_nodes),
                  (size.x + size.y) * 40 / Lattice::most_nodes);
}

void Resolution::settle(const Terrain& terrain, double volume) {
  const Vec2 size = terrain.frame().size();
  const double least = finest(terrain);
  if (spacing < least)
    refuse_key("model.spacing", "is too fine for a terrain of this size; it must be at least {:.2g} m",
               1.05 * least);
  spacing = Lattice::fitting_spacing(terrain, std::min({spacing.value_or(least), size.x, size.y}));
  for_key("model.particle_volume", [&] {
    const double count = volume / particle_volume.value_or(volume);
    require_memory(count * bytes_per_particle, fmt::format("a run with {} particles", readable(count)));
  });
}

SheetSimulation::SheetSimulation(Setup setup)
    : setting_(setup.setting),
      resolution_(setup.resolution),
      output_(setup.output),
      barriers_(setup.barriers),
      sources_(std::move(setup.sources)),
      sheet_(*setting_.terrain, resolution_.spacing.value_or(1), setup.carried, setup.summed),
      bed_(sheet_, setup.barriers, setup.barrier_width / 2),
      peaks_(sheet_.lattice, resolution_.particle_volume.value_or(1) / square(sheet_.lattice.spacing())),
      measured_(setup.measured),
      sharp_(setup.sharp) {
  if (output_.interval && setting_.duration.value_or(0) / *output_.interval > most_frames)
    refuse_key("output.interval", "would make over {} frames", readable(most_frames));
  for (Source& source : sources_)
    source.divide(sheet_.lattice.spacing(), resolution_.particle_volume.value_or(1));
}

void SheetSimulation::begin() {
  release();
  sum();
  note_front();
}

bool SheetSimulation::ended() const {
  if (time_ >= setting_.duration.value_or(HUGE_VAL)) return true;
  return std::ranges::all_of(sources_, &Source::exhausted) && settled() >= 1;
}

double SheetSimulation::next_frame() const {
  return output_.interval && static_cast<double>(frames_) <= most_frames
             ? *output_.interval * static_cast<double>(frames_)
             : HUGE_VAL;
}

double SheetSimulation::next_event() const {
  double next = std::min(setting_.duration.value_or(HUGE_VAL), next_frame());
  for (const Source& source : sources_) {
    for (const double time : {source.start(), source.end()}) {
      if (time > time_) next = std::min(next, time);
    }
  }
  return next;
}

bool SheetSimulation::advance(Sink& sink) {
  const auto record_frame = [&] {
    const bool last = output_.interval && ended() && time_ > last_frame_;
    if (!last && time_ < next_frame() * (1 - 1e-12)) return;
    sink.record(frame());
    last_frame_ = time_;
    ++frames_;
  };
  record_frame();
  // About a tenth of a second, and less at first, so that even a small run reports some progress.
  const std::uint64_t enough = std::min<std::uint64_t>(2'000'000, 10'000 + 200 * steps_ * steps_);
  for (std::uint64_t work = 0; work < enough && !ended();) {
    work += go_on(next_event());
    record_frame();
    if (!sink.look(time_)) break;
  }
  return !ended();
}

std::uint64_t SheetSimulation::go_on(double until) {
  const double taken = step(until - time_);
  time_ = taken >= until - time_ ? until : time_ + taken;
  ++steps_;
  release();
  sum();
  if (steps_ >= next_front_ || ended()) note_front();
  return step_cost_ * sheet_.swarm.rows() + 500;
}

void SheetSimulation::release() {
  for (std::size_t k = 0; k < sources_.size(); ++k)
    sources_[k].release(time_, [&](const Source::Spot& spot) { add_particle(k, spot); });
}

void SheetSimulation::sum() {
  project();
  sheet_.sum([&](std::int32_t strip) {
    bed_.prepare(strip);
    prepare(strip);
  });
  survey();
}

double SheetSimulation::distance_from_sources(Vec2 point) const {
  double nearest = HUGE_VAL;
  for (const Source& source : sources_) nearest = std::min(nearest, length(point - source.centre()));
  return nearest;
}

void SheetSimulation::note_front() {
  double furthest = front_.empty() ? 0 : front_.back().y;
  const double around = Lattice::strip * sheet_.lattice.spacing();
  for (const std::int32_t strip : sheet_.wet()) {
    if (distance_from_sources(sheet_.lattice.centre_of(strip)) + around < furthest) continue;
    for (std::int32_t node = strip; node < strip + Lattice::strip; ++node) {
      if (sheet_.thickness[node] > peaks_.resolved / 4)
        furthest = std::max(furthest, distance_from_sources(sheet_.lattice.centre_of(node)));
    }
  }
  front_.push_back({time_, furthest});
  next_front_ = steps_ + 1 + steps_ / 100;
}

double SheetSimulation::progress() const {
  if (ended()) return 1;
  double due = 0;
  double all = 0;
  for (const Source& source : sources_) {
    due += source.due(time_);
    all += source.volume();
  }
  return std::max(time_ / setting_.duration.value_or(HUGE_VAL), std::min(0.99, due / all * settled()));
}

void SheetSimulation::transfer(Archive& archive) {
  fetch();
  archive(time_, steps_, particle_steps_, frames_, last_frame_, next_front_, front_, sheet_, bed_);
  std::uint64_t sources = sources_.size();
  archive(sources);
  for (std::size_t k = 0; k < sources; ++k) archive(sources_.at(k));
  for (std::size_t k = sources; k < sources_.size(); ++k) sources_[k].rewind();
  for (Nodes<float>* field : {&peaks_.thickness, &peaks_.speed, &peaks_.arrival})
    sheet_.transfer(archive, *field);
  transfer_own(archive);
  if (!archive.restoring()) return;
  sum();
  restored();
}

std::vector<std::string> SheetSimulation::describe() const {
  std::vector<std::string> lines;
  double volume = 0;
  for (const Source& source : sources_) {
    lines.push_back(source.describe());
    volume += source.volume();
  }
  for (const BarrierLine& barrier : barriers_) {
    lines.push_back(
        fmt::format("Barrier {}: {}", barrier.name,
                    barrier.height ? readable(*barrier.height) + " m high" : "its line is the crest"));
  }
  const double particle = resolution_.particle_volume.value_or(1);
  lines.push_back(fmt::format("Resolution: about {} particles of {} m³, on a lattice of {} m",
                              readable(volume / particle, 2), readable(particle),
                              readable(sheet_.lattice.spacing())));
  return lines;
}

// How far it gets is not known yet: suppose that it visits two nodes for each particle.
double SheetSimulation::memory() const {
  double particles = 0;
  for (const Source& source : sources_)
    particles += source.volume() / resolution_.particle_volume.value_or(1);
  return particles * bytes_per_particle +
         std::min(static_cast<double>(sheet_.lattice.size()), 2 * particles) * bytes_per_node;
}

}  // namespace colluvia
