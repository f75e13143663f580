#pragma once

// A parameter is declared once, beside the member that it fills:
//
//   void declare(Parameters& p) {
//     p.add("density", density, "Density of the rock").in(Unit::density).within(100, 20000);
//   }
//
// The member's initial value is the default. Reading a scenario, its error messages, the scenario with its
// defaults filled in, `colluvia describe`, the JSON Schema and the reference page all walk these
// declarations.

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/field.hpp"
#include "core/mesh.hpp"
#include "core/series.hpp"
#include "core/units.hpp"
#include "core/weather_record.hpp"

namespace colluvia {

class Parameters;

/// One of a few words, standing for the values of an enumeration in their order.
struct Choice {
  std::vector<std::string> names;
  std::function<std::optional<std::size_t>()> get;
  std::function<void(std::size_t)> set;
};

/// A table of further parameters: `[block]`.
struct Section {
  std::shared_ptr<Parameters> parameters;
};

/// Any number of like tables: a list, `[[source]]`, or tables that the user names, `[ground.materials.NAME]`.
struct Repeated {
  bool named = false;
  /// The indices or names of the entries that there are.
  std::function<std::vector<std::string>()> entries;
  /// Declares the entry with this index or name, which is made if it is new.
  std::function<Parameters(const std::string& entry)> entry;
  /// Declares a default entry that belongs to nothing, to be described.
  std::function<Parameters()> prototype;
};

/// A file that the scenario reads itself, such as the DEM.
struct FilePath {
  std::string path;
};

/// The ways in which a value may be written, beside the plain one.
enum Form : std::uint16_t {
  uncertain = 1U << 0U,     ///< Field: a distribution is drawn anew for each block, not once for the run
  mapped = 1U << 1U,        ///< Field: a raster, or polygons with an attribute, interpolated to the terrain
  per_feature = 1U << 2U,   ///< Field: `{ attribute = "name" }` of the source, or a raster's nearest cell
  as_points = 1U << 3U,     ///< Geometry: `[x, y]`, a list of such, a table or a vector file
  as_lines = 1U << 4U,      ///< Geometry: a list of points, or a vector file
  as_area = 1U << 5U,       ///< Geometry: a list of points, a vector file or a raster
  as_box = 1U << 6U,        ///< Geometry: `[x0, y0, x1, y1]`
  as_thickness = 1U << 7U,  ///< Field, Geometry: a raster on another grid keeps its volume
  any_shape = 1U << 8U,     ///< Solid: need not be one compact block
  numbered = 1U << 9U,      ///< a table of texts: whole numbers too
  paired = 1U << 10U,       ///< a list of numbers: written as [[1, 2], [3, 4]]
};

struct Parameter {
  using Target =
      std::variant<bool*, std::int64_t*, std::optional<std::int64_t>*, double*, std::optional<double>*,
                   std::string*, std::vector<double>*, std::vector<std::string>*,
                   std::map<std::string, std::string>*, FilePath*, Field*, Series*, ClassMap*, Geometry*,
                   Solid*, WeatherRecord*, Choice, Section, Repeated>;

  std::string key;
  std::string help;
  Target target;
  Unit unit = Unit::none;
  Range range{};
  unsigned forms = 0;
  std::size_t length = 0;            ///< of a list of numbers; 0 allows any
  std::string default_note{};        ///< what happens without it, where no value says so
  std::vector<std::string> names{};  ///< of the built-in solids
  bool required = false;
  bool steerable = false;  ///< the live view can change it without starting again

  Parameter& in(Unit value) { return unit = value, *this; }
  Parameter& within(double low, double high) { return range = {low, high}, *this; }
  Parameter& accepts(unsigned value) { return forms = value, *this; }
  Parameter& of_length(std::size_t value) { return length = value, *this; }
  Parameter& otherwise(std::string note) { return default_note = std::move(note), *this; }
  Parameter& named(std::vector<std::string> value) { return names = std::move(value), *this; }
  Parameter& require() { return required = true, *this; }
  Parameter& steer() { return steerable = true, *this; }
};

/// The declarations of one table. They point into the settings that declared them, which must outlive them.
class Parameters {
 public:
  template <class Member>
  Parameter& add(std::string key, Member& member, std::string help) {
    return append(std::move(key), std::move(help), &member);
  }

  template <class Enum>
  Parameter& choose(std::string key, Enum& member, std::vector<std::string> names, std::string help) {
    return append(std::move(key), std::move(help),
                  Choice{std::move(names), [&member] { return static_cast<std::size_t>(member); },
                         [&member](std::size_t index) { member = static_cast<Enum>(index); }});
  }

  template <class Enum>
  Parameter& choose(std::string key, std::optional<Enum>& member, std::vector<std::string> names,
                    std::string help) {
    const auto get = [&member]() -> std::optional<std::size_t> {
      if (!member) return std::nullopt;
      return static_cast<std::size_t>(*member);
    };
    return append(
        std::move(key), std::move(help),
        Choice{std::move(names), get, [&member](std::size_t index) { member = static_cast<Enum>(index); }});
  }

  /// The table `key`. Asking again gives the same table, so several parts of the program can add to it.
  Parameters& section(const std::string& key, std::string help);

  template <class Entry>
  Parameter& list(std::string key, std::vector<Entry>& entries, std::string help) {
    const auto entry = [&entries](const std::string& index) {
      entries.resize(std::max(entries.size(), std::stoul(index) + 1));
      return of(entries[std::stoul(index)]);
    };
    const auto indices = [&entries] {
      std::vector<std::string> all;
      while (all.size() < entries.size()) all.push_back(std::to_string(all.size()));
      return all;
    };
    return append(std::move(key), std::move(help), Repeated{false, indices, entry, of_default<Entry>});
  }

  template <class Entry>
  Parameter& dictionary(std::string key, std::map<std::string, Entry>& entries, std::string help) {
    const auto entry = [&entries](const std::string& name) { return of(entries[name]); };
    const auto names = [&entries] {
      std::vector<std::string> all;
      all.reserve(entries.size());
      for (const auto& named : entries) all.push_back(named.first);
      return all;
    };
    return append(std::move(key), std::move(help), Repeated{true, names, entry, of_default<Entry>});
  }

  template <class Settings>
  static Parameters of(Settings& settings) {
    Parameters parameters;
    settings.declare(parameters);
    return parameters;
  }

  [[nodiscard]] const std::list<Parameter>& all() const { return parameters_; }
  [[nodiscard]] const Parameter* find(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> keys() const;

 private:
  template <class Settings>
  static Parameters of_default() {
    auto settings = std::make_shared<Settings>();
    Parameters parameters = of(*settings);
    parameters.owned_ = settings;
    return parameters;
  }

  Parameter& append(std::string key, std::string help, Parameter::Target target);

  std::list<Parameter> parameters_;
  std::shared_ptr<void> owned_;
};

/// Builds one visitor of a variant from a lambda per alternative.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace colluvia
