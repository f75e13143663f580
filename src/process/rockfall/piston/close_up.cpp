#include "process/rockfall/piston/close_up.hpp"

#include "core/strings.hpp"
#include "process/rockfall/piston/piston.hpp"

namespace colluvia::rockfall {
namespace {

constexpr std::size_t most_pistons = 12'000;

/// Keeps the tiles that the carpet has during one impact, and their dents after it has forgotten them.
class Witness {
 public:
  Witness(const Impact& impact, double radius)
      : impact_(impact),
        start_(impact.time - 2 * radius / impact.speed),
        end_(impact.time + impact.contact_time + std::min(0.5, 3.5 * radius / impact.speed_after)) {}

  bool operator()(double time, const Body& body, const Carpet& carpet, const Load& load) {
    const bool touching = time >= impact_.time && time <= impact_.time + impact_.contact_time;
    if (time < start_ || (time < next_ && time != impact_.time)) return true;
    next_ = time + (touching ? impact_.contact_time / 30 : (end_ - start_) / 30);
    for (const PistonTile& tile : carpet.tiles()) note(tile, touching);
    seen.spacing = carpet.spacing();
    seen.block.poses.push_back({time - impact_.time, body.position - impact_.position,
                                body.rotation.quaternion(), length(load.force)});
    seen.dents.push_back(dents_);
    return time < end_;
  }

  CloseUp seen;

 private:
  void note(const PistonTile& tile, bool touching) {
    const std::pair key{tile.centre.x, tile.centre.y};
    if (touching && dents_.size() < most_pistons && firsts_.try_emplace(key, dents_.size()).second) {
      for (std::size_t k = 0; k < PistonTile::pistons; ++k) {
        seen.tips.push_back(tile.centre + Vec3{tile.x[k], tile.y[k], tile.z[k]} - impact_.position);
        seen.axes.push_back(tile.axis);
        dents_.push_back(0);
      }
    }
    const auto first = firsts_.find(key);
    for (std::size_t k = 0; first != firsts_.end() && k < PistonTile::pistons; ++k)
      dents_[first->second + k] = std::max(dents_[first->second + k], tile.dent[k]);
  }

  Impact impact_;
  double start_;
  double end_;
  double next_ = 0;
  std::map<std::pair<double, double>, std::size_t> firsts_;  ///< each tile's first piston
  std::vector<float> dents_;
};

}  // namespace

std::optional<CloseUp> deepest_scar(const Site& site, const Release& release, std::span<const Trace> traces) {
  const Trace* culprit = nullptr;
  Impact deepest;
  deepest.scar_depth = -1;
  for (const Trace& trace : traces) {
    for (const Impact& impact : trace.impacts) {
      if (trace.stop.part > 1 || impact.scar_depth <= deepest.scar_depth) continue;
      culprit = &trace;
      deepest = impact;
    }
  }
  if (culprit == nullptr) return std::nullopt;
  const Block block = release.block(culprit->stop.id);
  Witness witness(deepest, block.radius);
  watch_block(site, block, std::ref(witness));
  CloseUp& seen = witness.seen;
  for (std::vector<float>& dents : seen.dents) dents.resize(seen.tips.size());
  seen.block.shape = convex_hull(culprit->corners);
  seen.caption = fmt::format(
      "Block {} of {} kg strikes at {} m/s, and leaves a scar {} m deep: the deepest of the sample. Each "
      "column is a piston of the ground.",
      block.id, readable(block.mass), readable(deepest.speed), readable(deepest.scar_depth, 2));
  return seen;
}

}  // namespace colluvia::rockfall
