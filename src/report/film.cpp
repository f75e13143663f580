#include "report/film.hpp"

#include <fmt/core.h>

#include "core/strings.hpp"
#include "io/raster_writer.hpp"
#include "io/text.hpp"

namespace colluvia {

std::string film_figures(const Film& film) {
  if (film.pictures.empty()) return "";
  std::vector<Colour> colours;
  colours.reserve(film.colours.size());
  for (const std::uint32_t colour : film.colours)
    colours.push_back({static_cast<std::uint8_t>(colour >> 16U), static_cast<std::uint8_t>(colour >> 8U),
                       static_cast<std::uint8_t>(colour)});
  const int width = film.pictures[0].columns();
  const int height = film.pictures[0].rows();
  const std::size_t count = film.pictures.size();
  // The pictures lie side by side, and the strip moves past the frame.
  std::string strip;
  for (std::size_t k = 0; k < count; ++k) {
    Grid<std::uint8_t> picture = film.pictures[k];
    strip += fmt::format(
        R"svg(<g transform="translate({} 0)"><image id="shot{}" width="{}" height="{}" href="data:image/png;base64,{}"/><text x="{}" y="20" text-anchor="end">{}</text></g>)svg",
        k * static_cast<std::size_t>(width), k, width, height,
        encode_base64(encode_indexed_png(picture, colours)), width - 8, readable_time(film.times[k]));
  }
  const auto framed = [&](const std::string& label, const std::string& content) {
    return fmt::format(
        R"(<svg class="map film" role="img" aria-label="{}" viewBox="0 0 {} {}" style="max-width:{}px">{}</svg>)",
        escape_markup(label), width, height, width * 4 / 3, content);
  };
  std::string stills;
  for (std::size_t k = 0; k < 6; ++k) {
    const std::size_t shot = (count - 1) * k * (k + 3) / 40;
    const std::string time = readable_time(film.times[shot]);
    stills += fmt::format("<figure><figcaption><p>{}</p></figcaption>{}</figure>", time,
                          framed(time, fmt::format(R"(<use href="#shot{}"/>)", shot)));
  }
  return fmt::format(
      R"(<div class="grid"><figure><figcaption><h3>{}</h3><p>{}.</p></figcaption>{}</figure></div><div class="grid three">{}</div>)",
      escape_markup(film.title), escape_markup(film.caption),
      framed(film.title,
             fmt::format(
                 R"svg(<g class="strip" style="--way:-{}px;animation-timing-function:steps({})">{}</g>)svg",
                 count * static_cast<std::size_t>(width), count, strip)),
      stills);
}

}  // namespace colluvia
