// A run's blocks, shared out among ranks.

#include "core/threads.hpp"
#include "process/rockfall/simulation.hpp"

namespace colluvia::rockfall {

// Merging a piece's maps costs the same however many blocks made them, so more hands get longer pieces. They
// shrink toward the end, so that all finish together.
std::optional<std::string> RockfallSimulation::next_piece(std::size_t hands) {
  std::uint64_t first = std::max(given_out_, done_);
  if (first == release_.size()) return std::nullopt;
  const std::uint64_t longest = round_size(pace_, 1) * std::clamp<std::uint64_t>(hands / 2, 8, 64);
  const std::uint64_t wanted =
      std::clamp((release_.size() - first) / (2 * hands), round_size({}, 1), longest);
  given_out_ = std::min(first + wanted, release_.size());
  // It lies within one outlet, or has whole ones: see Maps::merge.
  const auto [start, end] = release_.outlet_around(first);
  if (given_out_ > end && start < first) given_out_ = end;
  if (given_out_ > end && given_out_ < release_.size()) given_out_ = release_.outlet_around(given_out_).first;
  return Archive::of(first, given_out_);
}

std::string RockfallSimulation::work_on(const std::string& piece, const Stopped& stopped) const {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  Archive::read(piece, first, end);
  Archive answer;
  answer(end);
  std::vector<Logbook> logbooks(thread_count());
  for (const Trial& trial : trials_) {
    Maps maps(terrain_->frame(), release_);
    Logbook whole;
    std::vector<double> masses;
    Pace pace;
    for (std::uint64_t next = first; next < end; next += pace.blocks) {
      if (stopped()) throw Interrupted();
      pace = {std::min(end - next, round_size(pace, logbooks.size())), 0};
      std::ranges::copy(follow(trial, next, next + pace.blocks, logbooks), std::back_inserter(masses));
      maps.add(logbooks);
      for (Logbook& logbook : logbooks) {
        pace.steps += logbook.steps;
        whole.take_outcome(logbook);
      }
    }
    maps.pack();
    answer(maps, masses);
    whole.transfer_outcome(answer);
  }
  return answer.bytes();
}

void RockfallSimulation::absorb(std::string answer, int rank, Sink& sink) {
  Archive archive(std::move(answer));
  std::uint64_t end = 0;
  archive(end);
  for (Trial& trial : trials_) {
    Maps maps(terrain_->frame(), release_);
    Logbook whole;
    std::vector<double> masses;
    archive(maps, masses);
    whole.transfer_outcome(archive);
    trial.maps.merge(maps);
    account(trial, std::span(&whole, 1), masses, sink);
  }
  blocks_per_rank_.resize(std::max<std::size_t>(blocks_per_rank_.size(), rank + 1));
  blocks_per_rank_[rank] += end - done_;
  close_round(end);
}

}  // namespace colluvia::rockfall
