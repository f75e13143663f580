#include "study/search.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "core/vec.hpp"
#include "scenario/uncertainty.hpp"

namespace colluvia {
namespace {

constexpr std::array sweep_steps{0.1, -0.1, 0.03, -0.03, 0.3, -0.3};

/// Reflected at the cube's faces.
double folded(double share) { return std::abs(std::remainder(share, 2.0)); }

double distance(const Search::Point& a, const Search::Point& b) {
  double sum = 0;
  for (std::size_t axis = 0; axis < a.size(); ++axis) sum += square(a[axis] - b[axis]);
  return std::sqrt(sum);
}

/// The misfits that a surface through the trials has at the points.
Eigen::ArrayXd estimates(std::span<const Search::Trial> trials, const std::vector<Search::Point>& points) {
  const auto count = static_cast<Eigen::Index>(trials.size());
  const auto size = count + 1 + static_cast<Eigen::Index>(points[0].size());
  const auto terms = [&](const Search::Point& point) {
    Eigen::VectorXd row = Eigen::VectorXd::Ones(size);
    for (Eigen::Index k = 0; k < count; ++k) row[k] = std::pow(distance(point, trials[k].point), 3);
    std::ranges::copy(point, row.begin() + count + 1);
    return row;
  };
  // The diagonal smooths over the steps between trials that nearly coincide.
  Eigen::MatrixXd system = 1e-7 * Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd misfits = Eigen::VectorXd::Zero(size);
  for (Eigen::Index k = 0; k < count; ++k) {
    const Eigen::VectorXd row = terms(trials[k].point);
    system.col(k) += row;
    system.row(k).tail(size - count) = row.tail(size - count);
    misfits[k] = trials[k].misfit;
  }
  const Eigen::VectorXd weights = system.partialPivLu().solve(misfits);
  Eigen::ArrayXd values(points.size());
  for (Eigen::Index k = 0; k < values.size(); ++k) values[k] = terms(points[k]).dot(weights);
  return values;
}

Eigen::ArrayXd from_zero_to_one(const Eigen::ArrayXd& values) {
  return (values - values.minCoeff()) / (values.maxCoeff() - values.minCoeff() + 1e-300);
}

}  // namespace

Search::Search(std::size_t dimensions, std::size_t trials, std::uint64_t seed)
    : dimensions_(dimensions),
      trials_(trials),
      sweeps_(std::min(sweep_steps.size() * dimensions, trials / 4)),
      seed_(seed) {}

std::vector<Search::Point> Search::after(std::span<const Trial> done) const {
  std::vector<Point> batch;
  if (done.empty()) {
    Random random(seed_, Purpose::calibration, 0);
    batch.resize(std::max<std::size_t>(4, trials_ * 3 / 10));
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      const std::vector<double> shares = stratified(batch.size(), random);
      for (std::size_t k = 0; k < batch.size(); ++k) batch[k].push_back(shares[k]);
    }
  } else if (done.size() < trials_ - sweeps_) {
    batch =
        promising(done, std::min(std::max<std::size_t>(4, trials_ / 20), trials_ - sweeps_ - done.size()));
  } else if (done.size() < trials_) {
    batch.assign(sweeps_, std::ranges::min_element(done, {}, &Trial::misfit)->point);
    for (std::size_t k = 0; k < sweeps_; ++k) {
      double& share = batch[k][k % dimensions_];
      share = folded(share + sweep_steps.at(k / dimensions_));
    }
  }
  return batch;
}

std::vector<Search::Point> Search::candidates(std::span<const Trial> best, std::size_t done) const {
  best = best.first(std::min(best.size(), 2 * dimensions_ + 2));
  // A little in every direction too, so that the search cannot collapse onto a line.
  const double stray =
      0.003 + 0.15 * square(1 - static_cast<double>(done) / static_cast<double>(trials_ - sweeps_));
  Random random(seed_, Purpose::calibration, done);
  std::vector<Point> points(std::max(200 * dimensions_, trials_ / 5), best[0].point);
  for (Point& point : points) {
    for (const Trial& other : best) {
      const double weight = 0.8 * random.normal() / std::sqrt(static_cast<double>(best.size()));
      for (std::size_t axis = 0; axis < dimensions_; ++axis)
        point[axis] += weight * (other.point[axis] - best[0].point[axis]);
    }
    const double far = stray * random.uniform();
    for (double& share : point) share = folded(share + far * random.normal());
  }
  return points;
}

std::vector<Search::Point> Search::promising(std::span<const Trial> done, std::size_t count) const {
  std::vector<Trial> best(done.begin(), done.end());
  std::ranges::stable_sort(best, {}, &Trial::misfit);
  while (best.size() > 200 || (best.size() > 1 && !std::isfinite(best.back().misfit))) best.pop_back();
  const std::vector<Point> points = candidates(best, done.size());
  const Eigen::ArrayXd misfit = from_zero_to_one(estimates(best, points));
  Eigen::ArrayXd apart = Eigen::ArrayXd::Ones(misfit.size());
  const auto keep_off = [&](const Point& tried) {
    for (Eigen::Index k = 0; k < apart.size(); ++k) apart[k] = std::min(apart[k], distance(points[k], tried));
  };
  for (const Trial& trial : done) keep_off(trial.point);

  std::vector<Point> batch;
  while (batch.size() < count) {
    const double trust = std::array{0.97, 0.9, 0.8, 0.6}.at(batch.size() % 4);
    const Eigen::ArrayXd score =
        trust * misfit - (1 - trust) * from_zero_to_one(apart) + (apart < 5e-4).cast<double>();
    keep_off(batch.emplace_back(points[std::ranges::min_element(score) - score.begin()]));
  }
  return batch;
}

}  // namespace colluvia
