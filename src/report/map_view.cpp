#include "report/map_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/strings.hpp"
#include "io/raster_writer.hpp"
#include "io/text.hpp"
#include "report/hillshade.hpp"

namespace colluvia {
namespace {

constexpr int picture_side = 1000;

/// Widens the cells from `low` to `high` to `wanted`, as far as `count` cells allow. Returns the first and
/// how many.
std::pair<int, int> widen(double low, double high, double wanted, int count) {
  const int size = std::min(count, static_cast<int>(std::ceil(wanted)));
  return {std::clamp(static_cast<int>((low + high + 1 - size) / 2), 0, count - size), size};
}

std::string legend(const LayerInfo& info, const Colouring& colouring) {
  std::string html;
  if (info.scale == Scale::classes) {
    for (std::size_t i = 0; i < info.classes.size(); ++i) {
      html += fmt::format(R"(<span><i style="background:{}"></i>{}</span>)",
                          colouring.colour(colouring.position(static_cast<double>(i + 1))).hex(),
                          escape_markup(info.classes[i]));
    }
    return R"(<div class="legend swatches">)" + html + "</div>";
  }
  std::vector<std::string> stops;
  for (int step = 0; step <= 16; ++step) stops.push_back(colouring.colour(step / 16.0).hex());
  for (const double tick : colouring.ticks()) {
    html += fmt::format(R"(<span style="left:{:.1f}%">{}</span>)", 100 * colouring.position(tick),
                        readable(tick, 4));
  }
  return fmt::format(
      R"html(<div class="legend ramp"><div style="background:linear-gradient(90deg,{})"></div>{}</div>)html",
      join(stops, ","), html);
}

std::string caption(const std::string& title, const std::string& unit, const std::string& text,
                    const std::string& file) {
  return fmt::format("<figcaption><h3>{}{}</h3><p>{}. <code>{}</code></p></figcaption>", escape_markup(title),
                     shown_unit(unit).empty() ? "" : " <small>" + escape_markup(unit) + "</small>",
                     escape_markup(text), escape_markup(file));
}

}  // namespace

std::string shown_unit(const std::string& unit) { return unit == "1" || unit == "class" ? "" : unit; }

void to_longer_times(LayerInfo& info, Grid<float>& values) {
  if (info.unit != "s") return;
  const auto [unit, seconds] =
      time_unit(std::ranges::max(values.values(), {}, [](float value) { return value > 0 ? value : 0; }));
  if (!(seconds > 1)) return;
  info.unit = unit;
  info.description += "; the file has seconds";
  for (float& value : values.values()) value /= static_cast<float>(seconds);
}

MapView::MapView(const Terrain& terrain, const Grid<float>& reached) : terrain_(terrain) {
  Bounds cells;
  reached.for_each_cell([&](Cell cell) {
    if (!std::isnan(reached[cell]))
      cells.include({static_cast<double>(cell.column), static_cast<double>(cell.row)});
  });
  if (cells.low.x > cells.high.x) cells = {{0, 0}, {reached.columns() - 1.0, reached.rows() - 1.0}};
  Vec2 wanted = cells.high - cells.low + Vec2{1, 1};
  wanted = wanted + Vec2{1, 1} * std::max(16.0, 0.16 * std::max(wanted.x, wanted.y));
  wanted = {std::max(wanted.x, wanted.y * 1.1), std::max(wanted.y, wanted.x * 0.6)};
  std::tie(south_west_.column, columns_) = widen(cells.low.x, cells.high.x, wanted.x, reached.columns());
  std::tie(south_west_.row, rows_) = widen(cells.low.y, cells.high.y, wanted.y, reached.rows());
  // A strip of terrain gets blank space beside it, for the scale bar and the north arrow.
  south_west_ =
      south_west_ + Cell{-std::max(0, rows_ * 2 / 3 - columns_) / 2, -std::max(0, columns_ / 4 - rows_) / 2};
  columns_ = std::max(columns_, rows_ * 2 / 3);
  rows_ = std::max(rows_, columns_ / 4);
  stride_ = (std::max(columns_, rows_) + picture_side - 1) / picture_side;
  columns_ += (stride_ - columns_ % stride_) % stride_;
  rows_ += (stride_ - rows_ % stride_) % stride_;

  float low = nodata;
  float high = nodata;
  for (int row = 0; row < rows_; row += stride_) {
    for (int column = 0; column < columns_; column += stride_) {
      const Cell cell = south_west_ + Cell{column, row};
      if (!terrain.has(cell)) continue;
      low = std::fmin(low, terrain.elevation()[cell]);
      high = std::fmax(high, terrain.elevation()[cell]);
    }
  }
  if (high > low) contour_interval_ = round_ticks(0, high - low, 16)[1];
}

Vec2 MapView::to_svg(Vec2 local) const {
  const double cell = terrain_.frame().cell();
  return Vec2{local.x - south_west_.column * cell, (south_west_.row + rows_) * cell - local.y} /
         metres_per_unit();
}

std::string MapView::path_data(const Polyline& line) const {
  std::string data;
  Vec2 last;
  for (const Vec3& point : line) {
    const Vec2 place = to_svg(point.plan());
    if (!data.empty() && &point != &line.back() && length(place - last) < 4) continue;
    data += fmt::format("{}{:.1f} {:.1f}", data.empty() ? "M" : " ", place.x, place.y);
    last = place;
  }
  return line.size() == 1 ? data + "h0" : data;
}

std::string MapView::image(const char* type, std::string_view bytes, const char* attributes) const {
  return fmt::format(
      R"(<image {} width="1000" height="{:.2f}" preserveAspectRatio="none" href="data:image/{};base64,{}"/>)",
      attributes, height(), type, encode_base64(bytes));
}

std::string MapView::marks(const Overlay& overlay) const {
  const Colour colour = colour_of(overlay.role);
  std::string svg;
  if (!overlay.cells.empty()) {
    // Hatching, at a resolution of its own.
    const double pixels = static_cast<double>(picture_side) / std::max(columns_, rows_);
    const auto pixel = [&](int cells) { return static_cast<int>(cells * pixels); };
    Grid<std::uint8_t> inside(std::max(1, pixel(columns_)), std::max(1, pixel(rows_)));
    for (const Cell cell : overlay.cells) {
      const Cell at{cell.column - south_west_.column, cell.row - south_west_.row};
      for (int row = pixel(at.row); row == pixel(at.row) || row < pixel(at.row + 1); ++row) {
        for (int column = pixel(at.column); column == pixel(at.column) || column < pixel(at.column + 1);
             ++column) {
          if (inside.contains({column, row})) inside(column, row) = 1;
        }
      }
    }
    Grid<std::uint8_t> ink = inside;
    inside.for_each_cell([&](Cell at) {
      const auto within = [&](Cell step) {
        return !inside.contains(at + step + step) || inside[at + step + step] != 0;
      };
      if ((at.column + at.row) % 14 != 0 && std::ranges::all_of(side_neighbours, within)) ink[at] = 0;
    });
    svg = image("png", encode_indexed_png(ink, std::array{colour}), "");
  }
  std::string data;
  for (const Polyline& line : overlay.lines) data += path_data(line);
  if (data.empty()) return svg;
  double width = overlay.role == Overlay::Role::barrier ? 5 : 2.5;
  if (overlay.lines[0].size() == 1 && overlay.lines.size() < 50) width = 13;
  return svg +
         fmt::format(
             R"(<g fill="none" stroke-linecap="round" stroke-linejoin="round"><path d="{0}" stroke="#fff" stroke-width="{1}"/>)"
             R"(<path d="{0}" stroke="{2}" stroke-width="{3}"/></g>)",
             data, width * 1.5, colour.hex(), width);
}

std::string MapView::furniture() const {
  const double bar = round_ticks(0, 1000 * metres_per_unit(), 6)[1];
  const double units = bar / metres_per_unit();
  std::string svg = fmt::format(
      R"svg(<g class="scale-bar" transform="translate({0:.1f} {1:.1f})"><rect x="-12" y="-34" width="{2:.1f}" height="52" rx="4" fill="#fff" opacity=".85"/>)svg"
      R"(<rect width="{3:.1f}" height="8" fill="#fff" stroke="#222" stroke-width="1.5"/><rect width="{4:.1f}" height="8" fill="#222"/>)"
      R"(<text x="{4:.1f}" y="-9" font-size="23" text-anchor="middle">{5} m</text></g>)"
      R"svg(<g class="north-arrow" transform="translate(956 52)"><circle r="34" fill="#fff" opacity=".85"/>)svg"
      R"(<path d="M0-27 11 3 0-4-11 3z" fill="#222"/><text y="25" font-size="22" text-anchor="middle">N</text></g>)",
      976 - units, height() - 56, units + 24, units, units / 2, readable(bar));

  const MapFrame& map = terrain_.frame();
  const Vec2 low = map.to_map(Vec2{1.0 * south_west_.column, 1.0 * south_west_.row} * map.cell());
  const Vec2 high = low + Vec2{columns_ * map.step.x, rows_ * map.step.y};
  svg +=
      R"(<g font-size="17" fill="#222" stroke="#fff" stroke-width="3" paint-order="stroke" text-anchor="middle">)";
  for (const double x : round_ticks(low.x, high.x, 4)) {
    const double at = to_svg(map.to_local({x, low.y})).x;
    if (at > 50 && at < 950)
      svg += fmt::format(
          R"(<path d="M{0:.1f} {1:.1f}v-8" stroke="#222" stroke-width="1.5"/><text x="{0:.1f}" y="{2:.1f}">{3:.10g}</text>)",
          at, height(), height() - 13, x);
  }
  for (const double y : round_ticks(low.y, high.y, std::max(1, static_cast<int>(height() / 250)))) {
    const double at = to_svg(map.to_local({low.x, y})).y;
    if (at > 50 && at < height() - 50)
      svg += fmt::format(
          R"svg(<path d="M0 {0:.1f}h8" stroke="#222" stroke-width="1.5"/><text transform="translate(25 {0:.1f}) rotate(-90)">{1:.10g}</text>)svg",
          at, y);
  }
  return svg + "</g>";
}

std::string MapView::shared(const Results& results) const {
  Grid<std::uint8_t> levels = hillshade(terrain_, window(), picture_side, contour_interval_);
  std::string over;
  for (const Overlay& overlay : results.overlays) over += marks(overlay);
  return R"(<svg width="0" height="0" aria-hidden="true" style="position:absolute"><defs>)" +
         image("jpeg", encode_grey_jpeg(levels), R"(id="hillshade")") + R"(<g id="marks">)" + over +
         furniture() + "</g></defs></svg>\n";
}

std::string MapView::frame(const std::string& label, const std::string& content) const {
  return fmt::format(
      R"(<svg class="map" role="img" aria-label="{}" viewBox="0 0 1000 {:.2f}"><use href="#hillshade"/>{}<use href="#marks"/></svg>)",
      escape_markup(label), height(), content);
}

Bounds MapView::window() const {
  const double cell = terrain_.frame().cell();
  const Vec2 low = Vec2{1.0 * south_west_.column, 1.0 * south_west_.row} * cell;
  return {low, low + Vec2{columns_ * cell, rows_ * cell}};
}

std::string MapView::relief(const LayerInfo& info, const Grid<float>& heights, double contours) const {
  Grid<std::uint8_t> levels =
      hillshade(Terrain(terrain_.frame(), heights), window(), picture_side, contours, true);
  const std::string note = contours > 0 ? fmt::format(", with contours every {} m", readable(contours)) : "";
  return "<figure>" +
         caption(info.title, "", "Shaded relief, lit from the north-west" + note, info.name + ".tif") +
         frame(info.title, image("jpeg", encode_grey_jpeg(levels), "")) + "</figure>\n";
}

std::string MapView::figure(const LayerInfo& info, const Grid<float>& values) const {
  if (info.relief) return relief(info, values, *info.relief);
  if (info.unit != "s") return coloured(info, values);
  LayerInfo longer = info;
  Grid<float> scaled = values;
  to_longer_times(longer, scaled);
  return coloured(longer, scaled);
}

std::string MapView::coloured(const LayerInfo& info, const Grid<float>& values) const {
  // A pixel shows the highest of its cells, so that no hazard is lost to the scale.
  const Colouring colouring(info, values.values());
  Grid<float> highest(columns_ / stride_, rows_ / stride_, nodata);
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      const Cell cell = south_west_ + Cell{column, row};
      if (!values.contains(cell) || !colouring.shows(values[cell])) continue;
      float& pixel = highest(column / stride_, row / stride_);
      if (!(pixel > values[cell])) pixel = values[cell];
    }
  }
  constexpr int shades = 120;
  std::vector<Colour> colours;
  for (int shade = 0; shade <= shades; ++shade)
    colours.push_back(colouring.colour(static_cast<double>(shade) / shades));
  Grid<std::uint8_t> pixels(highest.columns(), highest.rows());
  highest.for_each_cell([&](Cell cell) {
    if (!std::isnan(highest[cell]))
      pixels[cell] = static_cast<std::uint8_t>(1 + std::lround(shades * colouring.position(highest[cell])));
  });
  return "<figure>" + caption(info.title, info.unit, info.description, info.name + ".tif") +
         frame(info.title, image("png", encode_indexed_png(pixels, colours), R"(class="layer")")) +
         legend(info, colouring) + "</figure>\n";
}

std::string MapView::figure(const Paths& paths) const {
  constexpr std::size_t most = 200;
  std::string lines;
  std::string ends;
  const std::size_t every = (paths.lines.size() + most - 1) / most;
  for (std::size_t i = 0; i < paths.lines.size(); i += every) {
    lines += fmt::format(R"(<path d="{}"/>)", path_data(paths.lines[i]));
    ends += path_data({paths.lines[i].back()});
  }
  return "<figure>" + caption("Paths", "", "A sample of the paths, with a dot where each ends", paths.file) +
         frame("Paths", fmt::format(R"(<g class="paths">{}</g><path class="ends" d="{}"/>)", lines, ends)) +
         "</figure>\n";
}

std::string MapView::key(const std::vector<Overlay>& overlays) const {
  std::string html;
  for (const Overlay& overlay : overlays) {
    html += fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour_of(overlay.role).hex(),
                        escape_markup(overlay.label));
  }
  return fmt::format(
      R"(<p class="swatches">{}<span>Contours every {} m</span><span>North is the grid's</span></p>)", html,
      readable(contour_interval_));
}

}  // namespace colluvia
