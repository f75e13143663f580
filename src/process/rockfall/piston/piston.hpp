#pragma once

// contact = "piston": a rigid body on ground that yields, after Gascuel et al. 1998, sections 2 and 3.
//
// No coefficient of restitution enters. A bounce follows from the ground's stress cycle (pistons.cpp), its
// friction, and the body's shape and spin. The body is stepped by leapfrog: a kick from the carpet, then a
// free flight. docs/rockfall.md has the equations and the limits.

#include "process/rockfall/piston/carpet.hpp"

namespace colluvia::rockfall {

/// Follows blocks from the queue, and their fragments, to their end, until the queue is empty.
void run_piston(const Site& site, Queue& queue, Logbook& logbook);

/// Told the time, the body and the ground's answer at each step. False ends the watch.
using Watcher = std::function<bool(double, const Body&, const Carpet&, const Load&)>;

/// Follows a block as `run_piston` does, until it ends or breaks.
void watch_block(const Site& site, const Block& block, const Watcher& watcher);

}  // namespace colluvia::rockfall
