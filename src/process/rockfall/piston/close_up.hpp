#pragma once

#include "process/rockfall/site.hpp"

namespace colluvia::rockfall {

/// Follows the block again that left the deepest scar among these, and watches that impact. Empty if none of
/// them struck the ground while it was whole.
std::optional<CloseUp> deepest_scar(const Site& site, const Release& release, std::span<const Trace> traces);

}  // namespace colluvia::rockfall
