#pragma once

#include <array>
#include <vector>

namespace colluvia::water {

/// Poisson's equation on a rectangle of cells, by conjugate gradients with a multigrid cycle as their
/// preconditioner. The number of iterations hardly grows with the size. A cell with no weights takes no part.
class Poisson {
 public:
  struct Level {
    int columns = 0;
    int rows = 0;
    std::array<std::vector<float>, 2> links;  ///< the weights to the cell on the left, and to the one below
    std::vector<float> leak;                  ///< the weight to a value of 0
    std::vector<float> diagonal;
    std::vector<float> smoothing;
    std::vector<float> right;
    std::vector<float> value;
    std::vector<float> spare;

    [[nodiscard]] int stride() const { return columns + 3; }
    [[nodiscard]] int index(int column, int row) const { return (row + 1) * stride() + column + 1; }
    void reset(int new_columns, int new_rows);
  };

  /// Adds lever x lightness x lever to the matrix: a rigid body that the cells push.
  struct Coupling {
    struct Entry {
      int index;
      std::array<double, 3> lever;
    };
    std::vector<Entry> entries;
    std::array<double, 3> lightness;

    [[nodiscard]] std::array<double, 3> response(const std::vector<float>& values) const;
  };

  /// Returns the finest level, whose `links` and `leak` are to be set before `prepare`.
  Level& reset(int columns, int rows);
  void prepare();
  /// Improves `values` until the error's energy is under `tolerance`.
  void solve(const std::vector<float>& right, std::vector<float>& values,
             const std::vector<Coupling>& couplings, double tolerance, int most_iterations);

 private:
  void cycle(std::size_t depth);

  std::vector<Level> levels_{1};
  std::size_t depth_ = 1;
  std::vector<float> direction_;
  std::vector<float> image_;
};

}  // namespace colluvia::water
