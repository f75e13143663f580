#include "process/shared/wind/snowpack.hpp"

#include <ranges>

namespace colluvia::wind {

void Snowpack::sinter(double decay, const Plane<std::int32_t>& cover) {
  const auto aged =
      std::ranges::find_if(layers, [](const Layer& layer) { return layer.patches.empty(); }) - layers.begin();
  for (Layer& layer : layers | std::views::drop(aged)) {
    layer.oldest *= decay;
    layer.youngest *= decay;
  }
  fresh_ *= decay;
  if (fresh_ > 0.95) return;
  // Nothing has come to rest since the step began.
  layers.push_back({cover, {}, fresh_, decay});
  fresh_ = 1;
  if (layers.size() - aged <= most_layers) return;
  // The two neighbours that are most alike become one.
  auto lower = layers.begin() + aged;
  const auto range = [](auto layer) { return (layer + 1)->youngest - layer->oldest; };
  for (auto layer = lower; layer + 1 != layers.end(); ++layer)
    lower = range(layer) < range(lower) ? layer : lower;
  (lower + 1)->oldest = lower->oldest;
  layers.erase(lower);
}

const Plane<std::int32_t>* Snowpack::firm() const {
  for (std::size_t k = layers.size(); k-- > 0;) {
    if (layers[k].softness() < 0.6) return &layers[k].top;
  }
  return nullptr;
}

double Snowpack::hardness(int line, int index, std::int32_t cover) const {
  for (const Layer& layer : layers) {
    if (layer.top[line][index] >= cover)
      return 1 - std::min(1.0, layer.softness() * (layer.patches.empty() ? 1 : layer.patches[line][index]));
  }
  return 0;
}

}  // namespace colluvia::wind
