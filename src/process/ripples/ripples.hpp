#pragma once

#include "model/simulation.hpp"

namespace colluvia::ripples {

std::unique_ptr<Process> make_process();

}  // namespace colluvia::ripples
