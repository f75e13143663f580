#include "process/mud/release.hpp"

namespace colluvia::mud {

void Release::Pile::add(const Pile& other) {
  volume += other.volume;
  centre = centre + (other.centre - centre) * (other.volume / volume);
  flow = flow + (other.flow - flow) * (other.volume / volume);
  source = other.source;
}

Release::Release(const Site& site, Sizes sizes, bool adaptive)
    : site_(site), sizes_(sizes), adaptive_(adaptive) {
  const Vec2 size = site.terrain.frame().size();
  const auto count = [&](double extent) {
    return static_cast<int>(std::clamp(std::round(extent / sizes.spacing), 1.0, 1e9));
  };
  columns_ = {count(size.x), count(size.y)};
  pitch_ = {size.x / columns_.column, size.y / columns_.row};
}

void Release::lay(std::size_t source, const Source::Spot& spot, Vec2 flow) {
  for_each_overlapped(spot.point, spot.side, pitch_, [&](Cell cell, double share) {
    cell = {std::clamp(cell.column, 0, columns_.column - 1), std::clamp(cell.row, 0, columns_.row - 1)};
    piles_[{cell.row, cell.column}].add({share * spot.volume, centre_of(cell), flow, source});
  });
}

void Release::note_cut(std::size_t source, const Source::Spot& spot, Vec2 flow) {
  const double cell = site_.terrain.frame().cell();
  for_each_overlapped(spot.point, spot.side, {cell, cell}, [&](Cell at, double share) {
    holes_[{at.row, at.column}].add({share * spot.volume, site_.terrain.frame().centre_of(at), flow, source});
  });
}

// The ground is bilinear, so a cell that is lowered leaves a hole as wide as two. It is filled to its old
// level.
void Release::fill_holes() {
  const double cell = site_.terrain.frame().cell();
  for (const auto& [key, hole] : std::exchange(holes_, {})) {
    std::vector<std::pair<Cell, double>> shares;
    double sum = 0;
    for_each_overlapped(hole.centre, 2 * cell, pitch_, [&, centre = hole.centre](Cell at, double /*share*/) {
      const Vec2 offset = (centre_of(at) - centre) / std::max({cell, pitch_.x, pitch_.y});
      const double tent = std::max(0.0, 1 - std::abs(offset.x)) * std::max(0.0, 1 - std::abs(offset.y));
      if (tent > 0 && site_.terrain.has(centre_of(at))) sum += shares.emplace_back(at, tent).second;
    });
    if (shares.empty()) lay(hole.source, {hole.centre, hole.volume, {}, cell}, hole.flow);
    for (const auto& [at, tent] : shares)
      piles_[{at.row, at.column}].add({hole.volume * tent / sum, centre_of(at), hole.flow, hole.source});
  }
}

void Release::stack_coarse(const std::function<void(const Pile&, double, int)>& stack) {
  std::map<std::pair<int, int>, std::vector<Piles::iterator>> blocks;
  for (auto pile = piles_.begin(); pile != piles_.end(); ++pile)
    blocks[{pile->first.first / 2, pile->first.second / 2}].push_back(pile);
  const double area = 4 * pitch_.x * pitch_.y;
  for (const auto& [key, four] : blocks) {
    Pile sum;
    double least = HUGE_VAL;
    for (const auto& pile : four) {
      sum.add(pile->second);
      least = std::min(least, pile->second.volume);
    }
    const auto count = static_cast<int>(sum.volume / (8 * sizes_.unit()) + 0.25);
    if (four.size() < 4 || count < 3 || least < 0.2 * sum.volume) continue;
    const double ground = site_.ground(sum.centre).height;
    bool clear = true;
    for (int k = 0; k <= count; ++k)
      clear =
          clear && !site_.near_structure({sum.centre.x, sum.centre.y, ground + k * sum.volume / area / count},
                                         2 * sizes_.spacing);
    if (!clear) continue;
    stack(sum, area, count);
    for (const auto& pile : four) piles_.erase(pile);
  }
}

std::map<std::size_t, double> Release::place(const Depth& depth, std::vector<Particle>& particles) {
  std::map<std::size_t, double> blocked;
  const auto stack = [&](const Pile& pile, double area, int count) {
    const SurfacePoint ground = site_.ground(pile.centre);
    const double height = std::max(pile.volume / area, count == 1 ? sizes_.spacing : 0);
    for (int k = 0; k < count; ++k) {
      Particle particle{
          {pile.centre.x, pile.centre.y, ground.height + depth(pile.centre) + height * (k + 0.5) / count}};
      particle.set(velocity, {pile.flow.x, pile.flow.y, dot(pile.flow, ground.slope)});
      particle[volume] = static_cast<float>(pile.volume / count);
      particle[pressure] =
          static_cast<float>(gravity * square(ground.normal().z) * height * (count - k - 0.5) / count);
      particle[squeeze] = particle[pressure];
      particle[fill] = 1;
      particle[gap] = far_away;
      if (site_.in_structure(particle.position)) {
        blocked[pile.source] += pile.volume / count;
      } else {
        particles.push_back(particle);
      }
    }
  };
  fill_holes();
  if (adaptive_) stack_coarse(stack);
  // A pile too low for a particle joins its neighbours, in ever larger squares.
  const double area = pitch_.x * pitch_.y;
  for (int side = 1; !piles_.empty(); side *= 2) {
    Piles joined;
    for (const auto& [key, pile] : piles_) {
      const std::pair larger{key.first / 2, key.second / 2};
      const bool alone = side == 1 && pile.volume > 0.5 * sizes_.unit();
      Pile& sum = joined[alone ? std::pair{-1, -1} : larger];
      sum.add(pile);
      if (!alone && sum.volume < 0.75 * sizes_.unit() && side < 16) continue;
      stack(sum, area, std::max(1, static_cast<int>(std::lround(sum.volume / sizes_.unit()))));
      sum = {};
    }
    std::erase_if(joined, [](const auto& entry) { return entry.second.volume == 0; });
    piles_ = std::move(joined);
  }
  return blocked;
}

}  // namespace colluvia::mud
