#pragma once

// The man page and the shells' completions, from the command line's grammar.

#include <string>
#include <vector>

namespace colluvia::cli {

struct OptionHelp {
  std::vector<std::string> flags;  ///< with their dashes; none for a positional
  std::string value;               ///< what it takes, if anything
  std::string help;
  bool required = false;
};

struct CommandHelp {
  std::string name;
  std::string help;
  std::vector<OptionHelp> options;
};

/// `form` is man, bash or fish.
void manual(const std::string& form, const std::vector<CommandHelp>& commands);

}  // namespace colluvia::cli
