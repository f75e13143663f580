#include "scenario/resolved.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/strings.hpp"

namespace colluvia {

std::string string_text(std::string_view text) {
  std::string out = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') out += '\\';
    const auto code = static_cast<unsigned char>(letter);
    out += code < ' ' || code == 127 ? fmt::format("\\u{:04X}", code) : std::string(1, letter);
  }
  return out + '"';
}

namespace {

std::string key_text(std::string_view key) {
  const bool bare = std::ranges::all_of(
      key, [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; });
  return bare && !key.empty() ? std::string(key) : string_text(key);
}

/// The shortest text that reads back as the same number.
std::string number_text(double value) { return fmt::format("{}", value); }

std::string node_text(const toml::node& node) {
  std::vector<std::string> parts;
  if (const auto* list = node.as_array()) {
    for (const toml::node& entry : *list) parts.push_back(node_text(entry));
    return "[" + join(parts) + "]";
  }
  if (const auto* table = node.as_table()) {
    for (const auto& [key, entry] : *table) parts.push_back(key_text(key) + " = " + node_text(entry));
    return "{ " + join(parts) + " }";
  }
  if (const auto* text = node.as_string()) return string_text(text->get());
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return number_text(real->get());
  return node.value_or(false) ? "true" : "false";
}

std::string table_text(const toml::node* given, const Parameters& parameters, const std::string& name,
                       bool in_list) {
  std::string values;
  std::string tables;
  for (const Parameter& parameter : parameters.all()) {
    const toml::node_view<const toml::node> node = toml::node_view(given)[parameter.key];
    const std::string key = child_key(name, parameter.key);
    if (const auto* section = std::get_if<Section>(&parameter.target)) {
      tables += table_text(node.node(), *section->parameters, key, false);
    } else if (const auto* repeated = std::get_if<Repeated>(&parameter.target)) {
      for (const std::string& entry : repeated->entries()) {
        tables += repeated->named
                      ? table_text(node[entry].node(), repeated->entry(entry),
                                   child_key(key, key_text(entry)), false)
                      : table_text(node[std::stoul(entry)].node(), repeated->entry(entry), key, true);
      }
    } else if (const std::string text = node ? node_text(*node.node()) : value_text(parameter);
               !text.empty()) {
      values += fmt::format("{} = {}\n", parameter.key, text);
    }
  }
  if (in_list) return fmt::format("\n[[{}]]\n{}{}", name, values, tables);
  return name.empty() || values.empty() ? values + tables : fmt::format("\n[{}]\n{}{}", name, values, tables);
}

void collect_values(const toml::node& node, const std::string& key,
                    std::map<std::string, std::string>& values) {
  if (const auto* table = node.as_table()) {
    for (const auto& [name, entry] : *table) collect_values(entry, child_key(key, name), values);
  } else if (node.is_array_of_tables()) {
    for (std::size_t k = 0; k < node.as_array()->size(); ++k)
      collect_values((*node.as_array())[k], child_key(key, std::to_string(k)), values);
  } else {
    const Path path = node.value_or(std::string());
    values[key] = path.is_absolute() ? string_text(path.filename().string()) : node_text(node);
  }
}

}  // namespace

std::map<std::string, std::string> given_values(const toml::table& given) {
  std::map<std::string, std::string> values;
  collect_values(given, "", values);
  return values;
}

std::string value_text(const Parameter& parameter) {
  using Text = std::string;
  const auto quantity = [&](double value) {
    return parameter.unit == Unit::temperature ? string_text(number_text(value) + " K") : number_text(value);
  };
  return std::visit(
      Overloaded{
          [](bool* value) -> Text { return *value ? "true" : "false"; },
          [](std::int64_t* value) { return std::to_string(*value); },
          [](std::optional<std::int64_t>* value) { return *value ? std::to_string(**value) : ""; },
          [&](double* value) { return quantity(*value); },
          [&](std::optional<double>* value) { return *value ? quantity(**value) : ""; },
          [](std::string* value) { return value->empty() ? "" : string_text(*value); },
          [](std::vector<double>* values) {
            std::vector<Text> parts;
            for (const double value : *values) parts.push_back(number_text(value));
            return parts.empty() ? "" : "[" + join(parts) + "]";
          },
          [](Field* field) { return field->constant() != nullptr ? number_text(*field->constant()) : ""; },
          [](Solid* solid) { return solid->given() ? string_text(solid->name) : ""; },
          [](const Choice& choice) {
            const std::optional<std::size_t> index = choice.get();
            return index ? string_text(choice.names[*index]) : "";
          },
          [](const auto& /*from_a_file*/) { return Text(); }},
      parameter.target);
}

std::string resolved_text(const toml::table& given, const Parameters& parameters) {
  return table_text(&given, parameters, "", false);
}

}  // namespace colluvia
