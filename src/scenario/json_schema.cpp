#include <nlohmann/json.hpp>

#include "process/registry.hpp"
#include "scenario/describe.hpp"
#include "scenario/resolved.hpp"
#include "scenario/scenario.hpp"

namespace colluvia {
namespace {

using Json = nlohmann::ordered_json;

Json typed(const char* type) { return {{"type", type}}; }

Json list_of(Json items, std::size_t fewest = 0, std::size_t most = 0) {
  Json list{{"type", "array"}, {"items", std::move(items)}};
  if (fewest > 0) list["minItems"] = fewest;
  if (most > 0) list["maxItems"] = most;
  return list;
}

Json object_of(Json properties, const std::vector<std::string>& required) {
  return {{"type", "object"},
          {"properties", std::move(properties)},
          {"required", required},
          {"additionalProperties", false}};
}

Json any_of(const std::vector<Json>& options) {
  return options.size() == 1 ? options[0] : Json{{"anyOf", options}};
}

Json number(const char* type, Unit unit, Range range) {
  Json schema = typed(type);
  if (std::isfinite(range.low)) schema["minimum"] = range.low;
  if (std::isfinite(range.high)) schema["maximum"] = range.high;
  if (unit == Unit::none) return schema;
  const Json with_unit{{"type", "string"}, {"pattern", "^ *[-+.0-9eE]+ *[^ 0-9].*$"}};
  return unit == Unit::temperature ? with_unit : any_of({schema, with_unit});
}

Json file() {
  return any_of({typed("string"), object_of({{"file", typed("string")},
                                             {"layer", typed("string")},
                                             {"attribute", typed("string")},
                                             {"unit", typed("string")},
                                             {"scale", typed("number")}},
                                            {"file"})});
}

Json distributions() {
  std::vector<Json> options;
  for (const Distribution::Form& form : Distribution::forms) {
    const std::string name(form.name);
    options.push_back(object_of(
        {{name, list_of(any_of({typed("number"), typed("string")}), form.count, form.count)}}, {name}));
  }
  return any_of(options);
}

Json or_uncertain(const Json& schema) { return any_of({schema, Json{{"$ref", "#/$defs/distribution"}}}); }

Json field(const Parameter& parameter) {
  std::vector<Json> options{or_uncertain(number("number", parameter.unit, parameter.range))};
  if ((parameter.forms & (mapped | per_feature)) != 0) options.push_back(file());
  if ((parameter.forms & per_feature) != 0)
    options.push_back(object_of({{"attribute", typed("string")}, {"unit", typed("string")}}, {"attribute"}));
  return any_of(options);
}

Json geometry(unsigned forms) {
  const Json coordinate = or_uncertain(typed("number"));
  if (forms == as_box) return list_of(coordinate, 4, 4);
  const Json point = list_of(coordinate, 2, 3);
  std::vector<Json> options{file(), list_of(point, 1)};
  if ((forms & as_points) != 0) options.push_back(point);
  return any_of(options);
}

Json table(const Parameters& parameters);

Json value(const Parameter& parameter) {
  const auto quantity = [&](const char* type) { return number(type, parameter.unit, parameter.range); };
  const auto map_of = [](Json entries) {
    return Json{{"type", "object"}, {"additionalProperties", std::move(entries)}};
  };
  return std::visit(
      Overloaded{
          [](bool*) { return typed("boolean"); }, [&](std::int64_t*) { return quantity("integer"); },
          [&](std::optional<std::int64_t>*) { return quantity("integer"); },
          [&](double*) { return field(parameter); }, [&](std::optional<double>*) { return field(parameter); },
          [&](Series*) {
            const Json row = list_of(or_uncertain(number("number", Unit::time, {})), 2, 2);
            return any_of({field(parameter), typed("string"), list_of(row, 1)});
          },
          [](std::string*) { return typed("string"); },
          [](std::vector<std::string>*) { return list_of(typed("string")); },
          [&](std::vector<double>*) {
            if ((parameter.forms & paired) != 0)
              return list_of(list_of(or_uncertain(quantity("number")), 2, 2));
            return list_of(or_uncertain(quantity("number")), parameter.length, parameter.length);
          },
          [&](std::map<std::string, std::string>*) {
            return map_of((parameter.forms & numbered) != 0 ? any_of({typed("string"), typed("integer")})
                                                            : typed("string"));
          },
          [](WeatherRecord*) { return typed("string"); }, [](FilePath*) { return typed("string"); },
          [&](Field*) { return field(parameter); },
          [&](Solid*) { return Json{{"type", "string"}, {"examples", parameter.names}}; },
          [](ClassMap*) { return file(); }, [&](Geometry*) { return geometry(parameter.forms); },
          [](const Choice& choice) { return Json{{"enum", choice.names}}; },
          [](const Section& section) { return table(*section.parameters); },
          [&](const Repeated& repeated) {
            return repeated.named ? map_of(table(repeated.prototype()))
                                  : list_of(table(repeated.prototype()));
          }},
      parameter.target);
}

Json table(const Parameters& parameters) {
  Json properties = Json::object();
  std::vector<std::string> required;
  for (const Parameter& parameter : parameters.all()) {
    Json schema = value(parameter);
    schema["description"] = symbol(parameter.unit).empty()
                                ? parameter.help
                                : fmt::format("{} ({})", parameter.help, symbol(parameter.unit));
    // These TOML values are JSON too.
    if (const std::string text = value_text(parameter); !text.empty()) schema["default"] = Json::parse(text);
    properties[parameter.key] = std::move(schema);
    if (parameter.required) required.push_back(parameter.key);
  }
  return object_of(std::move(properties), required);
}

Json scenario(Process& process) {
  CommonSettings common;
  Json schema = table(common.declare(process));
  schema["properties"]["process"]["const"] = process.name();
  return schema;
}

}  // namespace

std::string json_schema(const std::string& name) {
  std::vector<Json> options;
  if (!name.empty()) options.push_back(scenario(*make_process(name)));
  for (const auto& process : all_processes()) {
    if (name.empty()) options.push_back(scenario(*process));
  }
  Json schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"}, {"title", "Colluvia scenario"}};
  schema.update(any_of(options));
  schema["$defs"]["distribution"] = distributions();
  return schema.dump(2) + "\n";
}

}  // namespace colluvia
