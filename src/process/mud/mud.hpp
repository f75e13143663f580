#pragma once

#include "model/simulation.hpp"

namespace colluvia::mud {

std::unique_ptr<Process> make_process();

}  // namespace colluvia::mud
