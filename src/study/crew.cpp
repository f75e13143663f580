#include "study/crew.hpp"

#include <ctime>

namespace colluvia {
namespace {

/// With so many times its own hands elsewhere, rank 0 keeps its threads for merging.
constexpr std::size_t large_fleet = 32;

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

// Answers wait for those before them. Bounding how many are out bounds the memory that they take.
void Crew::hand_out() {
  const std::size_t others = fleet_ != nullptr ? fleet_->hands() : 0;
  const bool leads_only = others >= large_fleet * hands_.count();
  const std::size_t all = others + hands_.count();
  while (out_.size() < 4 * all) {
    const bool elsewhere = fleet_ != nullptr && fleet_->has_room();
    if (!elsewhere && (leads_only || !hands_.has_room())) return;
    std::optional<std::string> bytes = work_.next_piece(all);
    if (!bytes) return;
    Piece piece{first_ + out_.size(), std::move(*bytes)};
    out_.emplace_back();
    if (elsewhere) {
      fleet_->give(std::move(piece));
    } else {
      hands_.give(std::move(piece));
    }
  }
}

void Crew::gather() {
  // Other ranks must be looked for; this machine's threads say when they are done.
  std::chrono::microseconds patience{fleet_ != nullptr ? 500 : 100'000};
  if (out_.front()) patience = {};
  while (true) {
    std::optional<Answer> answer = fleet_ != nullptr ? fleet_->take() : std::nullopt;
    if (!answer) answer = hands_.take(patience);
    if (!answer) return;
    if (answer->failed) throw std::runtime_error(answer->bytes);
    const std::uint64_t place = answer->number - first_;
    out_.at(place) = std::move(answer);
    patience = {};
  }
}

bool Crew::advance(Sink& sink) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  hand_out();
  while (!out_.empty() && std::chrono::steady_clock::now() < end) {
    gather();
    hand_out();
    std::optional<Answer>& next = out_.front();
    if (!next) continue;
    const double start = thread_seconds();
    work_.absorb(std::move(next->bytes), next->rank, sink);
    merge_seconds_ += thread_seconds() - start;
    out_.pop_front();
    ++first_;
    hand_out();
  }
  return !out_.empty();
}

}  // namespace colluvia
