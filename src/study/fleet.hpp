#pragma once

#include "study/hands.hpp"

namespace colluvia {

/// The processes of one `mpirun`. One thread uses it.
class Ranks {
 public:
  struct Message {
    int from;
    std::string bytes;
  };
  virtual ~Ranks() = default;

  [[nodiscard]] virtual int own() const = 0;
  [[nodiscard]] virtual int count() const = 0;
  virtual void send(int to, std::string bytes) = 0;
  /// Neither waits.
  virtual std::optional<Message> receive() = 0;
};

/// Rank 0's view of the others, which all `assist`. When it goes, they end.
class Fleet {
 public:
  explicit Fleet(Ranks& ranks) : ranks_(ranks), free_(ranks.count()), cpu_seconds_(ranks.count()) {}
  Fleet(const Fleet&) = delete;
  Fleet& operator=(const Fleet&) = delete;
  ~Fleet();

  /// Waits for each rank to report. Throws InputError if one could not read the scenario, or read another.
  void muster(const std::string& identity);
  /// False if no rank has a free hand.
  [[nodiscard]] bool has_room() const;
  void give(Piece piece);
  std::optional<Answer> take();
  void dismiss();

  [[nodiscard]] std::size_t hands() const { return hands_; }
  [[nodiscard]] double cpu_seconds() const;

 private:
  Ranks& ranks_;
  std::vector<std::uint64_t> free_;
  std::vector<double> cpu_seconds_;
  std::size_t hands_ = 0;
  bool dismissed_ = false;
};

/// What a rank other than 0 has read, or why it could not.
struct Readiness {
  const Divisible* work = nullptr;
  std::string identity{};
  std::string problem{};
};

/// Works on rank 0's pieces until it is dismissed.
void assist(Ranks& ranks, const Readiness& readiness, int threads);

}  // namespace colluvia
