#include "signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <initializer_list>

namespace colluvia::cli {
namespace {

constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;

// When each first came, in nanoseconds; 0 until then.
std::atomic<std::int64_t> first_interrupt = 0;
std::atomic<std::int64_t> first_termination = 0;

void on_stop_signal(int signal) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);  // which a handler may call
  const std::int64_t now = clock.tv_sec * nanoseconds_per_second + clock.tv_nsec;
  std::int64_t first = 0;
  if ((signal == SIGINT ? first_interrupt : first_termination).compare_exchange_strong(first, now)) return;
  if (now - first < nanoseconds_per_second) return;
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action{};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

bool stop_requested() { return first_interrupt != 0 || first_termination != 0; }

}  // namespace colluvia::cli
