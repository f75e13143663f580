#include "live/controls.hpp"

#include "core/error.hpp"
#include "scenario/document.hpp"
#include "scenario/resolved.hpp"

namespace colluvia::live {
namespace {

/// Null for a number that is not given, and empty if no control suits it.
std::optional<Json> value_of(const Parameter& parameter) {
  using Value = std::optional<Json>;
  return std::visit(
      Overloaded{[](bool* value) -> Value { return Json(*value); },
                 [](std::int64_t* value) -> Value { return Json(*value); },
                 [](std::optional<std::int64_t>* value) { return *value ? Value(Json(**value)) : Value(); },
                 [](double* value) -> Value { return Json(*value); },
                 [](std::optional<double>* value) -> Value { return *value ? Json(**value) : Json(); },
                 [](Field* field) {
                   return field->constant() != nullptr ? Value(Json(*field->constant())) : Value();
                 },
                 [](Series* series) {
                   return series->times == std::vector{0.0} ? Value(Json(series->values[0])) : Value();
                 },
                 [](const Choice& choice) {
                   const std::optional<std::size_t> index = choice.get();
                   return index ? Value(Json(choice.names[*index])) : Value();
                 },
                 [](const auto& /*other*/) { return Value(); }},
      parameter.target);
}

void collect(const Parameters& parameters, const std::string& table, std::vector<Control>& controls) {
  for (const Parameter& parameter : parameters.all()) {
    const std::string key = child_key(table, parameter.key);
    if (const auto* section = std::get_if<Section>(&parameter.target)) {
      // The live view is one run, and writes nothing.
      if (key != "output" && key != "ensemble" && key != "calibrate")
        collect(*section->parameters, key, controls);
    } else if (const auto* repeated = std::get_if<Repeated>(&parameter.target)) {
      for (const std::string& entry : repeated->entries()) {
        // No dotted key can name such an entry.
        if (entry.find_first_of(".=") == std::string::npos)
          collect(repeated->entry(entry), child_key(key, entry), controls);
      }
    } else if (value_of(parameter)) {
      controls.push_back({key, parameter});
    }
  }
}

}  // namespace

Json Control::describe() const {
  const Json value = value_of(parameter).value_or(Json());
  Json json{{"key", key},
            {"help", parameter.help},
            {"unit", symbol(parameter.unit)},
            {"otherwise", parameter.default_note},
            {"low", std::max(parameter.range.low, -1e15)},
            {"high", std::min(parameter.range.high, 1e15)},
            {"whole", value.is_number_integer()},
            {"steerable", parameter.steerable},
            {"value", value}};
  if (const auto* choice = std::get_if<Choice>(&parameter.target)) json["choices"] = choice->names;
  return json;
}

std::string Control::assignment(const Json& value) const {
  std::string text = json_text(value);
  if (std::holds_alternative<Choice>(parameter.target)) {
    if (!value.is_string()) refuse("{}: expected one of its choices", key);
    text = string_text(value.get<std::string>());
  } else if (!value.is_number() && !value.is_boolean()) {
    refuse("{}: expected {}", key,
           std::holds_alternative<bool*>(parameter.target) ? "true or false" : "a number");
  } else if (parameter.unit == Unit::temperature) {
    text = string_text(text + " K");
  }
  return key + "=" + text;
}

std::vector<Control> controls_of(const Parameters& parameters) {
  std::vector<Control> controls;
  collect(parameters, "", controls);
  return controls;
}

}  // namespace colluvia::live
