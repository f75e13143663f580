#include "process/flow/forces.hpp"

namespace colluvia::flow {

Forces::Forces(const Sheet& sheet, const std::vector<BarrierLine>& barriers, double density)
    : sheet_(sheet), density_(density), peaks_(barriers.size()) {
  for (const BarrierLine& barrier : barriers) {
    for (Station& station : barriers_.emplace_back(mass_flow::stations_along(sheet, barrier.lines())))
      station.crest = barrier.height.value_or(station.crest);
  }
}

// On each side, the hydrostatic pressure and rho u^2 of the flow toward the wall, over the wetted part of its
// height. They are read just outside the raised ground.
double Forces::force_on(const std::vector<Station>& barrier) const {
  double total = 0;
  for (const Station& station : barrier) {
    const Vec2 normal = station.across / length(station.across);
    double net = 0;
    for (const double side : {-1, 1}) {
      double most = 0;
      for (const double cells : {2, 3}) {
        const auto [h, flux] =
            mass_flow::reading(sheet_, station.point - normal * (side * cells * sheet_.lattice.spacing()));
        const double wetted = std::min(h, station.crest);
        if (wetted > 0)
          most = std::max(most, wetted * (gravity * (h - wetted / 2) +
                                          square(std::max(0.0, side * dot(flux, normal) / h))));
      }
      net += side * most;
    }
    total += std::abs(net) * length(station.across);
  }
  return total * density_;
}

void Forces::read() {
  for (std::size_t k = 0; k < barriers_.size(); ++k) peaks_[k] = std::max(peaks_[k], force_on(barriers_[k]));
}

}  // namespace colluvia::flow
