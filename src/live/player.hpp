#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

#include "core/threads.hpp"
#include "live/session.hpp"

namespace colluvia::live {

/// Plays a session on a thread of its own, and keeps its latest frame. Any thread may call it.
class Player {
 public:
  /// Throws InputError for a bad scenario.
  Player(const Path& path, const std::vector<std::string>& overrides, int threads);
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;
  ~Player();

  /// Does this between two frames, and returns its answer or throws its exception.
  std::string with_session(const std::function<std::string(Session&)>& work);
  /// One of play, pause, step, reset, speed, set and touch; see docs/viewer.md. Throws InputError.
  void command(const Json& order);
  /// A packet whose header is the status. The scene's packet follows, unless the caller has that revision.
  /// Empty if no frame but `seen` comes within a second.
  std::string frame(std::uint64_t seen, std::uint64_t scene);

 private:
  void loop();
  void obey(const Json& order);
  void advance(Clock::time_point deadline);
  void publish();

  Threads threads_;
  // These belong to the thread.
  std::unique_ptr<Session> session_;
  bool playing_ = false;
  bool ended_ = false;
  bool changed_ = false;
  double speed_ = 1;
  std::string failure_;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable published_;
  std::deque<std::packaged_task<std::string()>> tasks_;
  bool stopping_ = false;
  std::uint64_t serial_ = 0;
  Json status_;
  std::uint64_t scene_revision_ = 0;
  std::string scene_;
  std::deque<Clock::time_point> deliveries_;  ///< those of the last two seconds

  std::thread thread_;
};

}  // namespace colluvia::live
