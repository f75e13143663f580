#pragma once

#include "process/water/fields.hpp"
#include "process/water/poisson.hpp"

namespace colluvia::water {

/// The pressure that keeps the water's volume, and what it does to the water and the bodies.
class Pressure {
 public:
  explicit Pressure(Fields& fields) : head(fields.section.size()), fields_(fields) {}

  /// Sets the fields' `velocity`, `change` and `shift`, and adds the water's push to the bodies' motions.
  /// `speed` is a typical one, to judge an error by.
  void project(std::vector<Body>& bodies, double gravity, double dt, double speed, bool with_shift);

  /// The pressure over the water's density and the cell, in m/s2; 0 in dry cells.
  std::vector<float> head;

 private:
  [[nodiscard]] int local(Cell cell) const {
    return level_->index(cell.column - fields_.window.low.column, cell.row - fields_.window.low.row);
  }
  void assemble(const std::vector<Body>& bodies);
  void solve(const std::vector<Body>& bodies, double fall, double dt, double speed);
  /// In a full section, only differences count.
  void balance(std::vector<float>& values) const;
  [[nodiscard]] bool part_from_solids(double fall);
  void even_out();
  void apply(double fall);
  void extend(std::size_t axis, float fall);
  [[nodiscard]] Body::Motion uplift(std::size_t body, double gravity) const;

  Fields& fields_;
  Poisson poisson_;
  const Poisson::Level* level_ = nullptr;
  std::vector<Poisson::Coupling> couplings_;
  /// What a difference of pressure does to each face; 0 where it does not act.
  std::array<std::vector<float>, 2> give_;
  std::vector<std::uint8_t> known_;
  double wet_cells_ = 0;
  bool closed_ = false;
  // On the window's own grid.
  std::vector<float> right_;
  std::vector<float> impulse_;
  std::vector<float> easing_;
};

}  // namespace colluvia::water
