#include "model/results.hpp"

#include <algorithm>
#include <stdexcept>

namespace colluvia {

const Layer& Results::layer(const std::string& name) const {
  const auto found = std::ranges::find(layers, name, [](const Layer& one) { return one.info.name; });
  if (found == layers.end()) throw std::out_of_range("the results have no layer " + name);
  return *found;
}

double Results::figure(const std::string& key) const {
  const auto found = std::ranges::find(figures, key, &Figure::key);
  return found == figures.end() ? double{nodata} : found->value;
}

}  // namespace colluvia
