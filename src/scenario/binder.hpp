#pragma once

#include "io/layer_reader.hpp"
#include "scenario/document.hpp"
#include "scenario/uncertainty.hpp"

namespace colluvia {

/// Throws SettingError for the first key that nothing declares, or that is required and missing. Reads no
/// file.
void check_keys(const toml::table& table, const Parameters& parameters, const std::string& prefix = "");

/// Fills declared members from a document, reading the files that it names. It makes the document's paths
/// absolute.
class Binder {
 public:
  /// Gives an uncertain value its number for this run.
  using Pick = std::function<double(const std::string& key, const Distribution&)>;

  /// `placement` may be filled in later, before the first key that needs it.
  Binder(Document& document, const Placement& placement, Pick pick, Warnings& warnings)
      : document_(document), placement_(placement), pick_(std::move(pick)), warnings_(warnings) {}

  void bind(toml::node& node, const Parameter& parameter, const std::string& key);
  /// Every file that was named, with its sidecars.
  [[nodiscard]] const std::vector<Path>& inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<Draw>& draws() const { return draws_; }

 private:
  void bind_table(toml::node& node, const Parameters& parameters, const std::string& key);
  void bind_repeated(toml::node& node, const Repeated& repeated, const std::string& key);
  Path to_path(toml::node& node, const std::string& key);
  LayerFile to_file(toml::node& node, const std::string& key);
  double to_number(const toml::node& node, const Parameter& parameter, const std::string& key);
  double draw(const toml::table& table, const Parameter& parameter, const std::string& key);
  /// The list, with a number drawn for each distribution in it or in its lists.
  toml::array drawn_from(const toml::array& list, const Parameter& parameter, const std::string& key);
  std::vector<double> to_numbers(const toml::node& node, const Parameter& parameter, const std::string& key);
  Series to_series(toml::node& node, const Parameter& parameter, const std::string& key);
  Field to_field(toml::node& node, const Parameter& parameter, const std::string& key);
  Field to_raster_field(toml::node& node, const Parameter& parameter, const std::string& key);
  Solid to_solid(toml::node& node, const Parameter& parameter, const std::string& key);
  Geometry to_geometry(toml::node& node, const Parameter& parameter, const std::string& key);

  Document& document_;
  const Placement& placement_;
  Pick pick_;
  Warnings& warnings_;
  std::vector<Path> inputs_;
  std::vector<Draw> draws_;
};

}  // namespace colluvia
