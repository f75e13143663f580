#include "scenario/describe.hpp"

#include "core/strings.hpp"
#include "process/registry.hpp"
#include "scenario/resolved.hpp"
#include "scenario/scenario.hpp"

namespace colluvia {
namespace {

using Row = std::vector<std::string>;

std::string forms_text(const Parameter& parameter) {
  constexpr std::array<std::pair<Form, const char*>, 7> names{{{uncertain, "distribution per block"},
                                                               {mapped, "map"},
                                                               {per_feature, "map, attribute"},
                                                               {as_points, "points, file"},
                                                               {as_lines, "points, file"},
                                                               {as_area, "points, file, raster"},
                                                               {as_box, "[x0, y0, x1, y1]"}}};
  Row parts = parameter.names;
  if (!parts.empty()) parts.emplace_back("file");
  if (const auto* choice = std::get_if<Choice>(&parameter.target)) parts = choice->names;
  if (std::holds_alternative<std::vector<double>*>(parameter.target)) {
    parts.push_back(parameter.length > 0 ? fmt::format("list of {}", parameter.length) : "list");
  }
  if (std::holds_alternative<std::vector<std::string>*>(parameter.target))
    parts.emplace_back("list of texts");
  if (!parameter.range.text().empty()) parts.push_back(parameter.range.text());
  if (std::holds_alternative<Series*>(parameter.target)) parts.emplace_back("table, rows of [time, value]");
  for (const auto& [form, name] : names) {
    if ((parameter.forms & form) != 0) parts.emplace_back(name);
  }
  return join(parts);
}

class Page {
 public:
  explicit Page(bool markdown) : markdown_(markdown) {}

  void heading(const std::string& title, const std::string& help) {
    text_ += markdown_ ? fmt::format("\n## {}\n\n{}", title, help.empty() ? "" : help + ".\n\n")
                       : fmt::format("\n{}  {}\n", title, help);
  }
  [[nodiscard]] std::string code(const std::string& text) const {
    return markdown_ ? "`" + text + "`" : text;
  }

  /// The first row is the header.
  void table(const std::vector<Row>& rows) {
    std::vector<std::size_t> widths(rows[0].size());
    for (const Row& row : rows) {
      for (std::size_t i = 0; i + 1 < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
    }
    for (const Row& row : rows) {
      if (markdown_) {
        text_ += "| " + join(row, " | ") + " |\n";
        if (&row == rows.data()) text_ += "|" + join(Row(row.size(), "---"), "|") + "|\n";
        continue;
      }
      for (std::size_t i = 0; i < row.size(); ++i) text_ += fmt::format("  {:{}}", row[i], widths[i]);
      text_ += '\n';
    }
  }

  void keys(const Parameters& parameters, const std::string& prefix) {
    std::vector<Row> rows{{"Key", "Unit", "Default", "Allowed", "Meaning"}};
    for (const Parameter& parameter : parameters.all()) {
      if (std::holds_alternative<Section>(parameter.target) ||
          std::holds_alternative<Repeated>(parameter.target))
        continue;
      const std::string value = parameter.required ? "required" : value_text(parameter);
      rows.push_back({code(parameter.key), std::string(symbol(parameter.unit)),
                      value.empty() ? parameter.default_note : value, forms_text(parameter), parameter.help});
    }
    if (markdown_) {
      table(rows);
    } else {
      for (const Row& row : std::span(rows).subspan(1)) key_lines(row);
    }
    for (const Parameter& parameter : parameters.all())
      subtables(parameter, child_key(prefix, parameter.key));
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void key_lines(const Row& row) {
    Row facts;
    if (!row[1].empty()) facts.push_back("in " + row[1]);
    if (!row[2].empty()) facts.push_back(row[2] == "required" ? row[2] : "default: " + row[2]);
    if (!row[3].empty()) facts.push_back(row[3]);
    text_ += fmt::format("  {:24}{}\n", row[0], row[4]);
    if (!facts.empty()) text_ += fmt::format("  {:24}  {}\n", "", join(facts, "; "));
  }

  void subtables(const Parameter& parameter, const std::string& key) {
    if (const auto* section = std::get_if<Section>(&parameter.target)) {
      heading(code("[" + key + "]"), parameter.help);
      // A table that repeats another is not listed again.
      if (std::ranges::find(listed_, section->parameters->keys()) != listed_.end()) return;
      listed_.push_back(section->parameters->keys());
      keys(*section->parameters, key);
    } else if (const auto* repeated = std::get_if<Repeated>(&parameter.target)) {
      heading(code(repeated->named ? "[" + key + ".NAME]" : "[[" + key + "]]"), parameter.help);
      keys(repeated->prototype(), key);
    }
  }

  bool markdown_;
  std::string text_;
  std::vector<Row> listed_;
};

std::vector<Row> rows_of(const Table& table) {
  std::vector<Row> rows(table.rows() + 1);
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    rows[0].push_back(table.columns[column].name);
    for (std::size_t row = 0; row < table.rows(); ++row)
      rows[row + 1].push_back(readable(table.at(row, column)));
  }
  return rows;
}

}  // namespace

std::string list_processes() {
  std::string text;
  for (const auto& process : all_processes())
    text += fmt::format("{:12}{}\n", process->name(), process->summary());
  return text;
}

std::string describe_process(const std::string& name, bool markdown) {
  const std::unique_ptr<Process> process = make_process(name);
  CommonSettings common;
  Page page(markdown);
  page.heading("Top level", "");
  page.keys(common.declare(*process), "");
  for (const ResultTable& preset : process->presets()) {
    page.heading(preset.title, preset.caption);
    page.table(rows_of(preset.table));
  }
  std::vector<Row> rows{{"File", "Unit", "Holds"}};
  for (const LayerInfo& layer : process->layers())
    rows.push_back({page.code(layer.name + ".tif"), layer.unit, layer.description});
  for (const FileInfo& file : process->files()) rows.push_back({page.code(file.name), "", file.description});
  page.heading("Results", "");
  page.table(rows);
  const std::string title =
      markdown ? "# Reference: {0}\n\n{1}. This page is the output of `colluvia describe {0} --markdown`.\n"
               : "{0}: {1}\n";
  return fmt::format(fmt::runtime(title), name, process->summary()) + page.text();
}

}  // namespace colluvia
