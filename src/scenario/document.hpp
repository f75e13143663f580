#pragma once

#include <toml++/toml.h>

#include "io/files.hpp"

namespace colluvia {

/// A scenario's TOML with the command line's changes, which knows where each key came from.
/// Keys are dotted, with indices for lists: "source.0.count".
class Document {
 public:
  /// Each override is KEY=VALUE; an empty VALUE removes the key. A `text` stands in for the file's.
  Document(Path path, const std::vector<std::string>& overrides, const std::string& text = "");

  toml::table& root() { return root_; }
  /// Without the changes.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// "slope.toml:12" or "--set"; empty if there is no file.
  [[nodiscard]] std::string place(const std::string& key) const;
  /// What a relative path under this key is relative to.
  [[nodiscard]] Path folder(const std::string& key) const;

 private:
  void apply(const std::string& assignment);
  [[nodiscard]] bool is_overridden(const std::string& key) const;

  Path path_;
  std::string text_;
  toml::table root_;
  std::vector<std::string> overridden_;
};

inline constexpr const char* backslash_advice =
    R"(between double quotes, backslashes are escapes (\t is a tab, \n a new line); )"
    R"(put the path in single quotes, 'C:\data\dem.tif', or use forward slashes)";

std::string child_key(const std::string& parent, std::string_view child);

}  // namespace colluvia
