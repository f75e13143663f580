#include "live/session.hpp"

#include "io/crs.hpp"
#include "report/pack.hpp"

namespace colluvia::live {
namespace {

/// Stops a simulation at a time of its own or of the clock, and throws away what it would write.
class Pacer final : public Discard {
 public:
  Pacer(double until, Clock::time_point deadline) : until_(until), deadline_(deadline) {}

  bool look(double now) override {
    time = now;
    done = now >= until_ || Clock::now() >= deadline_;
    return !done;
  }

  std::optional<double> time;
  bool done = false;

 private:
  double until_;
  Clock::time_point deadline_;
};

/// Reads a scenario. Its messages speak of no command line.
std::unique_ptr<Scenario> read_changed(const std::function<std::unique_ptr<Scenario>()>& read) {
  try {
    return read();
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    refuse("{}", message.substr(message.starts_with("--set: ") ? 7 : 0));
  }
}

Viewport whole(const Terrain& terrain) { return {terrain, {{}, terrain.frame().size()}}; }

}  // namespace

Session::Session(Path path, std::vector<std::string> overrides)
    : path_(std::move(path)), overrides_(std::move(overrides)) {
  start({});
}

void Session::start(const std::map<std::string, std::string>& changes) {
  std::vector<std::string> all = overrides_;
  for (const auto& change : changes) all.push_back(change.second);
  const auto read = [&] { return std::make_unique<Scenario>(path_, all); };
  scenario_ = scenario_ ? read_changed(read) : read();
  changes_ = changes;
  keys_.clear();
  for (const Control& control : controls_of(scenario_->parameters())) keys_.push_back(control.key);
  stage_ = scenario_->simulation().stage();
  first_duration_ = scenario_->common().setting.duration;
  time_ = top_tint_ = tracks_end_ = 0;
  more_ = true;
  track_starts_.clear();
  revisions = {revisions.stage + 1, revisions.scene + 1, revisions.controls + 1};
}

void Session::carry_on(const std::vector<std::string>& assignments) {
  scenario_ = read_changed([&] { return scenario_->carried_on(assignments); });
  more_ = true;
  ++revisions.scene;
  ++revisions.controls;
}

// Blocks have no common clock. Their tracks start when they are first seen, and the time here just runs.
bool Session::advance(double seconds, Clock::time_point deadline) {
  const bool tracks = stage_.form == Stage::Form::tracks;
  // A short run plays in its true time, and a long one in half a minute.
  const double pace =
      first_duration_ && !tracks ? std::max(*first_duration_ / 30, std::min(1.0, *first_duration_ / 3)) : 2;
  const double until = time_ + pace * seconds;
  Pacer pacer(until, deadline);
  for (bool first = true; more_ && !pacer.done && (first || !tracks); first = false) {
    more_ = scenario_->simulation().advance(pacer);
    ++revisions.scene;
    if (tracks) tracks_end_ = HUGE_VAL;
  }
  time_ = tracks ? until : pacer.time.value_or(time_);
  return more_ || time_ < tracks_end_;
}

std::vector<std::string> Session::longer() const {
  const std::optional<double> duration = scenario_->common().setting.duration;
  if (stage_.form == Stage::Form::tracks || !duration || time_ < *duration) return {};
  return {fmt::format("duration={}", *duration + first_duration_.value_or(0))};
}

void Session::prolong() {
  if (const std::vector<std::string> assignments = longer(); !assignments.empty()) carry_on(assignments);
}

void Session::reset() { start(changes_); }

void Session::set(const std::string& key, const Json& value) {
  const std::vector<Control> controls = controls_of(scenario_->parameters());
  const auto control = std::ranges::find(controls, key, &Control::key);
  if (control == controls.end() || std::ranges::count(keys_, key) == 0)
    refuse("{}: is no key that can be changed here", key);
  const std::string assignment = control->assignment(value);
  std::map<std::string, std::string> changes = changes_;
  changes[key] = assignment;
  if (!control->parameter.steerable) return start(changes);
  carry_on({assignment});
  changes_ = std::move(changes);
}

void Session::touch(const Touch& touch) {
  if (stage_.gesture == Stage::Gesture::none) refuse("this process takes no pointer");
  if (stage_.gesture == Stage::Gesture::drag) {
    prolong();
    const Bounds& box = stage_.section;
    scenario_->simulation().touch(
        {{std::clamp(touch.at.x, box.low.x, box.high.x), std::clamp(touch.at.y, box.low.y, box.high.y)},
         touch.holding});
    return;
  }
  const Placement& placement = scenario_->placement();
  if (!placement.terrain->has(touch.at)) refuse("that is not on the terrain");
  const std::string keys = scenario_->simulation().touch({touch.at});
  ++revisions.scene;
  if (keys.empty()) {
    tracks_end_ = HUGE_VAL;
    return;
  }
  const Vec2 map = placement.terrain->frame().to_map(touch.at);
  Vec3 point{map.x, map.y};
  transform_points(placement.terrain->frame().crs, placement.input_crs, std::array{&point});
  const std::size_t index =
      std::get<Repeated>(scenario_->parameters().find("source")->target).entries().size();
  std::vector<std::string> assignments = longer();
  assignments.push_back(
      fmt::format("source.{}={{ at = [{:.11g}, {:.11g}], {} }}", index, point.x, point.y, keys));
  carry_on(assignments);
}

Json Session::controls() const {
  Json all = Json::array();
  for (const Control& control : controls_of(scenario_->parameters())) {
    if (std::ranges::count(keys_, control.key) > 0) all.push_back(control.describe());
  }
  return all;
}

Results Session::results() const {
  Warnings provisional;
  return scenario_->simulation().results(provisional);
}

std::string Session::stage_packet() const {
  return pack_stage(stage_, whole(scenario_->terrain()), results());
}

std::string Session::layer_packet(std::size_t index) const {
  const Results all = results();
  if (index >= all.layers.size()) refuse("there is no layer {}", index);
  return pack_layer(all.layers[index].info, all.layers[index].make(), whole(scenario_->terrain()));
}

std::string Session::scene_packet() {
  Scene scene = scenario_->simulation().scene();
  top_tint_ = std::max(top_tint_, top_tint(scene, stage_));
  tracks_end_ = 0;
  for (Track& track : scene.tracks) {
    const double start = track_starts_.try_emplace(track.id, time_).first->second;
    for (Pose& pose : track.poses) pose.time += start;
    tracks_end_ = std::max(tracks_end_, track.poses.back().time);
  }
  return pack_scene(scene, stage_, top_tint_);
}

}  // namespace colluvia::live
