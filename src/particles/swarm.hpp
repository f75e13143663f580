#pragma once

#include "core/archive.hpp"
#include "particles/lattice.hpp"

namespace colluvia {

/// Particles in the map's plane, as columns. Each column goes on to a whole SIMD vector past the last
/// particle. A particle that is removed keeps its row, with no volume, until the swarm is next put in order.
class Swarm {
 public:
  /// What a process's particles carry beside their place and volume.
  static constexpr std::size_t most_carried = 4;
  using Carried = std::array<float, most_carried>;

  Swarm(const Lattice& lattice, std::size_t carried_columns);

  /// The number of rows, and of those that hold a particle.
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t count() const { return rows_ - removed_; }
  [[nodiscard]] double total_volume() const;

  [[nodiscard]] Place place(std::size_t row) const { return {node[row], east[row], north[row]}; }
  void set_place(std::size_t row, Place place);
  [[nodiscard]] Carried carried_by(std::size_t row) const;

  void add(Place place, float particle_volume, const Carried& values);
  void remove(std::size_t row);
  void clear();
  /// Keeps these rows, in this order.
  void reorder(const std::vector<std::uint32_t>& order, bool in_parallel);
  void transfer(Archive& archive);

  std::vector<std::int32_t> node;
  std::vector<float> east;
  std::vector<float> north;
  std::vector<float> volume;  ///< m3
  std::vector<std::vector<float>> carried;

 private:
  void pad();

  std::int32_t spare_node_;
  std::size_t rows_ = 0;
  std::size_t removed_ = 0;
  std::vector<std::int32_t> next_node_;
  std::vector<std::vector<float>> next_;
};

}  // namespace colluvia
