#include "report/chart.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/strings.hpp"
#include "io/text.hpp"
#include "model/palette.hpp"

namespace colluvia {

std::string chart_figure(const Chart& chart) {
  // Okabe and Ito's colours, which stay apart with any colour vision.
  constexpr std::array colours{"#d55e00", "#444444", "#0072b2", "#009e73", "#cc79a7", "#e69f00"};
  constexpr Bounds plot{{58, 12}, {548, 270}};
  Bounds data;
  for (const Curve& curve : chart.curves) {
    for (const Vec2 point : curve.points) data.include(point);
  }
  const Vec2 span{std::max(data.high.x - data.low.x, 1e-9), std::max(data.high.y - data.low.y, 1e-9)};
  const auto x_of = [&](double x) { return std::lerp(plot.low.x, plot.high.x, (x - data.low.x) / span.x); };
  const auto y_of = [&](double y) { return std::lerp(plot.high.y, plot.low.y, (y - data.low.y) / span.y); };

  // Longer numbers would not fit beside the axis.
  const bool millions = std::max(-data.low.y, data.high.y) >= 5e5;
  std::string svg;
  for (const double x : round_ticks(data.low.x, data.high.x, 6)) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="288" text-anchor="middle">{3}</text>)",
        x_of(x), plot.low.y, plot.high.y, readable(x, 6));
  }
  for (const double y : round_ticks(data.low.y, data.high.y, 5)) {
    svg += fmt::format(
        R"(<path class="grid" d="M{1} {0:.1f}H{2}"/><text x="52" y="{0:.1f}" dy="4" text-anchor="end">{3}</text>)",
        y_of(y), plot.low.x, plot.high.x, readable(millions ? y / 1e6 : y, 6));
  }
  std::string key;
  for (std::size_t i = 0; i < chart.curves.size(); ++i) {
    const std::vector<Vec2>& points = chart.curves[i].points;
    const char* colour = colours[i % colours.size()];
    std::string line;
    const bool joined = chart.curves[i].joined;
    for (std::size_t k = 0; k < points.size(); k += 1 + points.size() / 3000)
      line += fmt::format("{}{:.1f},{:.1f}{}", joined ? "" : "M", x_of(points[k].x), y_of(points[k].y),
                          joined ? " " : "h0");
    svg += fmt::format(R"(<{}="{}" stroke="{}"/>)", joined ? "polyline points" : R"(path class="dots" d)",
                       line, colour);
    if (chart.curves.size() > 1)
      key += fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour,
                         escape_markup(chart.curves[i].label));
  }
  return fmt::format(
      R"(<figure><figcaption><h3>{0}</h3><p>{1}</p></figcaption><svg class="chart" role="img" aria-label="{0}" viewBox="0 0 560 312">{2})"
      R"svg(<text x="303" y="308" text-anchor="middle">{3}</text><text transform="translate(12 141) rotate(-90)" text-anchor="middle">{4}</text>)svg"
      "</svg><div class=\"legend swatches\">{5}</div></figure>\n",
      escape_markup(chart.title), escape_markup(chart.caption), svg, escape_markup(chart.x_label),
      escape_markup(chart.y_label) + (millions ? ", in millions" : ""), key);
}

std::string rose_figure(const Rose& rose) {
  constexpr double radius = 132;
  const double most = std::max(std::ranges::max(rose.sectors), 1e-30);
  const auto toward = [](double bearing, double far) {
    return Vec2{std::sin(radians(bearing)), -std::cos(radians(bearing))} * far;
  };
  std::string svg;
  std::string labels;
  for (const double ring : round_ticks(0, most, 3)) {
    if (ring == 0 || most <= 1e-30) continue;
    svg += fmt::format(R"(<circle class="grid" fill="none" r="{:.1f}"/>)", radius * ring / most);
    const Vec2 at = toward(146, radius * ring / most);
    labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}">{} {}</text>)", at.x + 3, at.y + 4, readable(ring),
                          escape_markup(rose.unit));
  }
  svg += fmt::format(R"(<path class="grid" d="M-{0} 0H{0}M0 -{0}V{0}"/>)", radius);
  for (std::size_t k = 0; k < rose.sectors.size(); ++k) {
    const double far = radius * rose.sectors[k] / most;
    const Vec2 first = toward(22.5 * static_cast<double>(k) - 10, far);
    const Vec2 last = toward(22.5 * static_cast<double>(k) + 10, far);
    svg += fmt::format(
        R"(<path fill="#0072b2" opacity=".8" d="M0 0L{:.1f} {:.1f}A{:.1f} {:.1f} 0 0 1 {:.1f} {:.1f}z"/>)",
        first.x, first.y, far, far, last.x, last.y);
    const Vec2 at = toward(22.5 * static_cast<double>(k), radius + 12);
    if (k % 4 == 0)
      labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)", at.x, at.y + 4,
                            "NESW"[k / 4]);
  }
  return fmt::format(
      R"(<figure><figcaption><h3>{0}</h3><p>{1}</p></figcaption><svg class="chart" role="img" aria-label="{0}" viewBox="-280 -156 560 312">{2}{3}</svg></figure>)"
      "\n",
      escape_markup(rose.title), escape_markup(rose.caption), svg, labels);
}

}  // namespace colluvia
