#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "model/simulation.hpp"

namespace colluvia {

struct Piece {
  std::uint64_t number = 0;
  std::string bytes;
};

struct Answer {
  std::uint64_t number = 0;
  std::string bytes;  ///< or the message of its failure
  bool failed = false;
  int rank = 0;
};

/// Threads that each work on one piece at a time. With fewer pieces than threads, a piece gets several.
class Hands {
 public:
  Hands(const Divisible& work, int threads);
  Hands(const Hands&) = delete;
  Hands& operator=(const Hands&) = delete;
  /// Abandons the pieces that they have.
  ~Hands();

  [[nodiscard]] std::size_t count() const { return threads_.size(); }
  [[nodiscard]] bool has_room() const { return busy_ < count(); }
  void give(Piece piece);
  /// Waits at most so long for one.
  std::optional<Answer> take(std::chrono::microseconds patience);

 private:
  void serve(int threads);

  const Divisible& work_;
  std::size_t busy_ = 0;
  std::mutex mutex_;
  std::condition_variable given_;
  std::condition_variable answered_;
  std::deque<Piece> pieces_;
  std::deque<Answer> answers_;
  std::atomic<bool> stopped_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace colluvia
