#pragma once

#include "model/simulation.hpp"

namespace colluvia::drift {

std::unique_ptr<Process> make_process();

}  // namespace colluvia::drift
