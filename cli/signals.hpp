#pragma once

namespace colluvia::cli {

/// From now on SIGINT and SIGTERM only ask for a stop. The same signal again, a second or more later, ends
/// the process at once. Sooner, it counts as the same request: `timeout` signals a process and then its
/// group.
void catch_stop_signals();

[[nodiscard]] bool stop_requested();

}  // namespace colluvia::cli
