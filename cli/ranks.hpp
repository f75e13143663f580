#pragma once

#include "study/fleet.hpp"

namespace colluvia::cli {

/// The ranks that a launcher such as mpirun started, and each one's share of its machine's cores.
struct Launch {
  std::unique_ptr<Ranks> ranks;  ///< null without a launcher, or with one rank
  int threads = 0;
};

/// Throws InputError if there are several ranks and the build has no MPI.
Launch join_launch();

}  // namespace colluvia::cli
