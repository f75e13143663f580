#pragma once

#include "process/shared/mass_flow/gauges.hpp"

namespace colluvia::flow {

/// An estimate of the greatest force on each barrier, from the flow on its two sides.
class Forces {
 public:
  Forces(const Sheet& sheet, const std::vector<BarrierLine>& barriers, double density);

  void read();
  [[nodiscard]] double peak(std::size_t barrier) const { return peaks_[barrier]; }
  void transfer(Archive& archive) { archive(peaks_); }

 private:
  using Station = mass_flow::Station;
  [[nodiscard]] double force_on(const std::vector<Station>& barrier) const;

  const Sheet& sheet_;
  double density_;
  std::vector<std::vector<Station>> barriers_;
  std::vector<double> peaks_;
};

}  // namespace colluvia::flow
