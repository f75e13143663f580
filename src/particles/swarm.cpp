#include "particles/swarm.hpp"

#include <numeric>

#include "core/threads.hpp"

namespace colluvia {

Swarm::Swarm(const Lattice& lattice, std::size_t carried_columns)
    : carried(carried_columns), spare_node_(lattice.node_of({0, 0})), next_(3 + carried_columns) {
  pad();
}

double Swarm::total_volume() const { return std::accumulate(volume.begin(), volume.end(), 0.0); }

void Swarm::set_place(std::size_t row, Place place) {
  node[row] = place.node;
  east[row] = place.east;
  north[row] = place.north;
}

Swarm::Carried Swarm::carried_by(std::size_t row) const {
  Carried values{};
  for (std::size_t k = 0; k < carried.size(); ++k) values[k] = carried[k][row];
  return values;
}

void Swarm::add(Place place, float particle_volume, const Carried& values) {
  set_place(rows_, place);
  volume[rows_] = particle_volume;
  for (std::size_t k = 0; k < carried.size(); ++k) carried[k][rows_] = values[k];
  ++rows_;
  pad();
}

void Swarm::remove(std::size_t row) {
  volume[row] = 0;
  ++removed_;
}

void Swarm::clear() { reorder({}, false); }

void Swarm::reorder(const std::vector<std::uint32_t>& order, bool in_parallel) {
  const auto pick = [&](auto& column, auto& next) {
    next.resize(order.size());
    for (std::size_t row = 0; row < order.size(); ++row) next[row] = column[order[row]];
    column.swap(next);
  };
  const std::array fixed{&east, &north, &volume};
  for_each_index(next_.size() + 1, in_parallel, [&](std::size_t k) {
    if (k == next_.size()) {
      pick(node, next_node_);
    } else {
      pick(k < fixed.size() ? *fixed[k] : carried[k - fixed.size()], next_[k]);
    }
  });
  rows_ = order.size();
  removed_ = 0;
  pad();
}

void Swarm::transfer(Archive& archive) { archive(node, east, north, volume, carried, rows_, removed_); }

void Swarm::pad() {
  const std::size_t size = rows_ + Lattice::strip;
  node.resize(size, spare_node_);
  for (std::vector<float>* column : {&east, &north, &volume}) column->resize(size);
  for (std::vector<float>& column : carried) column.resize(size);
}

}  // namespace colluvia
