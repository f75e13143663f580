// What goes to the device, and what comes back from it.

#include "core/machine.hpp"
#include "process/lava/device/simulation.hpp"

namespace colluvia::lava {

void DeviceSimulation::make_room() {
  std::size_t particles = 0;
  for (const Source& source : sources_) particles += source.count();
  // A batch counts its particles' steps in 32 bits.
  if (particles > 400'000'000)
    refuse("a device takes at most 400 million particles; raise model.particle_volume");
  const std::size_t nodes = sheet_.lattice.size();
  std::array<std::size_t, parts> sizes{};
  sizes[control] = sizeof(device::Control);
  sizes[fields] = device::field_count * nodes * sizeof(float);
  sizes[indices] = device::index_count * nodes * sizeof(int);
  sizes[marks] = sizes[wet] = sizes[touched] = nodes / Lattice::strip * sizeof(int);
  sizes[sorted] = sizes[moved] = particles * sizeof(device::Particle);
  sizes[waiting] = particles * sizeof(device::Waiting);
  sizes[tallies] = (device::first_barrier + barriers_.size()) * sizeof(std::int64_t);
  sizes[counts] = 4 * sizeof(int) * shape_.groups * (1 + shape_.items);
  sizes[partials] = 8 * sizeof(float) * shape_.groups;
  device_.require_room(sizes);
  require_memory(
      memory() + (device_.info().kind == "CPU" ? static_cast<double>(sizes[fields] + sizes[indices]) : 0),
      "the lattice for the device");
  for (std::size_t part = 0; part < parts; ++part) {
    if (sizes.at(part) > 0) buffers_.at(part) = device_.buffer(sizes.at(part));
  }
}

void DeviceSimulation::send_ground() {
  const std::size_t nodes = sheet_.lattice.size();
  parallel_for(nodes / Lattice::strip,
               [&](std::size_t strip) { bed_.prepare(static_cast<std::int32_t>(strip * Lattice::strip)); });
  for (const int axis : {0, 1})
    device_.write(buffers_[fields], (device::bed_slope + axis) * nodes,
                  std::span(&bed_.slope.at(axis)[0], nodes));
  std::vector<float> lifts(nodes);
  for (const auto& near : bed_.panels_near()) lifts[near.first] = static_cast<float>(bed_.lift(near.first));
  device_.write(buffers_[fields], device::lift * nodes, std::span(lifts));

  const device::Tables tables(sheet_, bed_, sources_, vents_);
  device_.write(buffers_[indices], 0, std::span(tables.indices));
  const auto send = [&](Part part, const auto& values) {
    buffers_.at(part) = device_.buffer((std::span(values).size_bytes() + 3) / 4 * 4);
    device_.write(buffers_.at(part), 0, std::span(values));
  };
  send(vents, tables.vents);
  send(rates, tables.rates);
  send(entries, tables.entries);
  send(terrain, tables.terrain);
}

std::array<std::pair<device::Field, Nodes<float>*>, 4> DeviceSimulation::lasting_fields() {
  return {{{device::frozen, &solver_.frozen},
           {device::peak_thickness, &peaks_.thickness},
           {device::peak_speed, &peaks_.speed},
           {device::arrival, &peaks_.arrival}}};
}

// The device then sorts the particles and sums their kernels, as it does at the end of any step.
void DeviceSimulation::send_state() {
  const Lattice& lattice = sheet_.lattice;
  const std::size_t nodes = lattice.size();
  device_.clear(buffers_[fields], device::frozen * nodes * sizeof(float),
                (device::field_count - device::frozen) * nodes * sizeof(float));
  device_.clear(buffers_[indices], device::entered * nodes * sizeof(int),
                (device::index_count - device::entered) * nodes * sizeof(int));
  for (const auto& [field, values] : lasting_fields())
    device_.write(buffers_[fields], field * nodes, std::span(&(*values)[0], nodes));
  std::vector<int> visited(nodes / Lattice::strip);
  for (const std::int32_t strip : sheet_.visited()) visited[strip / Lattice::strip] = device::ever_held;
  device_.write(buffers_[marks], 0, std::span(visited));

  const Swarm& swarm = sheet_.swarm;
  std::vector<device::Particle> particles;
  for_each_particle([&](std::size_t row) {
    particles.push_back({swarm.node[row], swarm.east[row], swarm.north[row], swarm.volume[row],
                         swarm.carried[cooled][row], swarm.carried[age][row], 0});
  });
  device_.write(buffers_[sorted], 0, std::span(particles));
  device::Queue queue(sources_, lattice);
  device_.write(buffers_[waiting], 0, std::span(queue.particles));
  waiting_sources_ = std::move(queue.sources);

  control_ = {};
  control_.molten = static_cast<int>(particles.size());
  control_.waiting = static_cast<int>(waiting_sources_.size());
  run_batch(device::moving, 1, time_);
  stale_ = false;
}

std::vector<float> DeviceSimulation::plane(int field, std::size_t first, std::size_t count) const {
  return device_.read<float>(buffers_[fields], field * sheet_.lattice.size() + first, count);
}

// The sheet is only a copy of the state, and no simulation is made const.
void DeviceSimulation::fetch() const {
  if (stale_) const_cast<DeviceSimulation*>(this)->take_state();
}

void DeviceSimulation::take_state() {
  const Lattice& lattice = sheet_.lattice;
  const std::vector<int> marked = device_.read<int>(buffers_[marks], 0, lattice.size() / Lattice::strip);
  std::vector<std::int32_t> strips;
  for (std::size_t strip = 0; strip < marked.size(); ++strip) {
    if (marked[strip] != 0) strips.push_back(static_cast<std::int32_t>(strip * Lattice::strip));
  }
  for (const auto& [field, values] : lasting_fields()) {
    if (strips.empty()) break;
    const std::vector<float> range =
        plane(field, strips.front(), strips.back() + Lattice::strip - strips.front());
    for (const std::int32_t strip : strips)
      std::copy_n(&range[strip - strips.front()], Lattice::strip, &(*values)[strip]);
    lattice.fill_ghosts(*values);
  }
  sheet_.set_visited(std::move(strips));

  // Their order within a cell is chance, and must not reach the files.
  std::vector<device::Particle> particles = device_.read<device::Particle>(buffers_[sorted], 0, molten());
  std::ranges::sort(particles, {}, [](const device::Particle& p) {
    return std::tie(p.node, p.east, p.north, p.volume, p.cooled, p.age);
  });
  sheet_.clear();
  for (const device::Particle& p : particles)
    sheet_.swarm.add({p.node, p.east, p.north}, p.volume, {p.cooled, p.age});
  sum();
  stale_ = false;
}

}  // namespace colluvia::lava
