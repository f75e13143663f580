// What the viewer shows of a run of rockfall.

#include "process/rockfall/bounce/bounce.hpp"
#include "process/rockfall/piston/close_up.hpp"
#include "process/rockfall/piston/piston.hpp"
#include "process/rockfall/simulation.hpp"

namespace colluvia::rockfall {
namespace {

constexpr std::size_t shown_blocks = 100;
constexpr std::size_t most_poses = 800;
constexpr std::size_t most_trees = 20'000;
constexpr std::uint64_t handful = 10;

Track track_of(const Trace& trace, std::uint64_t id) {
  Track track{id,
              convex_hull(trace.corners),
              {},
              trace.stop.end != End::fractured && trace.stop.end != End::left_map};
  const double least = trace.stop.path_length / most_poses;
  for (const TracePoint& point : trace.points) {
    if (track.poses.empty() || &point == &trace.points.back() ||
        length(point.position - track.poses.back().position) > least)
      track.poses.push_back({point.time, point.position, point.turn, length(point.velocity)});
  }
  return track;
}

}  // namespace

Stage RockfallSimulation::stage() const {
  Stage stage{.form = Stage::Form::tracks,
              .colours = {0x4a4541},
              .tint = {"speed", "Speed along the paths", "m/s", "", Palette::magma},
              .gesture = Stage::Gesture::click,
              .hint = "Click on the ground to drop blocks. They do not count in the maps."};
  for (const BarrierSettings& barrier : settings_.barriers) {
    if (barrier.capacity > 0) stage.screens.push_back(wall_of(*terrain_, barrier));
  }
  const std::vector<Tree>& trees = obstacles_.trees();
  for (std::size_t k = 0; k < trees.size(); k += 1 + trees.size() / most_trees) {
    const Vec2 foot = trees[k].position;
    stage.trees.push_back({{foot.x, foot.y, terrain_->height(foot)}, trees[k].height()});
  }
  return stage;
}

// A block's fragments follow it among the traces.
Scene RockfallSimulation::scene() const {
  Scene scene;
  const std::size_t sample = std::min<std::size_t>(settings_.output.trajectories, release_.size());
  const std::size_t every = (sample + shown_blocks - 1) / shown_blocks;
  std::size_t blocks = 0;
  for (std::size_t k = 0; k < traces().size(); ++k) {
    blocks += traces()[k].stop.part == 1 ? 1 : 0;
    if ((blocks - 1) % every == 0) scene.tracks.push_back(track_of(traces()[k], 2 * k));
  }
  scene.tracks.insert(scene.tracks.end(), dropped_.begin(), dropped_.end());
  scene.close_up = deepest_scar(trials_.front().site, release_, traces());
  return scene;
}

// They are some of the scenario's own blocks, moved there.
std::string RockfallSimulation::touch(const Touch& touch) {
  const Site& site = trials_.front().site;
  std::uint64_t serial = dropped_.empty() ? 1 : dropped_.back().id + 2;
  const std::uint64_t count = std::min(handful, release_.size());
  const std::uint64_t first = serial * handful % (release_.size() - count + 1);
  Queue queue(release_, first, first + count, release_.size());
  queue.adjust = [&](Block& block) {
    const auto rank = static_cast<double>(block.id - first);
    const Vec2 aside =
        touch.at + Vec2{std::cos(2.4 * rank), std::sin(2.4 * rank)} * (3 * block.radius * std::sqrt(rank));
    block.origin = block.position = terrain_->has(aside) ? aside : touch.at;
    block.clearance = 20 * block.radius;
    block.flat = false;
  };
  Logbook logbook;
  (settings_.model.contact == Contact::piston ? run_piston : run_bounce)(site, queue, logbook);
  for (const Trace& trace : logbook.traces)
    dropped_.push_back(track_of(trace, std::exchange(serial, serial + 2)));
  if (dropped_.size() > shown_blocks) dropped_.erase(dropped_.begin(), dropped_.end() - shown_blocks);
  return "";
}

}  // namespace colluvia::rockfall
