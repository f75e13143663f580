#include "report/replay.hpp"

#include "core/threads.hpp"
#include "io/raster_writer.hpp"
#include "report/pack.hpp"

namespace colluvia {
namespace {

constexpr std::size_t most_scenes = 128;
/// Bytes of scenes in memory. It also bounds the time that taking and packing them costs.
constexpr std::size_t most_held = 40'000'000;
constexpr std::size_t most_packed = 3'600'000;

std::size_t bytes_of(const Scene& scene) {
  return 1 + scene.cover.thickness.values().size_bytes() + scene.cover.tint.values().size_bytes() +
         scene.dots.size() * sizeof(Dot);
}

/// So many of them at even steps, with the first and the last.
template <class T>
std::vector<T> evenly(std::vector<T> all, std::size_t count) {
  count = std::max<std::size_t>(count, 2);
  if (count >= all.size()) return all;
  // A whole stride plays more smoothly than one that is now longer and now shorter.
  const std::size_t stride = (all.size() - 2) / (count - 1) + 1;
  std::vector<T> kept;
  for (std::size_t k = 0; k + 1 < all.size(); k += stride) kept.push_back(std::move(all[k]));
  kept.push_back(std::move(all.back()));
  return kept;
}

}  // namespace

bool Replay::is_due(double time, double last) const {
  return interval_ > 0 ? std::floor(time / interval_) > std::floor(last / interval_) : time > last;
}

void Replay::look(const Simulation& simulation, double time) {
  if (!scenes_.empty() && !is_due(time, scenes_.back().time)) return;
  scenes_.push_back(simulation.scene());
  std::size_t held = 0;
  for (const Scene& scene : scenes_) held += bytes_of(scene);
  if (scenes_.size() < most_scenes && (held < most_held || scenes_.size() < 8)) return;
  interval_ = interval_ > 0 ? 2 * interval_ : 2 * time / static_cast<double>(scenes_.size());
  std::vector<Scene> kept;
  for (Scene& scene : scenes_) {
    if (kept.empty() || is_due(scene.time, kept.back().time)) kept.push_back(std::move(scene));
  }
  scenes_ = std::move(kept);
}

// Tracks come with the last scene alone.
void Replay::transfer(Archive& archive) {
  std::uint64_t count = scenes_.size();
  archive(interval_, count);
  scenes_.resize(count);
  for (Scene& scene : scenes_) {
    Cover& cover = scene.cover;
    archive(scene.time, cover.corner, cover.spacing, cover.thickness, cover.tint, scene.dots, scene.bodies,
            scene.wind);
  }
}

std::vector<std::string> Replay::finish(const Simulation& simulation, const Stage& stage) const {
  const Scene last = simulation.scene();
  std::vector<const Scene*> scenes;
  for (const Scene& scene : scenes_) {
    if (scene.time != last.time) scenes.push_back(&scene);
  }
  scenes.push_back(&last);
  double top = 0;
  for (const Scene* scene : scenes) top = std::max(top, top_tint(*scene, stage));
  const auto packed = [&](const Scene* scene) { return deflate(pack_scene(*scene, stage, top)); };

  scenes = evenly(scenes, scenes.size() > 2 ? most_packed / packed(scenes[scenes.size() * 2 / 3]).size() : 2);
  std::vector<std::string> packets(scenes.size());
  parallel_for(scenes.size(), [&](std::size_t k) { packets[k] = packed(scenes[k]); });
  std::size_t total = 0;
  for (const std::string& packet : packets) total += packet.size();
  const std::size_t count = packets.size() * (most_packed * 5 / 4) / total;
  return evenly(std::move(packets), count);
}

}  // namespace colluvia
