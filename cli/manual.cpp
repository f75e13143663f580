#include "manual.hpp"

#include "colluvia/colluvia.hpp"
#include "core/error.hpp"
#include "core/strings.hpp"

namespace colluvia::cli {
namespace {

std::string roff(const std::string& text) { return replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"); }

std::string man_page(const std::vector<CommandHelp>& commands) {
  std::string page = fmt::format(R"(.TH COLLUVIA 1 "" "Colluvia {}"
.SH NAME
colluvia \- simulates what moves over terrain
.SH SYNOPSIS
.B colluvia
.I COMMAND
[\fIOPTION\fR]...
.SH DESCRIPTION
A DEM and a short scenario go in; hazard maps for a GIS and a report come out.
To start, write out an example with \fBcolluvia example rockfall\fR, and run its \fIscenario.toml\fR.
.SH COMMANDS
)",
                                 version());
  for (const CommandHelp& command : commands) {
    std::string usage = command.name;
    std::string options;
    for (const auto& [flags, value, help, required] : command.options) {
      if (flags.empty()) usage += required ? " " + value : " [" + value + "]";
      options += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}.\n", roff(join(flags)),
                             flags.empty() ? "" : " ", roff(value), roff(help));
    }
    page += fmt::format(".SS {}\n{}.\n{}", usage, roff(command.help), options);
  }
  return page + R"(.SH EXIT STATUS
0 if done, 2 for bad input or usage, 130 if interrupted, and 1 for anything else.
.SH SEE ALSO
The manual in \fIshare/doc/colluvia\fR, and \fBcolluvia describe\fR for each process's keys.
)";
}

/// A shell's command that lists what the subcommand's first argument can be, if that is not a file.
std::string first_words(const std::string& command) {
  if (command == "example" || command == "describe")
    return "colluvia " + command + " | grep '^[a-z]' | cut -d' ' -f1";
  if (command == "import") return "printf '%s\\n' rockyfor3d avaframe";
  return command == "manual" ? "printf '%s\\n' man bash fish" : "";
}

std::string bash_completion(const std::vector<CommandHelp>& commands) {
  std::vector<std::string> names;
  std::string cases;
  for (const CommandHelp& command : commands) {
    names.push_back(command.name);
    std::vector<std::string> flags{"--help"};
    for (const OptionHelp& option : command.options)
      flags.insert(flags.end(), option.flags.begin(), option.flags.end());
    const std::string first = first_words(command.name);
    cases += fmt::format("    {}) flags='{}'{} ;;\n", command.name, join(flags, " "),
                         first.empty() ? "" : "; ((COMP_CWORD == 2)) && words=$(" + first + ")");
  }
  return fmt::format(R"sh(_colluvia() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} flags='--help --version' words=
  ((COMP_CWORD == 1)) && words='{}'
  ((COMP_CWORD > 1)) && case ${{COMP_WORDS[1]}} in
{}  esac
  [[ $word == -* ]] && words=$flags
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}}
complete -o default -F _colluvia colluvia
)sh",
                     join(names, " "), cases);
}

std::string fish_completion(const std::vector<CommandHelp>& commands) {
  const auto quoted = [](const std::string& text) {
    return "'" + replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'") + "'";
  };
  std::string script;
  for (const CommandHelp& command : commands) {
    script += fmt::format("complete -c colluvia -n __fish_use_subcommand -f -a {} -d {}\n", command.name,
                          quoted(command.help));
    const std::string start =
        fmt::format("complete -c colluvia -n '__fish_seen_subcommand_from {}'", command.name);
    if (const std::string first = first_words(command.name); !first.empty())
      script += fmt::format("{} -a {}\n", start, quoted("(" + first + ")"));
    for (const OptionHelp& option : command.options) {
      if (!option.flags.empty())
        script += fmt::format("{} -l {}{} -d {}\n", start, option.flags.back().substr(2),
                              option.value.empty() ? "" : " -r", quoted(option.help));
    }
  }
  return script;
}

}  // namespace

void manual(const std::string& form, const std::vector<CommandHelp>& commands) {
  if (form == "man") return fmt::print("{}", man_page(commands));
  if (form == "bash") return fmt::print("{}", bash_completion(commands));
  if (form == "fish") return fmt::print("{}", fish_completion(commands));
  refuse("there is no manual for \"{}\"; {}", form, suggest(form, {"man", "bash", "fish"}));
}

}  // namespace colluvia::cli
