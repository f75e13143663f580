#include "scenario/document.hpp"

#include "core/error.hpp"
#include "core/strings.hpp"
#include "io/text.hpp"

namespace colluvia {
namespace {

constexpr std::size_t largest_scenario = 1'000'000;
constexpr int deepest_nesting = 32;

/// The position of the last character of the string or comment that starts at `start`.
std::size_t skip_text(std::string_view text, std::size_t start) {
  if (text[start] == '#') return std::min(text.find('\n', start), text.size()) - 1;
  const std::string triple(3, text[start]);
  const std::string_view quote = text.substr(start, text.substr(start, 3) == triple ? 3 : 1);
  std::size_t i = start + quote.size();
  for (; i < text.size() && text.substr(i, quote.size()) != quote; ++i) {
    if (text[i] == '\n' && quote.size() == 1) return i - 1;
    if (text[i] == '\\' && quote[0] == '"') ++i;
  }
  return i + quote.size() - 1;
}

/// Brackets and dotted keys both nest. They are counted before the parser recurses into them.
bool nests_too_deep(std::string_view text) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '#' || letter == '"' || letter == '\'') i = skip_text(text, i);
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') brackets = std::max(0, brackets - 1);
    if (letter == '.') ++dots;
    if (letter == ',' || letter == '=' || letter == '\n') dots = 0;
    if (brackets + dots > deepest_nesting) return true;
  }
  return false;
}

/// What the writer of a line that does not parse most likely meant.
std::string advice_for(std::string_view line, std::string_view problem) {
  if (problem.find("escape") != std::string_view::npos || problem.find("hex digit") != std::string_view::npos)
    return backslash_advice;
  if (line.find("\u201C") != std::string_view::npos || line.find("\u201D") != std::string_view::npos ||
      line.find("\u2018") != std::string_view::npos) {
    return "these are typographic quotes; use plain ones: \"";
  }
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos || problem.find("redefine") != std::string_view::npos)
    return std::string(problem);
  const std::string value(trim(split(line.substr(equals + 1), '#')[0]));
  if (!parse_number(value) && parse_decimal(value)) {
    return fmt::format("decimals take a point, not a comma: write {}", replace_all(value, ",", "."));
  }
  if (const auto parsed = parse_number(value))
    return fmt::format("TOML needs this number written as {}", *parsed);
  if (!value.empty() && value.find_first_of("\"'[{") == std::string::npos) {
    return fmt::format("text, and numbers with a unit, go in quotes: write \"{}\"", value);
  }
  return std::string(problem);
}

std::string scenario_text(const Path& path) {
  require_file(path);
  if (std::filesystem::file_size(path) > largest_scenario)
    refuse("{}: a scenario can be at most 1 MB; is this the right file?", path.string());
  return read_text(path);
}

toml::table parse_text(const Path& path, const std::string& text) {
  if (nests_too_deep(text)) refuse("{}: is nested more than {} deep", path.string(), deepest_nesting);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view line = lines[number - 1].substr(0, 200);
    refuse("{}:{}: {}\n    {}", path.string(), number, advice_for(line, error.description()), trim(line));
  }
}

/// A table whose one entry, "value", is the TOML value, or else the text itself.
toml::table parse_value(const std::string& key, const std::string& text) {
  if (nests_too_deep(key + "=" + text)) refuse("--set: is nested more than {} deep", deepest_nesting);
  try {
    toml::table parsed = toml::parse("value = " + text);
    if (parsed.size() == 1) return parsed;
  } catch (const toml::parse_error& error) {
    if (text.find_first_of("[{\"'") == 0) refuse("--set: {}: {}", key, advice_for(text, error.description()));
  }
  return toml::table{{"value", text}};
}

std::optional<std::size_t> as_index(std::string_view part) {
  if (part.empty() || part.size() > 6 || part.find_first_not_of("0123456789") != std::string_view::npos)
    return std::nullopt;
  return std::stoul(std::string(part));
}

/// The entry `part` of a table or a list, which is made if it is the list's next or new to the table.
toml::node& descend(toml::node& parent, std::string_view part, const std::string& key) {
  if (toml::table* table = parent.as_table()) return table->emplace<toml::table>(part).first->second;
  toml::array* list = parent.as_array();
  if (list == nullptr)
    refuse("--set: {}: what comes before \"{}\" is a single value, not a table", key, part);
  const std::optional<std::size_t> index = as_index(part);
  if (!index || *index > list->size()) {
    refuse("--set: {}: \"{}\" should be an index into a list of {}, counting from 0", key, part,
           list->size());
  }
  if (*index == list->size()) list->emplace_back<toml::table>();
  return (*list)[*index];
}

}  // namespace

std::string child_key(const std::string& parent, std::string_view child) {
  return parent.empty() ? std::string(child) : fmt::format("{}.{}", parent, child);
}

Document::Document(Path path, const std::vector<std::string>& overrides, const std::string& text)
    : path_(std::move(path)),
      text_(text.empty() ? scenario_text(path_) : text),
      root_(parse_text(path_, text_)) {
  for (const std::string& assignment : overrides) apply(assignment);
}

void Document::apply(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string key(trim(assignment.substr(0, equals)));
  if (equals == std::string::npos || key.empty())
    refuse("--set: \"{}\" should be KEY=VALUE, such as source.0.count=500", assignment);
  const std::string text(trim(assignment.substr(equals + 1)));
  toml::table value = parse_value(key, text);

  const std::vector<std::string_view> parts = split(key, '.');
  toml::node* parent = &root_;
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) parent = &descend(*parent, parts[i], key);
  descend(*parent, parts.back(), key);
  if (toml::table* table = parent->as_table()) {
    table->erase(parts.back());
    if (!text.empty()) table->insert(parts.back(), std::move(*value.get("value")));
  } else {
    toml::array& list = *parent->as_array();
    const auto next =
        list.erase(list.cbegin() + static_cast<std::ptrdiff_t>(as_index(parts.back()).value_or(0)));
    if (!text.empty()) list.insert(next, std::move(*value.get("value")));
  }
  overridden_.push_back(key);
}

bool Document::is_overridden(const std::string& key) const {
  return std::ranges::any_of(
      overridden_, [&](const std::string& set) { return key == set || key.starts_with(set + "."); });
}

std::string Document::place(const std::string& key) const {
  if (path_.empty()) return "";
  if (is_overridden(key)) return "--set";
  const toml::node* node = &root_;
  std::size_t line = 0;
  for (const std::string_view part : split(key, '.')) {
    const toml::array* list = node->as_array();
    const toml::table* table = node->as_table();
    node = table != nullptr ? table->get(part) : nullptr;
    if (list != nullptr) node = list->get(as_index(part).value_or(list->size()));
    if (node == nullptr) break;
    if (node->source().begin.line > 0) line = node->source().begin.line;
  }
  return line > 0 ? fmt::format("{}:{}", path_.string(), line) : path_.string();
}

Path Document::folder(const std::string& key) const {
  return is_overridden(key) ? Path() : path_.parent_path();
}

}  // namespace colluvia
