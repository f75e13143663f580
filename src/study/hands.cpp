#include "study/hands.hpp"

#include "core/threads.hpp"

namespace colluvia {

Hands::Hands(const Divisible& work, int threads) : work_(work) {
  const int count = static_cast<int>(std::clamp<std::size_t>(work.at_once(), 1, threads));
  threads_.reserve(count);
  for (int k = 0; k < count; ++k) threads_.emplace_back([this, each = threads / count] { serve(each); });
}

Hands::~Hands() {
  const std::scoped_lock lock(mutex_);
  stopped_ = true;
  given_.notify_all();
}

void Hands::give(Piece piece) {
  const std::scoped_lock lock(mutex_);
  ++busy_;
  pieces_.push_back(std::move(piece));
  given_.notify_one();
}

std::optional<Answer> Hands::take(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (!answered_.wait_for(lock, patience, [&] { return !answers_.empty(); })) return std::nullopt;
  Answer answer = std::move(answers_.front());
  answers_.pop_front();
  --busy_;
  return answer;
}

void Hands::serve(int threads) {
  const Threads own(threads);
  std::unique_lock lock(mutex_);
  while (true) {
    given_.wait(lock, [&] { return stopped_ || !pieces_.empty(); });
    if (stopped_) return;
    const Piece piece = std::move(pieces_.front());
    pieces_.pop_front();
    lock.unlock();
    Answer answer{piece.number, ""};
    try {
      own.run([&] { answer.bytes = work_.work_on(piece.bytes, [&] { return stopped_.load(); }); });
    } catch (const std::exception& error) {
      answer = {piece.number, error.what(), true};
    }
    lock.lock();
    answers_.push_back(std::move(answer));
    answered_.notify_one();
  }
}

}  // namespace colluvia
