#pragma once

#include <chrono>

namespace colluvia::cli {

/// Shows on stderr how far a run has come: a bar on a terminal, and a plain line now and then in a pipe.
class Progress {
 public:
  /// `first` is the share that was done before.
  Progress(bool quiet, double first);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Clears the bar.
  ~Progress();

  void show(double share);
  void show_writing() const;

 private:
  bool quiet_;
  bool terminal_;
  double first_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double shown_at_ = 0;
};

}  // namespace colluvia::cli
