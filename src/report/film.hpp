#pragma once

#include "model/results.hpp"

namespace colluvia {

/// An animation that needs no script, and six stills of it for paper. Empty if there is no picture.
std::string film_figures(const Film& film);

}  // namespace colluvia
