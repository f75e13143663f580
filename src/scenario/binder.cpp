#include "scenario/binder.hpp"

#include "core/strings.hpp"
#include "io/mesh_reader.hpp"
#include "io/series_reader.hpp"
#include "io/weather_reader.hpp"
#include "scenario/values.hpp"

namespace colluvia {
namespace {

void check_entries(const toml::node& node, const Repeated& repeated, const std::string& key) {
  const Parameters prototype = repeated.prototype();
  const auto check_entry = [&](const toml::node& entry, const std::string& entry_key) {
    if (!entry.is_table()) refuse_key(entry_key, "expected a table, not {}", kind_of(entry));
    check_keys(*entry.as_table(), prototype, entry_key);
  };
  if (repeated.named) {
    if (!node.is_table()) refuse_key(key, "expected tables with names, as [{}.NAME]", key);
    for (const auto& [name, entry] : *node.as_table()) check_entry(entry, child_key(key, name));
  } else {
    if (!node.is_array())
      refuse_key(key, "there can be several of these, so each takes double brackets: [[{}]]", key);
    std::size_t index = 0;
    for (const toml::node& entry : *node.as_array())
      check_entry(entry, child_key(key, std::to_string(index++)));
  }
}

/// "1.5 m" is a quantity, and "1m_grid.tif" a file.
bool names_a_file(const std::string& text) {
  const std::string extension = Path(text).extension().string();
  const bool has_extension =
      extension.size() > 1 && std::isalpha(static_cast<unsigned char>(extension[1])) != 0;
  return has_extension || trim(text).find_first_of("0123456789+-.") != 0;
}

std::string ways_to_write(unsigned forms) {
  std::vector<std::string> ways{"a number", "a distribution such as { uniform = [1, 2] }"};
  if ((forms & (mapped | per_feature)) != 0)
    ways.emplace_back(R"(a raster's path, { file = "...", attribute = "..." })");
  if ((forms & per_feature) != 0) ways.emplace_back(R"({ attribute = "..." })");
  return join(ways);
}

double factor_of(const std::string& name, Unit unit) {
  return name.empty() ? 1 : parse_quantity("1 " + name, unit);
}

std::size_t to_choice(const toml::node& node, const Choice& choice) {
  const std::string word = to_text(node);
  const auto found = std::ranges::find(choice.names, word);
  if (found == choice.names.end()) refuse("\"{}\" is not a choice; {}", word, suggest(word, choice.names));
  return static_cast<std::size_t>(found - choice.names.begin());
}

std::map<std::string, std::string> to_texts(const toml::node& node, const std::string& key, unsigned forms) {
  const bool numbers = (forms & numbered) != 0;
  if (!node.is_table())
    refuse("expected a table such as {{ {} }}, not {}", numbers ? "speed = 2" : R"(1 = "soil")",
           kind_of(node));
  std::map<std::string, std::string> texts;
  for (const auto& entry : *node.as_table()) {
    texts[std::string(entry.first)] = for_key(child_key(key, entry.first), [&] {
      return numbers && entry.second.is_integer() ? std::to_string(entry.second.as_integer()->get())
                                                  : to_text(entry.second);
    });
  }
  return texts;
}

std::vector<double> to_pairs(const toml::node& node, const Parameter& parameter) {
  if (!node.is_array()) refuse("expected a list of points, as [[0, 1], [2, 3]], not {}", kind_of(node));
  std::vector<double> numbers;
  for (const toml::node& pair : *node.as_array())
    std::ranges::copy(to_quantities(pair, parameter.unit, parameter.range, 2), std::back_inserter(numbers));
  return numbers;
}

std::vector<std::string> to_words(const toml::node& node) {
  if (!node.is_array()) refuse(R"(expected a list of texts, as ["a", "b"], not {})", kind_of(node));
  std::vector<std::string> words;
  for (const toml::node& entry : *node.as_array()) words.push_back(to_text(entry));
  return words;
}

/// These say how the runs are made and on which grid, so all runs must agree on them.
bool must_be_certain(const std::string& key) {
  return std::ranges::any_of(std::array{"output.", "ensemble.", "calibrate.", "terrain.cell", "terrain.size"},
                             [&](const char* start) { return key.starts_with(start); });
}

}  // namespace

void check_keys(const toml::table& table, const Parameters& parameters, const std::string& prefix) {
  for (const auto& [name, node] : table) {
    const std::string key = child_key(prefix, name);
    const Parameter* parameter = parameters.find(name);
    if (parameter == nullptr) refuse_key(key, "unknown key; {}", suggest(name, parameters.keys()));
    if (const auto* section = std::get_if<Section>(&parameter->target)) {
      if (!node.is_table()) refuse_key(key, "expected a table, [{}], not {}", key, kind_of(node));
      check_keys(*node.as_table(), *section->parameters, key);
    } else if (const auto* repeated = std::get_if<Repeated>(&parameter->target)) {
      check_entries(node, *repeated, key);
    }
  }
  for (const Parameter& parameter : parameters.all()) {
    const toml::node* node = table.get(parameter.key);
    if (parameter.required && (node == nullptr || (node->is_array() && node->as_array()->empty()))) {
      refuse_key(child_key(prefix, parameter.key), "is missing. {}", parameter.help);
    }
  }
}

void Binder::bind(toml::node& node, const Parameter& parameter, const std::string& key) {
  const Overloaded fill{
      [&](bool* member) {
        if (!node.is_boolean()) refuse("expected true or false, not {}", kind_of(node));
        *member = node.as_boolean()->get();
      },
      [&](std::int64_t* member) { *member = to_integer(node, parameter.range); },
      [&](std::optional<std::int64_t>* member) { *member = to_integer(node, parameter.range); },
      [&](double* member) { *member = to_number(node, parameter, key); },
      [&](std::optional<double>* member) { *member = to_number(node, parameter, key); },
      [&](std::string* member) { *member = to_text(node); },
      [&](std::vector<double>* member) { *member = to_numbers(node, parameter, key); },
      [&](std::vector<std::string>* member) { *member = to_words(node); },
      [&](std::map<std::string, std::string>* member) { *member = to_texts(node, key, parameter.forms); },
      [&](WeatherRecord* member) { read_weather(to_path(node, key), *member); },
      [&](FilePath* member) { member->path = to_path(node, key); },
      [&](Field* member) { *member = to_field(node, parameter, key); },
      [&](Series* member) { *member = to_series(node, parameter, key); },
      [&](ClassMap* member) { *member = read_classes(to_file(node, key), placement_, warnings_); },
      [&](Geometry* member) { *member = to_geometry(node, parameter, key); },
      [&](Solid* member) { *member = to_solid(node, parameter, key); },
      [&](const Choice& choice) { choice.set(to_choice(node, choice)); },
      [&](const Section& section) { bind_table(node, *section.parameters, key); },
      [&](const Repeated& repeated) { bind_repeated(node, repeated, key); }};
  for_key(key, [&] { std::visit(fill, parameter.target); });
}

void Binder::bind_table(toml::node& node, const Parameters& parameters, const std::string& key) {
  for (const Parameter& parameter : parameters.all()) {
    if (toml::node* child = node.as_table()->get(parameter.key))
      bind(*child, parameter, child_key(key, parameter.key));
  }
}

void Binder::bind_repeated(toml::node& node, const Repeated& repeated, const std::string& key) {
  if (repeated.named) {
    for (auto&& [name, entry] : *node.as_table())
      bind_table(entry, repeated.entry(std::string(name)), child_key(key, name));
    return;
  }
  std::size_t count = 0;
  for (toml::node& entry : *node.as_array()) {
    const std::string index = std::to_string(count++);
    bind_table(entry, repeated.entry(index), child_key(key, index));
  }
}

Path Binder::to_path(toml::node& node, const std::string& key) {
  const std::string text = to_text(node);
  if (std::ranges::any_of(text, [](unsigned char letter) { return letter < ' '; }))
    refuse("{}", backslash_advice);
  if (text.empty()) refuse("needs a file's name");
  require_local(text);
  Path path = document_.folder(key) / text;
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
    if (text.size() > 2 && text[1] == ':')
      refuse("{}: is a path on a Windows drive; give one relative to the scenario", text);
    path = document_.folder(key) / replace_all(text, "\\", "/");
  }
  require_file(path);
  // Links in the folders are resolved, but not one in the file's place: its sidecars lie beside the link.
  const auto absolute = [](const Path& file) {
    return std::filesystem::canonical(std::filesystem::absolute(file).parent_path()) / file.filename();
  };
  for (const Path& file : files_of(path)) {
    if (std::ranges::find(inputs_, absolute(file)) == inputs_.end()) inputs_.push_back(absolute(file));
  }
  *node.as_string() = absolute(path).string();
  return path;
}

LayerFile Binder::to_file(toml::node& node, const std::string& key) {
  toml::table* table = node.as_table();
  if (table == nullptr) return {to_path(node, key)};
  LayerFile file;
  for (auto&& [name, value] : *table) {
    if (name == "file") {
      file.path = to_path(value, child_key(key, name));
    } else if (name == "layer" || name == "attribute") {
      (name == "layer" ? file.layer : file.attribute) = to_text(value);
    } else if (name == "unit") {
      file.unit = to_text(value);
    } else if (name == "scale") {
      file.scale = to_quantity(value, Unit::none);
    } else {
      refuse_key(child_key(key, name), "unknown key; {}",
                 suggest(name, {"file", "layer", "attribute", "unit", "scale"}));
    }
  }
  if (file.path.empty()) refuse(R"(needs a file, as {{ file = "ground.shp", attribute = "type" }})");
  return file;
}

double Binder::draw(const toml::table& table, const Parameter& parameter, const std::string& key) {
  if (must_be_certain(key)) refuse("expected a number; this key cannot be uncertain");
  const auto distribution = to_distribution(table, parameter.unit, parameter.range);
  if (!distribution) refuse("expected one of: {}", ways_to_write(parameter.forms));
  draws_.push_back({key, *distribution, parameter.unit, pick_(key, *distribution)});
  return draws_.back().value;
}

toml::array Binder::drawn_from(const toml::array& list, const Parameter& parameter, const std::string& key) {
  const bool is_series = std::holds_alternative<Series*>(parameter.target);
  const Parameter time{.key = "", .help = "", .target = {}, .unit = Unit::time, .range = {.low = 0}};
  toml::array numbers;
  for (const toml::node& entry : list) {
    const std::string own = child_key(key, std::to_string(numbers.size()));
    if (entry.is_array()) {
      numbers.push_back(drawn_from(*entry.as_array(), parameter, own));
    } else if (entry.is_table()) {
      numbers.push_back(for_key(own, [&] {
        return draw(*entry.as_table(), is_series && numbers.empty() ? time : parameter, own);
      }));
    } else {
      numbers.push_back(entry);
    }
  }
  return numbers;
}

double Binder::to_number(const toml::node& node, const Parameter& parameter, const std::string& key) {
  return node.is_table() ? draw(*node.as_table(), parameter, key)
                         : to_quantity(node, parameter.unit, parameter.range);
}

std::vector<double> Binder::to_numbers(const toml::node& node, const Parameter& parameter,
                                       const std::string& key) {
  const toml::array drawn = node.is_array() ? drawn_from(*node.as_array(), parameter, key) : toml::array();
  const toml::node& list = node.is_array() ? drawn : node;
  return (parameter.forms & paired) != 0
             ? to_pairs(list, parameter)
             : to_quantities(list, parameter.unit, parameter.range, parameter.length);
}

Series Binder::to_series(toml::node& node, const Parameter& parameter, const std::string& key) {
  if (node.is_array())
    return to_rows(drawn_from(*node.as_array(), parameter, key), parameter.unit, parameter.range);
  if (!node.is_string() || !names_a_file(to_text(node))) return {{0}, {to_number(node, parameter, key)}};
  const Path path = to_path(node, key);
  Series series =
      read_series(path, parameter.unit, {parameter.key, "effusion", "discharge", "flow", "q", "tadr"});
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    if (parameter.range.contains(series.values[row])) continue;
    refuse("{}: has {:g} at {:g} s; allowed: {} {}", path.string(), series.values[row], series.times[row],
           parameter.range.text(), symbol(parameter.unit));
  }
  return series;
}

Field Binder::to_field(toml::node& node, const Parameter& parameter, const std::string& key) {
  const toml::table* table = node.as_table();
  const bool from_file =
      table != nullptr ? table->contains("file") : node.is_string() && names_a_file(to_text(node));
  if (from_file && (parameter.forms & (mapped | per_feature)) != 0)
    return to_raster_field(node, parameter, key);
  if (table != nullptr && (parameter.forms & uncertain) != 0) {
    if (const auto distribution = to_distribution(*table, parameter.unit, parameter.range)) {
      draws_.push_back({key, *distribution, parameter.unit, distribution->typical(), true});
      return Field(*distribution);
    }
  }
  if (table == nullptr ? !node.is_array() : !table->contains("attribute"))
    return Field(to_number(node, parameter, key));
  if (table != nullptr && (parameter.forms & per_feature) != 0 &&
      table->size() == (table->contains("unit") ? 2U : 1U) && table->contains("attribute")) {
    const double factor =
        factor_of(table->contains("unit") ? to_text(*table->get("unit")) : "", parameter.unit);
    return Field(
        Field::Attribute{to_text(*table->get("attribute")), parameter.range, parameter.unit, factor});
  }
  refuse("expected one of: {}", ways_to_write(parameter.forms));
}

Field Binder::to_raster_field(toml::node& node, const Parameter& parameter, const std::string& key) {
  const LayerFile file = to_file(node, key);
  const bool everywhere = (parameter.forms & mapped) != 0;
  Resampling method = everywhere ? Resampling::smooth : Resampling::nearest;
  if ((parameter.forms & as_thickness) != 0) method = Resampling::keep_volume;
  Grid<float> values = read_values(file, method, placement_, warnings_);
  const Terrain& terrain = *placement_.terrain;
  const double factor = factor_of(file.unit, parameter.unit) * file.scale;
  values.for_each_cell([&](Cell cell) {
    const float value = values[cell] = static_cast<float>(values[cell] * factor);
    if (!(value < static_cast<float>(parameter.range.low) ||
          value > static_cast<float>(parameter.range.high)))
      return;
    values[cell] = nodata;
    // A map of the sources' properties often holds 0 away from the sources.
    if (!terrain.has(cell) || (!everywhere && value == 0)) return;
    const Vec2 centre = terrain.frame().centre_of(cell);
    refuse(R"({}: has {:g} at {}; allowed: {} {}; {})", file.path.string(), value,
           terrain.frame().describe({centre, centre}), parameter.range.text(), symbol(parameter.unit),
           value < 0 ? R"(to turn the sign, write { file = "...", scale = -1 })"
                     : R"(for another unit, write { file = "...", unit = "..." })");
  });
  return Field(std::make_shared<const Grid<float>>(std::move(values)));
}

Solid Binder::to_solid(toml::node& node, const Parameter& parameter, const std::string& key) {
  const std::string name = to_text(node);
  if (std::ranges::find(parameter.names, name) != parameter.names.end()) return {name};
  if (!Path(name).has_extension() && !parameter.names.empty())
    refuse("\"{}\" is no built-in shape and no file's name; {}", name, suggest(name, parameter.names));
  return {name,
          std::make_shared<const Mesh>(read_mesh(to_path(node, key), (parameter.forms & any_shape) == 0))};
}

Geometry Binder::to_geometry(toml::node& node, const Parameter& parameter, const std::string& key) {
  if ((node.is_string() || node.is_table()) && parameter.forms != as_box) {
    return read_geometry(to_file(node, key), parameter.forms, placement_, warnings_);
  }
  const Feature feature = node.is_array()
                              ? to_feature(drawn_from(*node.as_array(), parameter, key), parameter.forms)
                              : to_feature(node, parameter.forms);
  return place_features({feature}, "", placement_);
}

}  // namespace colluvia
