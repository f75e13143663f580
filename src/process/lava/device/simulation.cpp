// The batches of steps. What goes to the device and comes back from it is in transport.cpp.

#include "process/lava/device/simulation.hpp"

namespace colluvia::lava {

DeviceSimulation::DeviceSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources,
                                   const Lava& lava, double typical)
    : LavaSimulation(setting, settings, std::move(sources), lava, typical),
      device_(setting.device, device::program()),
      kernels_{device_.kernel("work"), device_.kernel("decide")},
      shape_(device_.shape_for(kernels_)),
      setup_(setup()) {
  make_room();
  send_ground();
  set_arguments();
  send_state();
}

void DeviceSimulation::set_arguments() const {
  for (const Device::Kernel& kernel : kernels_)
    device_.set_arguments(kernel, std::as_bytes(std::span(&setup_, 1)), buffers_,
                          8 * sizeof(float) * shape_.items);
}

void DeviceSimulation::tick() const {
  device_.launch(kernels_[0], shape_);
  device_.launch(kernels_[1], {1, shape_.items});
}

device::Setup DeviceSimulation::setup() const {
  const Lattice& lattice = sheet_.lattice;
  const MapFrame& frame = sheet_.terrain.frame();
  const double particle = resolution_.particle_volume.value_or(1);
  double volume = 0;
  for (const Source& source : sources_) volume += source.volume();
  return {.lava = solver_.lava,
          .size = static_cast<int>(lattice.size()),
          .stride = lattice.stride(),
          .columns = lattice.extent().column,
          .rows = lattice.extent().row,
          .origin = lattice.node_of({0, 0}),
          .closed = lattice.edges() != Edges::open ? 1 : 0,
          .periodic = lattice.edges() == Edges::periodic ? 1 : 0,
          .terrain_columns = frame.columns,
          .terrain_rows = frame.rows,
          .terrain_cells = static_cast<float>(lattice.spacing() / frame.cell()),
          .spacing = static_cast<float>(lattice.spacing()),
          .thinnest = solver_.thinnest,
          .resolved = peaks_.resolved,
          .particle_volume = static_cast<float>(particle),
          .step_scale = static_cast<float>(resolution_.step),
          .first_step = static_cast<float>(first_step_),
          .cooling_step = static_cast<float>(std::min(cooling_step(), 1e30)),
          .coupling_tolerance = coupling_tolerance,
          // Powers of two, which change no digit of a float. The sums have room for a million particles at a
          // node.
          .sum_quanta = std::ldexp(1.F, 30 - std::ilogb(particle)),
          .tally_quanta = std::ldexp(1.F, 55 - std::ilogb(volume)),
          .vents = static_cast<int>(sources_.size()),
          .groups = static_cast<int>(shape_.groups)};
}

// The kernels ignore launches that come after they have halted. So the host starts about as many as the last
// batch took, and then a few more at a time.
void DeviceSimulation::run_batch(device::Phase first, int steps, double until) {
  device::Control& c = control_;
  c.phase = first;
  c.steps_left = steps;
  c.time = device::moment_of(time_);
  c.until = device::moment_of(until);
  c.next_step = static_cast<float>(state_.next_step);
  c.last_inflow = static_cast<float>(state_.last_inflow);
  c.speed = static_cast<float>(state_.speed);
  c.top_speed = static_cast<float>(state_.top_speed);
  c.front = 0;
  c.dt = 0;
  c.steps = c.ticks = c.unsolved = c.arriving = 0;
  c.particle_steps = 0;
  device_.write(buffers_[control], 0, std::span(&c, 1));
  const double likely_steps = std::min<double>(steps, 2 + (until - time_) / state_.next_step);
  for (double ticks = first == device::moving ? 5 : likely_steps * ticks_per_step_;
       c.phase != device::halted;) {
    for (int k = 0; k < ticks; ++k) tick();
    c = device_.read<device::Control>(buffers_[control], 0, 1)[0];
    if (c.phase == device::failed) give_up();
    ticks = std::min(0.25 * c.ticks, 5000.0) + ticks_per_step_;
  }
}

// Early batches are short, so that a short run's replay has scenes. Those of many particles are too, so that
// Ctrl-C is heard.
std::uint64_t DeviceSimulation::go_on(double until) {
  const auto steps =
      std::clamp<std::uint64_t>(std::min<std::uint64_t>(steps_ / 8, 4'000'000 / (molten() + 1)), 8, 64);
  const int released = control_.released;
  run_batch(device::beginning, static_cast<int>(steps), until);
  const device::Control& c = control_;
  stale_ = true;
  if (c.steps > 0) ticks_per_step_ = std::min(200.0, 1.0 * c.ticks / c.steps);
  time_ = c.reached != 0 ? until : std::min(until, double{c.time.high} + c.time.low);
  steps_ += c.steps;
  particle_steps_ += c.particle_steps;
  state_ = {c.next_step, c.last_inflow, state_.frozen, c.speed, c.top_speed, state_.unsolved + c.unsolved};
  front_.push_back({time_, std::max<double>(front_.back().y, c.front)});
  for (int k = released; k < c.released; ++k) {
    Source& source = sources_[waiting_sources_[k]];
    source.release_up_to(source.done() + 1, [](const Source::Spot& /*spot*/) {});
  }
  take_tallies();
  return c.particle_steps + 100'000;
}

void DeviceSimulation::take_tallies() {
  const std::vector<std::int64_t> quanta =
      device_.read<std::int64_t>(buffers_[tallies], 0, device::first_barrier + barriers_.size());
  device_.clear(buffers_[tallies], 0, std::span(quanta).size_bytes());
  const auto volume = [&](std::size_t place) {
    return static_cast<double>(quanta[place]) / setup_.tally_quanta;
  };
  sheet_.count_as_left(volume(device::left_volume));
  state_.frozen += volume(device::frozen_volume);
  for (std::size_t k = 0; k < barriers_.size(); ++k)
    bed_.count_as_passed(k, volume(device::first_barrier + k));
}

void DeviceSimulation::add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                                      Warnings& warnings) {
  LavaSimulation::add_to_results(results, maps, warnings);
  results.device_name = device_.info().name;
}

std::vector<std::string> DeviceSimulation::describe() const {
  std::vector<std::string> lines = LavaSimulation::describe();
  lines.push_back(fmt::format("Device: {} ({}), through OpenCL", device_.info().name, device_.info().kind));
  return lines;
}

// The whole lattice's ground is worked out on the host.
double DeviceSimulation::memory() const { return LavaSimulation::memory() + 36.0 * setup_.size; }

}  // namespace colluvia::lava
