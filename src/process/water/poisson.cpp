#include "process/water/poisson.hpp"

#include <algorithm>

namespace colluvia::water {
namespace {

using Level = Poisson::Level;

/// Sets `out` to `combine(index, row of the matrix times in)` for every cell.
template <class Combine>
void for_each_product(const Level& level, const float* __restrict in, float* __restrict out,
                      Combine combine) {
  const float* __restrict left = level.links[0].data();
  const float* __restrict below = level.links[1].data();
  const float* __restrict diagonal = level.diagonal.data();
  const int stride = level.stride();
  for (int k = stride, end = level.index(0, level.rows) - 1; k < end; ++k)
    out[k] = combine(k, diagonal[k] * in[k] - (left[k] * in[k - 1] + left[k + 1] * in[k + 1]) -
                            (below[k] * in[k - stride] + below[k + stride] * in[k + stride]));
}

/// A pass of Jacobi's.
void smooth(Level& level) {
  for_each_product(
      level, level.value.data(), level.spare.data(),
      [value = level.value.data(), right = level.right.data(), smoothing = level.smoothing.data()](
          int k, float product) { return value[k] + smoothing[k] * (right[k] - product); });
  std::swap(level.value, level.spare);
}

double inner(const std::vector<float>& a, const std::vector<float>& b) {
  std::array<float, 8> sums{};
  const std::size_t whole = a.size() / 8 * 8;
  for (std::size_t k = 0; k < whole; k += 8) {
    for (std::size_t lane = 0; lane < 8; ++lane) sums[lane] += a[k + lane] * b[k + lane];
  }
  // What is left over lies in the margin.
  double sum = 0;
  for (const float part : sums) sum += part;
  return sum;
}

// Four cells become one. Summed weights would make it too stiff, by a factor of about two.
void coarsen(const Level& fine, Level& coarse) {
  constexpr float share = 0.55F;
  coarse.reset((fine.columns + 1) / 2, (fine.rows + 1) / 2);
  const int up = fine.stride();
  for (int row = 0; row < coarse.rows; ++row) {
    for (int column = 0, k = coarse.index(0, row), from = fine.index(0, 2 * row); column < coarse.columns;
         ++column, ++k, from += 2) {
      coarse.links[0][k] = share * (fine.links[0][from] + fine.links[0][from + up]);
      coarse.links[1][k] = share * (fine.links[1][from] + fine.links[1][from + 1]);
      coarse.leak[k] =
          share * (fine.leak[from] + fine.leak[from + 1] + fine.leak[from + up] + fine.leak[from + up + 1]);
    }
  }
}

}  // namespace

void Poisson::Level::reset(int new_columns, int new_rows) {
  columns = new_columns;
  rows = new_rows;
  for (std::vector<float>* field :
       {links.data(), &links[1], &leak, &diagonal, &smoothing, &right, &value, &spare})
    field->assign(static_cast<std::size_t>(rows + 3) * stride(), 0);
}

std::array<double, 3> Poisson::Coupling::response(const std::vector<float>& values) const {
  std::array<double, 3> sum{};
  for (const auto& [index, lever] : entries) {
    for (std::size_t k = 0; k < 3; ++k) sum[k] += lightness[k] * lever[k] * values[index];
  }
  return sum;
}

Level& Poisson::reset(int columns, int rows) {
  levels_.resize(16);
  levels_[0].reset(columns, rows);
  return levels_[0];
}

void Poisson::prepare() {
  for (depth_ = 1;; ++depth_) {
    Level& level = levels_[depth_ - 1];
    const int stride = level.stride();
    for (int k = stride, end = level.index(0, level.rows); k < end; ++k) {
      const float sum = level.leak[k] + level.links[0][k] + level.links[0][k + 1] + level.links[1][k] +
                        level.links[1][k + stride];
      level.diagonal[k] = sum;
      level.smoothing[k] = sum > 0 ? 0.8F / sum : 0;
    }
    if (std::max(level.columns, level.rows) <= 3) return;
    coarsen(level, levels_[depth_]);
  }
}

void Poisson::cycle(std::size_t depth) {
  Level& level = levels_[depth];
  std::ranges::transform(level.right, level.smoothing, level.value.begin(), std::multiplies());
  smooth(level);
  if (depth + 1 < depth_) {
    for_each_product(level, level.value.data(), level.spare.data(),
                     [right = level.right.data()](int k, float product) { return right[k] - product; });
    Level& coarse = levels_[depth + 1];
    const std::ptrdiff_t up = level.stride();
    for (int row = 0; row < coarse.rows; ++row) {
      const float* __restrict rest = &level.spare[level.index(0, 2 * row)];
      float* __restrict right = &coarse.right[coarse.index(0, row)];
      for (std::ptrdiff_t k = 0; k < coarse.columns; ++k)
        right[k] = (rest[2 * k] + rest[2 * k + 1]) + (rest[2 * k + up] + rest[2 * k + up + 1]);
    }
    cycle(depth + 1);
    for (int row = 0; row < level.rows; ++row) {
      float* __restrict value = &level.value[level.index(0, row)];
      const float* __restrict smoothing = &level.smoothing[level.index(0, row)];
      const float* __restrict correction = &coarse.value[coarse.index(0, row / 2)];
      for (std::ptrdiff_t k = 0; k < coarse.columns; ++k) {
        value[2 * k] += smoothing[2 * k] > 0 ? correction[k] : 0;
        value[2 * k + 1] += smoothing[2 * k + 1] > 0 ? correction[k] : 0;
      }
    }
  }
  for (int pass = depth + 1 < depth_ ? 2 : 6; pass > 0; --pass) smooth(level);
}

void Poisson::solve(const std::vector<float>& right, std::vector<float>& values,
                    const std::vector<Coupling>& couplings, double tolerance, int most_iterations) {
  Level& level = levels_[0];
  image_.assign(right.size(), 0);
  const auto multiply = [&](const std::vector<float>& in) {
    for_each_product(level, in.data(), image_.data(), [](int /*index*/, float product) { return product; });
    for (const Coupling& coupling : couplings) {
      const std::array<double, 3> response = coupling.response(in);
      for (const auto& [index, lever] : coupling.entries)
        image_[index] +=
            static_cast<float>(lever[0] * response[0] + lever[1] * response[1] + lever[2] * response[2]);
    }
  };
  const auto add = [](std::vector<float>& to, const std::vector<float>& base, double factor,
                      const std::vector<float>& more) {
    std::ranges::transform(base, more, to.begin(),
                           [times = static_cast<float>(factor)](float a, float b) { return a + times * b; });
  };
  multiply(values);
  add(level.right, right, -1, image_);
  direction_.assign(right.size(), 0);
  double before = 1;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    cycle(0);
    const double energy = inner(level.right, level.value);
    if (!(energy > 1e-6 * tolerance)) return;
    add(direction_, level.value, energy / before, direction_);
    multiply(direction_);
    const double stiffness = inner(direction_, image_);
    if (!(stiffness > 0)) return;
    add(values, values, energy / stiffness, direction_);
    // This step has taken out most of that energy.
    if (energy < tolerance) return;
    add(level.right, level.right, -energy / stiffness, image_);
    before = energy;
  }
}

}  // namespace colluvia::water
