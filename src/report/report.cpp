#include "report/report.hpp"

#include <fmt/core.h>

#include "core/strings.hpp"
#include "io/raster_writer.hpp"
#include "io/text.hpp"
#include "report/chart.hpp"

namespace colluvia {

const std::map<std::string, std::string_view>& web_files();

namespace {

std::string section(const std::string& title, const std::string& body, const char* attributes = "") {
  return body.empty()
             ? ""
             : fmt::format("<section{}><h2>{}</h2>\n{}</section>\n", attributes, escape_markup(title), body);
}

std::string list(const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += "<li>" + escape_markup(item) + "</li>";
  return html.empty() ? "" : "<ul>" + html + "</ul>\n";
}

std::string grid(const char* kind, const std::string& figures) {
  return figures.empty() ? "" : fmt::format("<div class=\"grid {}\">\n{}</div>\n", kind, figures);
}

std::string table_html(const Table& table) {
  const auto cell = [&](const char* tag, std::size_t column, const std::string& text) {
    const bool numeric = table.rows() > 0 && !std::holds_alternative<std::string>(table.at(0, column));
    return fmt::format("<{0}{1}>{2}</{0}>", tag, numeric ? " class=\"number\"" : "", escape_markup(text));
  };
  std::string html = "<div class=\"scroll\"><table><tr>";
  for (std::size_t column = 0; column < table.columns.size(); ++column)
    html += cell("th", column, replace_all(table.columns[column].name, "_", " "));
  for (std::size_t row = 0; row < table.rows(); ++row) {
    html += "</tr>\n<tr>";
    for (std::size_t column = 0; column < table.columns.size(); ++column)
      html += cell("td", column, readable(table.at(row, column)));
  }
  return html + "</tr></table></div>\n";
}

std::string headlines(const std::vector<Figure>& figures) {
  std::string html;
  for (const Figure& figure : figures) {
    if (!figure.headline) continue;
    html += fmt::format("<div><dt>{}</dt><dd>{} <small>{}</small></dd></div>", escape_markup(figure.label),
                        readable(figure.value), escape_markup(figure.unit));
  }
  return "<dl class=\"headlines\">" + html + "</dl>\n";
}

std::string all_figures(const Results& results) {
  Table table{{{"figure"}, {"value"}, {"unit"}}};
  for (const Figure& figure : results.figures) {
    if (!figure.headline) table.add_row({figure.label, figure.value, figure.unit});
  }
  const Budget& budget = results.budget;
  table.add_row({"Budget: released", budget.initial + budget.added, budget.unit});
  table.add_row({"Budget: on the map", budget.on_map, budget.unit});
  table.add_row({"Budget: left the map", budget.left_map, budget.unit});
  return table_html(table);
}

std::string inputs(const ReportText& text) {
  std::string rows;
  for (const InputFile& input : text.inputs) {
    rows += fmt::format("<tr><td>{}</td><td><code>{}</code></td></tr>\n",
                        escape_markup(Path(input.path).filename().string()), input.sha256);
  }
  return list(text.understood) + "<div class=\"scroll\"><table><tr><th>file</th><th>SHA-256</th></tr>\n" +
         rows + "</table></div>\n<details><summary>The scenario, with every default</summary><pre>" +
         escape_markup(text.scenario) + "</pre></details>\n";
}

std::string packets(const char* kind, std::span<const std::string> all) {
  std::string html;
  for (const std::string& bytes : all)
    html += fmt::format("<script type=\"application/octet-stream\" class=\"{}\">{}</script>\n", kind,
                        encode_base64(bytes));
  return html;
}

}  // namespace

std::string report_html(const ReportText& text, const Results& results, const Pictures& pictures) {
  const auto& [view, shared_svg, figures, viewer] = pictures;
  std::string featured;
  std::string further;
  for (std::size_t i = 0; i < figures.size(); ++i)
    (results.layers[i].info.featured ? featured : further) += figures[i];
  const bool wide = view && view->is_wide();
  if (view && !results.paths.lines.empty()) further = view->figure(results.paths) + further;
  std::string charts;
  for (const Chart& chart : results.charts) charts += chart_figure(chart);
  for (const Rose& rose : results.roses) charts += rose_figure(rose);
  std::array<std::string, 2> tables;
  for (const ResultTable& table : results.tables) {
    if (!table.file.empty()) continue;
    tables[table.featured ? 0 : 1] +=
        section(table.title, (table.caption.empty() ? "" : "<p>" + escape_markup(table.caption) + "</p>") +
                                 table_html(table.table));
  }

  const std::string main =
      headlines(results.figures) + section("Warnings", list(text.warnings), " class=\"warnings\"") +
      tables[0] +
      section("What happens",
              "<div id=\"viewer\"><noscript>The replay needs JavaScript.</noscript></div>\n") +
      section(view ? "Hazard maps" : "Against time", (view ? view->key(results.overlays) : "") +
                                                         grid(wide ? "" : "two", featured) +
                                                         grid("two", charts)) +
      tables[1] + section("Further maps", grid(wide ? "two" : "three", further)) +
      section("Further figures", all_figures(results)) + section("Inputs", inputs(text)) +
      section("What this cannot tell", list(text.limits));
  return page_html(text.title, text.subtitle, "report",
                   shared_svg + "<main>\n" + main + "</main>\n<footer>" + escape_markup(text.footer) +
                       "</footer>\n" + packets("stage", std::span(&viewer.stage, 1)) +
                       packets("layer", viewer.layers) + packets("scene", viewer.scenes));
}

std::string page_html(const std::string& title, const std::string& subtitle, const char* kind,
                      const std::string& body) {
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src 'self'">
<title>{0}</title>
<link rel="icon" href="data:,">
<style>
{1}{2}</style>
</head>
<body class="{3}">
<header><p>{4}</p><h1>{0}</h1></header>
{5}<script>
{6}</script>
</body>
</html>
)",
      escape_markup(title), web_files().at("report.css"), web_files().at("viewer.css"), kind,
      escape_markup(subtitle), body, web_files().at("viewer.js"));
}

}  // namespace colluvia
