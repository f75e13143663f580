// Each other rank sends `ready` once, an `answer` for each `piece`, and `gone` after `dismiss`.

#include "study/fleet.hpp"

#include <ctime>
#include <numeric>

namespace colluvia {
namespace {

constexpr std::chrono::microseconds between_looks{500};

struct Letter {
  enum class Kind : std::uint8_t { ready, piece, answer, dismiss, gone };

  Kind kind = Kind::dismiss;
  std::uint64_t number = 0;  ///< of the piece, or of hands
  std::string bytes{};
  bool failed = false;
  double cpu_seconds = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  int from = 0;

  void transfer(Archive& archive) { archive(kind, number, bytes, failed, cpu_seconds); }
};

void post(Ranks& ranks, int to, Letter letter) { ranks.send(to, Archive::of(letter)); }

std::optional<Letter> collect(Ranks& ranks) {
  std::optional<Ranks::Message> message = ranks.receive();
  if (!message) return std::nullopt;
  Letter letter{.from = message->from};
  Archive::read(std::move(message->bytes), letter);
  return letter;
}

/// Throws away all others.
Letter await(Ranks& ranks, Letter::Kind kind) {
  while (true) {
    std::optional<Letter> letter = collect(ranks);
    if (letter && letter->kind == kind) return std::move(*letter);
    if (!letter) std::this_thread::sleep_for(between_looks);
  }
}

void work_for_leader(Ranks& ranks, Hands& hands) {
  while (true) {
    while (std::optional<Letter> letter = collect(ranks)) {
      if (letter->kind == Letter::Kind::dismiss) return;
      hands.give({letter->number, std::move(letter->bytes)});
    }
    if (std::optional<Answer> answer = hands.take(between_looks))
      post(ranks, 0, {Letter::Kind::answer, answer->number, std::move(answer->bytes), answer->failed});
  }
}

}  // namespace

Fleet::~Fleet() {
  try {
    dismiss();
  } catch (const std::exception&) {
    std::abort();  // the launcher then ends the other ranks, which would wait for ever
  }
}

void Fleet::muster(const std::string& identity) {
  for (int reported = 1; reported < ranks_.count(); ++reported) {
    const Letter letter = await(ranks_, Letter::Kind::ready);
    if (letter.failed) refuse("rank {}: {}", letter.from, letter.bytes);
    if (letter.bytes != identity)
      refuse("rank {} has other inputs, another version of Colluvia or another instruction set than rank 0",
             letter.from);
    hands_ += free_[letter.from] = letter.number;
  }
}

bool Fleet::has_room() const { return std::ranges::max(free_) > 0; }

void Fleet::give(Piece piece) {
  const auto freest = std::ranges::max_element(free_);
  --*freest;
  post(ranks_, static_cast<int>(freest - free_.begin()),
       {Letter::Kind::piece, piece.number, std::move(piece.bytes)});
}

std::optional<Answer> Fleet::take() {
  std::optional<Letter> letter = collect(ranks_);
  if (!letter) return std::nullopt;
  ++free_[letter->from];
  cpu_seconds_[letter->from] = letter->cpu_seconds;
  return Answer{letter->number, std::move(letter->bytes), letter->failed, letter->from};
}

void Fleet::dismiss() {
  if (std::exchange(dismissed_, true)) return;
  for (int rank = 1; rank < ranks_.count(); ++rank) post(ranks_, rank, {Letter::Kind::dismiss});
  for (int rank = 1; rank < ranks_.count(); ++rank) await(ranks_, Letter::Kind::gone);
}

double Fleet::cpu_seconds() const { return std::accumulate(cpu_seconds_.begin(), cpu_seconds_.end(), 0.0); }

void assist(Ranks& ranks, const Readiness& readiness, int threads) {
  if (readiness.work != nullptr) {
    Hands hands(*readiness.work, threads);
    post(ranks, 0, {Letter::Kind::ready, hands.count(), readiness.identity});
    work_for_leader(ranks, hands);
  } else {
    const bool failed = !readiness.problem.empty();
    post(ranks, 0, {Letter::Kind::ready, 0, failed ? readiness.problem : readiness.identity, failed});
    await(ranks, Letter::Kind::dismiss);
  }
  post(ranks, 0, {Letter::Kind::gone});
}

}  // namespace colluvia
