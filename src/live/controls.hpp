#pragma once

// The live view's sliders, which are made from the parameters' declarations.

#include "core/parameters.hpp"
#include "report/packet.hpp"

namespace colluvia::live {

/// A number, a switch or a choice. No key that names a file has one.
struct Control {
  std::string key;  ///< dotted, as for --set
  Parameter parameter;

  /// As web/types.js describes it, with its present value.
  [[nodiscard]] Json describe() const;
  /// KEY=VALUE. Throws InputError for a value of the wrong kind; its range is for the scenario to check.
  [[nodiscard]] std::string assignment(const Json& value) const;
};

/// They point into the settings that made the declarations.
std::vector<Control> controls_of(const Parameters& parameters);

}  // namespace colluvia::live
