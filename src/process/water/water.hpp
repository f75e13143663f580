#pragma once

#include "model/simulation.hpp"

namespace colluvia::water {

std::unique_ptr<Process> make_process();

}  // namespace colluvia::water
