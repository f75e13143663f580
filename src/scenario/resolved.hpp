#pragma once

#include "core/parameters.hpp"
#include "scenario/document.hpp"

namespace colluvia {

/// As a TOML string, with its quotes.
std::string string_text(std::string_view text);

/// The member's present value as TOML; empty if it has none, or one that only a file can give.
std::string value_text(const Parameter& parameter);

/// Each value that `given` has, as TOML, by its dotted key. A path is cut to its file's name.
std::map<std::string, std::string> given_values(const toml::table& given);

/// A scenario with what `given` says, and the members' present values for all that it leaves out.
std::string resolved_text(const toml::table& given, const Parameters& parameters);

}  // namespace colluvia
