#include "live/player.hpp"

namespace colluvia::live {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds frame_time(33);
/// What is left of a frame goes into its scene.
constexpr milliseconds simulating_time(22);

const Json& field(const Json& order, const char* name) {
  if (!order.contains(name)) refuse("the command needs \"{}\"", name);
  return order[name];
}

double number(const Json& order, const char* name, Range range) {
  const Json& value = field(order, name);
  if (!value.is_number() || !range.contains(value.get<double>()))
    refuse("{}: expected a number, {}", name, range.text());
  return value.get<double>();
}

}  // namespace

Player::Player(const Path& path, const std::vector<std::string>& overrides, int threads) : threads_(threads) {
  threads_.run([&] {
    session_ = std::make_unique<Session>(path, overrides);
    publish();
  });
  thread_ = std::thread([this] { threads_.run([this] { loop(); }); });
}

Player::~Player() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  thread_.join();
}

// All that was asked is done before each frame, so neither can starve the other.
void Player::loop() {
  for (Clock::time_point due = Clock::now();;) {
    std::deque<std::packaged_task<std::string()>> tasks;
    {
      std::unique_lock lock(mutex_);
      wake_.wait_until(lock, playing_ ? due : Clock::now() + std::chrono::hours(1),
                       [&] { return stopping_ || !tasks_.empty(); });
      if (stopping_) return;
      tasks.swap(tasks_);
    }
    for (auto& task : tasks) task();
    if (const Clock::time_point now = Clock::now(); playing_ && now >= due) {
      due = now + frame_time;
      advance(now + simulating_time);
    }
    if (std::exchange(changed_, false)) publish();
  }
}

// A run that fails stays to be seen as it last was, and can be reset.
void Player::advance(Clock::time_point deadline) {
  changed_ = true;
  try {
    ended_ = !session_->advance(speed_ * std::chrono::duration<double>(frame_time).count(), deadline);
  } catch (const std::exception& error) {
    failure_ = error.what();
  }
  playing_ = playing_ && !ended_ && failure_.empty();
}

void Player::publish() {
  const Session::Revisions revisions = session_->revisions;
  std::string scene;
  try {
    if (revisions.scene != scene_revision_ && failure_.empty()) scene = session_->scene_packet();
  } catch (const std::exception& error) {
    failure_ = error.what();
    playing_ = false;
  }
  const std::lock_guard lock(mutex_);
  if (!scene.empty()) {
    scene_ = std::move(scene);
    scene_revision_ = revisions.scene;
  }
  status_ = {{"serial", ++serial_},      {"stage", revisions.stage},
             {"scene", scene_revision_}, {"controls", revisions.controls},
             {"time", session_->time()}, {"playing", playing_},
             {"ended", ended_},          {"speed", speed_},
             {"failure", failure_},      {"warnings", session_->warnings()}};
  published_.notify_all();
}

std::string Player::with_session(const std::function<std::string(Session&)>& work) {
  std::future<std::string> answer;
  {
    const std::lock_guard lock(mutex_);
    answer = tasks_.emplace_back([&] { return work(*session_); }).get_future();
  }
  wake_.notify_all();
  return answer.get();
}

void Player::command(const Json& order) {
  with_session([&](Session& /*session*/) {
    obey(order);
    changed_ = true;
    return "";
  });
}

void Player::obey(const Json& order) {
  const Json& verb = field(order, "do");
  const std::uint64_t stage = session_->revisions.stage;
  if (!failure_.empty() && (verb == "play" || verb == "step" || verb == "touch"))
    refuse("{}. Reset the run.", failure_);
  if (verb == "play" || verb == "step") {
    session_->prolong();
    playing_ = verb == "play";
    ended_ = false;
    if (verb == "step") advance(Clock::now() + 10 * frame_time);
  } else if (verb == "pause") {
    playing_ = false;
  } else if (verb == "reset") {
    session_->reset();
    playing_ = false;
  } else if (verb == "speed") {
    speed_ = number(order, "value", {0.01, 1000});
  } else if (verb == "set") {
    const Json& key = field(order, "key");
    session_->set(key.is_string() ? key.get<std::string>() : json_text(key), field(order, "value"));
  } else if (verb == "touch") {
    constexpr Range anywhere{-1e9, 1e9};
    session_->touch({{number(order, "x", anywhere), number(order, "y", anywhere)},
                     order.contains("holding") && order["holding"] == true});
    playing_ = true;
    ended_ = false;
  } else {
    refuse("\"do\" must be one of play, pause, step, reset, speed, set and touch");
  }
  if (session_->revisions.stage == stage) return;
  failure_.clear();
  ended_ = false;
}

std::string Player::frame(std::uint64_t seen, std::uint64_t scene) {
  std::unique_lock lock(mutex_);
  if (!published_.wait_for(lock, std::chrono::seconds(1), [&] { return serial_ != seen; })) return "";
  const Clock::time_point now = Clock::now();
  deliveries_.push_back(now);
  while (now - deliveries_.front() > std::chrono::seconds(2)) deliveries_.pop_front();
  Json status = status_;
  const double span = std::chrono::duration<double>(now - deliveries_.front()).count();
  status["frames_per_second"] = span > 0 ? static_cast<double>(deliveries_.size() - 1) / span : 0;
  return Packet().bytes(status) + (scene == scene_revision_ ? "" : scene_);
}

}  // namespace colluvia::live
