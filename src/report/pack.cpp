#include "report/pack.hpp"

#include "core/strings.hpp"
#include "model/palette.hpp"
#include "report/map_view.hpp"
#include "report/packet.hpp"

namespace colluvia {
namespace {

/// Heights are rounded to this share of their spacing. In a low sun, coarser ones would show as terraces.
constexpr double height_step = 0.004;

Json pair_of(Vec2 point) { return {point.x, point.y}; }
Json box_of(const Bounds& box) { return {box.low.x, box.low.y, box.high.x, box.high.y}; }

Json legend_of(const LayerInfo& info, std::span<const float> values) {
  const Colouring colouring(info, values);
  Json legend{{"title", info.title},       {"unit", shown_unit(info.unit)},
              {"low", colouring.value(0)}, {"high", colouring.value(1)},
              {"classes", info.classes},   {"logarithmic", info.scale == Scale::logarithmic},
              {"ticks", colouring.ticks()}};
  for (int step = 0; step <= 32; ++step) legend["colours"].push_back(colouring.colour(step / 32.0).hex());
  return legend;
}

/// One after the other, with a NaN between them.
Json add_lines(Packet& packet, std::span<const Polyline> lines, double step) {
  Polyline all;
  for (const Polyline& line : lines) {
    all.insert(all.end(), line.begin(), line.end());
    all.push_back({nodata, nodata, nodata});
  }
  return packet.add(all, step);
}

Json add_cover(Packet& packet, const Cover& cover, double faintest, double tint_step) {
  const int columns = cover.thickness.columns();
  Json entry{{"corner", pair_of(cover.corner)},
             {"spacing", cover.spacing},
             {"columns", columns},
             {"rows", cover.thickness.rows()},
             {"thickness", packet.add(cover.thickness.values(),
                                      std::min(height_step * cover.spacing, faintest / 4), columns)}};
  if (!cover.tint.empty()) entry["tint"] = packet.add(cover.tint.values(), tint_step);
  return entry;
}

// In rows, so that each is near the one before.
Json add_dots(Packet& packet, const std::vector<Dot>& dots, bool upright, double tint_step) {
  double mean = 0;
  for (const Dot& dot : dots) mean += dot.size / static_cast<double>(dots.size());
  const auto step = static_cast<float>(mean / 4);
  const auto rank = [&](float place) { return static_cast<std::int64_t>(std::floor(place / step + 0.5F)); };
  std::vector<std::pair<std::int64_t, std::uint32_t>> order;
  order.reserve(dots.size());
  for (const Dot& dot : dots)
    order.emplace_back(rank(upright ? dot.z : dot.y) * (1LL << 30) + rank(dot.x), order.size());
  std::ranges::sort(order);
  const auto add = [&](auto member, double precision) {
    return packet.add_each(order, [&](const auto& entry) { return dots[entry.second].*member; }, precision);
  };
  return {{"x", add(&Dot::x, step)},
          {"y", add(&Dot::y, step)},
          {"z", add(&Dot::z, step)},
          {"size", add(&Dot::size, mean / 10)},
          {"tint", add(&Dot::tint, 3 * tint_step)},
          {"group", add(&Dot::group, 1)}};
}

Json add_track(Packet& packet, const Track& track, double fineness, double tint_step) {
  double radius = 0;
  for (const Vec3 vertex : track.shape.vertices) radius = std::max(radius, length(vertex));
  Polyline positions;
  for (const Pose& pose : track.poses) positions.push_back(pose.position);
  Json entry{{"id", track.id},
             {"stays", track.stays},
             {"radius", radius},
             {"shape", packet.add(track.shape, radius / 500)},
             {"time", packet.add_each(track.poses, &Pose::time, 0.1 * square(fineness))},
             {"position", packet.add(positions, radius * fineness)},
             {"tint", packet.add_each(track.poses, &Pose::tint, tint_step)}};
  for (std::size_t k = 0; k < 4; ++k)
    entry["turn"].push_back(
        packet.add_each(track.poses, [&](const Pose& pose) { return pose.turn.at(k); }, fineness / 2));
  return entry;
}

Json add_close_up(Packet& packet, const CloseUp& close_up) {
  std::vector<float> dents;
  for (const std::vector<float>& moment : close_up.dents)
    dents.insert(dents.end(), moment.begin(), moment.end());
  return {{"caption", close_up.caption},
          {"spacing", close_up.spacing},
          {"tips", packet.add(close_up.tips, close_up.spacing / 100)},
          {"axes", packet.add(close_up.axes, 1e-3)},
          {"block", add_track(packet, close_up.block, 0.002, 1)},
          {"dents", packet.add(dents, close_up.spacing / 500, static_cast<int>(close_up.tips.size()))},
          {"legend", legend_of({"", "Dent", "m", "", Palette::magma}, dents)}};
}

void add_landscape(Packet& packet, Json& header, const Stage& stage, const Viewport& viewport) {
  const MapFrame& frame = viewport.terrain().frame();
  const Grid<float> heights = viewport.heights(stage.ground ? *stage.ground : viewport.terrain());
  const double step = height_step * viewport.spacing();
  header["ground"] = {{"corner", pair_of(viewport.corner())},
                      {"spacing", viewport.spacing()},
                      {"columns", heights.columns()},
                      {"rows", heights.rows()},
                      {"heights", packet.add(heights.values(), step, heights.columns())},
                      {"cell", frame.cell()},
                      {"origin", pair_of(frame.south_west())},
                      {"per_metre", pair_of(frame.step / frame.cell())}};
  for (const auto& [key, meshes] : {std::pair{"solids", &stage.solids}, {"screens", &stage.screens}}) {
    header[key] = Json::array();
    for (const Mesh& mesh : *meshes) header[key].push_back(packet.add(mesh, step));
  }
  Polyline feet;
  for (const Stage::Tree& tree : stage.trees) feet.push_back(tree.foot);
  header["trees"] = {{"feet", packet.add(feet, 0.1)},
                     {"heights", packet.add_each(stage.trees, &Stage::Tree::height, 0.5)}};
}

}  // namespace

std::string pack_stage(const Stage& stage, const Viewport& viewport, const Results& results,
                       const Grid<float>& reached) {
  Packet packet;
  Json header{
      {"form", std::array{"cover", "bulk", "section", "tracks"}.at(static_cast<std::size_t>(stage.form))},
      {"gesture", std::array{"none", "click", "drag"}.at(static_cast<std::size_t>(stage.gesture))},
      {"hint", stage.hint},
      {"glows", stage.glows},
      {"low_sun", stage.low_sun},
      {"faintest", stage.faintest},
      {"dots", stage.dots},
      {"layers", Json::array()},
      {"marks", Json::array()}};
  for (const std::uint32_t colour : stage.colours) header["colours"].push_back(Colour::of(colour).hex());
  if (stage.form == Stage::Form::section) {
    header["box"] = box_of(stage.section);
    header["bed"] = packet.add(stage.bed, 1e-4 * (stage.section.high.y - stage.section.low.y));
    return packet.bytes(header);
  }
  add_landscape(packet, header, stage, viewport);
  header["reached"] =
      packet.add_each(reached.values(), [](float value) { return std::isnan(value) ? 0 : 1; }, 1);
  for (const Layer& layer : results.layers) header["layers"].push_back(layer.info.title);
  for (const Overlay& overlay : results.overlays) {
    Json& mark = header["marks"].emplace_back(
        Json{{"label", overlay.label},
             {"colour", colour_of(overlay.role).hex()},
             {"lines", add_lines(packet, overlay.lines, viewport.spacing() / 20)}});
    if (!overlay.cells.empty()) mark["mask"] = packet.add(viewport.mask(overlay.cells).values(), 1);
  }
  return packet.bytes(header);
}

std::string pack_layer(LayerInfo info, const Grid<float>& values, const Viewport& viewport) {
  Grid<float> shown = viewport.greatest(values);
  to_longer_times(info, shown);
  Packet packet;
  Json header{{"legend", legend_of(info, shown.values())}, {"description", info.description}};
  // A round step, so that the values under the cursor show no digit that is not there.
  const double span = header["legend"]["high"].get<double>() - header["legend"]["low"].get<double>();
  const double step = info.scale == Scale::classes ? 1 : std::pow(10, std::floor(std::log10(span / 300)));
  header["step"] = step;
  header["values"] = info.scale == Scale::logarithmic ? packet.add_relative(shown.values(), 0.002)
                                                      : packet.add(shown.values(), step);
  return packet.bytes(header);
}

std::string pack_scene(const Scene& scene, const Stage& stage, double top) {
  const Range range = stage.tint_range.value_or(Range{0, top > 0 ? top : 1});
  const double tint_step = (range.high - range.low) / 120;
  Packet packet;
  Json header{{"time", scene.time}, {"tracks", Json::array()}};
  if (!stage.tint.title.empty())
    header["legend"] =
        legend_of(stage.tint, std::array{static_cast<float>(range.low), static_cast<float>(range.high)});
  if (!scene.cover.thickness.empty())
    header["cover"] = add_cover(packet, scene.cover, stage.faintest, tint_step);
  if (!scene.dots.empty())
    header["dots"] = add_dots(packet, scene.dots, stage.form == Stage::Form::section, tint_step);
  if (!scene.bodies.empty())
    header["bodies"] = add_lines(packet, scene.bodies, 1e-4 * (stage.section.high.y - stage.section.low.y));
  if (scene.wind) header["wind"] = pair_of(*scene.wind);
  for (const Track& track : scene.tracks)
    header["tracks"].push_back(add_track(packet, track, 0.04, tint_step));
  if (scene.close_up) header["close_up"] = add_close_up(packet, *scene.close_up);
  return packet.bytes(header);
}

double top_tint(const Scene& scene, const Stage& stage) {
  if (stage.tint_range) return stage.tint_range->high;
  std::vector<float> tints{0};
  for (std::size_t k = 0; k < scene.dots.size(); k += 1 + scene.dots.size() / 2000)
    tints.push_back(scene.dots[k].tint);
  for (const Track& track : scene.tracks) {
    for (const Pose& pose : track.poses) tints.push_back(static_cast<float>(pose.tint));
  }
  const auto high = tints.begin() + static_cast<std::ptrdiff_t>(tints.size() * 98 / 100);
  std::ranges::nth_element(tints, high);
  return *high;
}

}  // namespace colluvia
