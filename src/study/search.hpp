#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace colluvia {

/// Looks for the least misfit in the unit cube with a fixed number of trials. It needs no gradient, and bears
/// the steps that a count of cells has.
///
/// A Latin hypercube comes first. Then many candidates are drawn around the best trial, spread as the next
/// best are, so that they follow a valley. A cubic radial-basis surface through the trials picks each batch
/// from them, with some weight on distance from what has been tried (Regis and Shoemaker 2007). Last, each
/// coordinate is varied alone, which shows how closely it is held. The batches do not depend on how many
/// trials run at once.
class Search {
 public:
  using Point = std::vector<double>;
  struct Trial {
    Point point;
    double misfit = 0;  ///< infinite if it failed
  };

  Search(std::size_t dimensions, std::size_t trials, std::uint64_t seed);

  /// The batch that follows these, which must be all of the earlier batches. Empty after the last.
  [[nodiscard]] std::vector<Point> after(std::span<const Trial> done) const;

 private:
  /// `best` are the trials that did not fail, the best first.
  [[nodiscard]] std::vector<Point> candidates(std::span<const Trial> best, std::size_t done) const;
  [[nodiscard]] std::vector<Point> promising(std::span<const Trial> done, std::size_t count) const;

  std::size_t dimensions_;
  std::size_t trials_;
  std::size_t sweeps_;
  std::uint64_t seed_;
};

}  // namespace colluvia
