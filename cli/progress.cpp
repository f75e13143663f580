#include "progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <string>

namespace colluvia::cli {
namespace {

constexpr const char* clear_line = "\r\033[K";

std::string time_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", seconds);
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Progress::Progress(bool quiet, double first)
    : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0), first_(first) {}

Progress::~Progress() {
  if (terminal_ && !quiet_) static_cast<void>(std::fputs(clear_line, stderr));
}

void Progress::show(double share) {
  const double elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (quiet_ || share <= first_ || elapsed - shown_at_ < (terminal_ ? 0.1 : 2 + elapsed / 5)) return;
  shown_at_ = elapsed;
  const std::string text =
      fmt::format("{:3.0f} %, {} left", 100 * share, time_text(elapsed * (1 - share) / (share - first_)));
  if (terminal_) {
    fmt::print(stderr, "{}[{:30}] {}", clear_line, std::string(static_cast<std::size_t>(30 * share), '#'),
               text);
  } else {
    fmt::print(stderr, "{}\n", text);
  }
}

void Progress::show_writing() const {
  if (terminal_ && !quiet_) fmt::print(stderr, "{}writing the results", clear_line);
}

}  // namespace colluvia::cli
