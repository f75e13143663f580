#include "process/shared/source.hpp"

#include <numeric>

#include "core/strings.hpp"
#include "terrain/coverage.hpp"

namespace colluvia {
namespace {

/// With the circle's own area.
Polygon disc(Vec2 centre, double radius) {
  constexpr int sides = 96;
  constexpr double angle = 2 * pi / sides;
  radius *= std::sqrt(angle / std::sin(angle));
  Polyline ring;
  for (int k = 0; k < sides; ++k)
    ring.push_back(
        {centre.x + radius * std::cos(k * angle), centre.y + radius * std::sin(k * angle), nodata});
  return {{ring}};
}

/// Joins the spots within each square of that side.
std::vector<Source::Spot> coarsened(const std::vector<Source::Spot>& spots, double side) {
  std::map<std::pair<double, double>, Source::Spot> squares;
  for (const Source::Spot& spot : spots) {
    Source::Spot& sum = squares[{std::floor(spot.point.y / side), std::floor(spot.point.x / side)}];
    sum.volume += spot.volume;
    sum.side = side;
    sum.point = sum.point + (spot.point - sum.point) * (spot.volume / sum.volume);
  }
  std::vector<Source::Spot> joined;
  joined.reserve(squares.size());
  for (const auto& entry : squares) joined.push_back(entry.second);
  return joined;
}

}  // namespace

void BulkSourceSettings::declare(Parameters& p) {
  p.add("name", name, "A label for the report");
  p.add("at", at, "Points, which share the volume or the rate equally").accepts(as_points);
  p.add("radius", radius, "Of a disc around each point; 0 suits the volume or the resolution")
      .in(Unit::length)
      .within(0, 1e5);
  p.add("line", line, "Lines, which share the rate by their length").accepts(as_lines);
  p.add("area", area,
        "Polygons, or a raster: its cells above 0, whose values are the thickness if none is given")
      .accepts(as_area | as_thickness);
  p.add("box", box, "A rectangle").accepts(as_box);
  declare_offset(p);
  p.add("thickness", thickness, "Of a sudden release. A raster needs no other place")
      .in(Unit::length)
      .within(0, 2000)
      .accepts(per_feature | as_thickness);
  p.choose("measured", measured, {"vertical", "normal"}, "The direction of that thickness")
      .otherwise("as the results are");
  p.add("volume", volume, "Of a sudden release; with a rate, where it stops")
      .in(Unit::volume)
      .within(1e-12, 1e13);
  p.add("rate", rate, "Volume per time. Each row of a table holds until the next")
      .in(Unit::discharge)
      .within(0, 1e8);
  p.add("start", start, "When it is released, or when its rate's times begin").in(Unit::time).within(0, 1e10);
}

Source::Source(const Setting& setting, BulkSourceSettings& settings, std::size_t index, Measured usual,
               Warnings& warnings)
    : terrain_(setting.terrain.get()), settings_(&settings), index_(index) {
  const std::string key = fmt::format("source.{}", index);
  Random random(setting.seed, Purpose::source, index);
  shift_ = {random.uniform(), random.uniform()};
  if (!settings.measured) settings.measured = usual;
  check(key);
  for_key(key + ".thickness", [&] { measure(key, warnings); });

  const double open = setting.duration.value_or(HUGE_VAL) - settings.start;
  if (open <= 0)
    refuse_key(key + ".start", "is not before the end of the run, at {:g} s", open + settings.start);
  if (sudden()) return;
  volume_ = std::min(settings.rate.integral(open), settings.volume.value_or(HUGE_VAL));
  if (std::isinf(volume_))
    refuse_key(key + ".rate",
               "never ends; give the run a duration, the source a volume, or its table a last row of 0");
  if (volume_ == 0) refuse_key(key + ".rate", "releases nothing within the run");
}

void Source::check(const std::string& key) {
  BulkSourceSettings& source = *settings_;
  const auto [place, place_key] = source.place(key);
  place_ = place;
  if (place == nullptr && source.thickness.raster() == nullptr)
    refuse_key(key, "a source needs a place: give at, line, area or box, or a raster as its thickness");
  for (const Feature& feature : source.at.features) {
    for (const Vec3& point : feature.points) require_on_terrain(*terrain_, point.plan(), place_key);
  }
  if (source.thickness.given() && (source.volume || !sudden()))
    refuse_key(key + ".thickness", "give a thickness, or a volume or a rate, but not both");
  if (!sudden()) return;
  if (source.line.given())
    refuse_key(place_key, "a line needs a rate; a sudden release needs at, area or box");
  if (!source.volume && !source.thickness.given()) {
    if (!source.area.mask) refuse_key(key, "a source needs a thickness, a volume or a rate");
    source.thickness = Field(source.area.mask);
  }
  if (source.at.given() && source.radius == 0) {
    if (!source.volume) refuse_key(key + ".radius", "a thickness at a point needs a radius");
    source.radius = std::cbrt(4 * *source.volume / pi);  // a disc a quarter as high
  }
}

void Source::measure(const std::string& key, Warnings& warnings) {
  const double cell = terrain_->frame().cell();
  double weight = 0;
  const Add add = [&](const Spot& spot) {
    weight += spot.volume;
    centre_ = centre_ + (spot.point - centre_) * (spot.volume / weight);
  };
  const std::string place_key = settings_->place(key).second;
  if (settings_->line.given()) {
    cover_lines(cell, add);
    length_ = weight;
    check_share_on_terrain(*terrain_, place_->bounds, weight > 0 ? 1 : 0, place_key, warnings);
    return;
  }
  const double on_terrain = cover(1, settings_->radius > 0 ? 0 : cell / 100, add);
  double whole = 0;
  double points = 0;
  Vec2 middle;
  for (const Feature& feature :
       place_ != nullptr ? std::span(place_->features) : std::span<const Feature>()) {
    for (const Vec3& point : feature.points) middle = middle + (point.plan() - middle) / ++points;
    for (const Polygon& polygon : feature.polygons) {
      for (const Polyline& ring : polygon.rings)
        whole += (&ring == polygon.rings.data() ? 1 : -1) * std::abs(signed_area(ring));
    }
  }
  if (whole > 0) check_share_on_terrain(*terrain_, place_->bounds, on_terrain / whole, place_key, warnings);
  if (weight == 0)
    refuse_key(settings_->thickness.given() ? key + ".thickness" : place_key,
               "is nowhere above 0 on the terrain, so it releases nothing");
  if (points > 0) centre_ = middle;
  area_ = points > 0 && settings_->radius == 0 ? 0 : on_terrain;
  volume_ = settings_->volume.value_or(weight);
}

/// Vertically; 1 where the source has a volume or a rate to spread evenly.
double Source::depth(Cell cell, const Feature* feature) const {
  if (!settings_->thickness.given()) return 1;
  const double thickness = settings_->thickness.typical(cell, feature);
  return settings_->measured == Measured::normal ? thickness * terrain_->surface_ratio(cell) : thickness;
}

/// Gives a spot for each square of the source, with `parts` of them to a cell's side. Returns the area on the
/// terrain.
double Source::cover(int parts, double least_radius, const Add& add) const {
  MapFrame fine = terrain_->frame();
  fine.columns *= parts;
  fine.rows *= parts;
  fine.step = fine.step / parts;
  double area = 0;
  const auto add_square = [&](Cell at, double share, const Feature* feature) {
    const Cell cell{at.column / parts, at.row / parts};
    if (!terrain_->has(cell)) return;
    area += share * square(fine.cell());
    const double volume = share * square(fine.cell()) * depth(cell, feature);
    if (volume > 0) add({fine.centre_of(at), volume, {}, fine.cell()});
  };
  if (place_ == nullptr || place_->mask) {
    const Grid<float>& mask = place_ != nullptr ? *place_->mask : *settings_->thickness.raster();
    mask.for_each_cell([&](Cell cell) {
      for (int k = 0; mask[cell] > 0 && k < parts * parts; ++k)
        add_square({cell.column * parts + k % parts, cell.row * parts + k / parts}, 1, nullptr);
    });
    return area;
  }
  for (const Feature& feature : place_->features) {
    const auto visit = [&](Cell at, double share) { add_square(at, share, &feature); };
    for (const Vec3& point : feature.points)
      for_each_covered_cell(fine, disc(point.plan(), std::max(settings_->radius, least_radius)), visit);
    for (const Polygon& polygon : feature.polygons) for_each_covered_cell(fine, polygon, visit);
  }
  return area;
}

void Source::cover_lines(double pitch, const Add& add) const {
  const auto add_piece = [&](Cell cell, Vec2 from, Vec2 to) {
    const double run = colluvia::length(to - from);
    const auto pieces = static_cast<int>(std::ceil(run / pitch));
    for (int k = 0; k < pieces && terrain_->has(cell); ++k)
      add({from + (to - from) * ((k + 0.5) / pieces), run / pieces, (to - from) / run});
  };
  for (const Feature& feature : place_->features) {
    for (const Polyline& line : feature.lines) {
      for (std::size_t i = 1; i < line.size(); ++i)
        for_each_piece(terrain_->frame(), line[i - 1].plan(), line[i].plan(), add_piece);
    }
  }
}

double Source::start() const { return settings_->start + (sudden() ? 0 : settings_->rate.time_of(0)); }

double Source::end() const { return settings_->start + (sudden() ? 0 : settings_->rate.time_of(volume_)); }

double Source::resumes(double time) const {
  if (exhausted()) return HUGE_VAL;
  if (sudden()) return settings_->start;
  const Series& rates = settings_->rate;
  for (std::size_t row = 0; row < rates.times.size(); ++row) {
    if (rates.values[row] > 0 && settings_->start + rates.times[row] >= time)
      return settings_->start + rates.times[row];
  }
  return time;
}

double Source::due(double time) const {
  if (sudden()) return time >= settings_->start ? volume_ : 0;
  return std::min(volume_, settings_->rate.integral(time - settings_->start));
}

void Source::divide(double spacing, double particle_volume) {
  const MapFrame& frame = terrain_->frame();
  const double pitch =
      sudden() ? std::min(spacing / 2, std::sqrt(particle_volume * area_ / volume_)) : spacing / 3;
  const double parts =
      std::clamp(std::round(frame.cell() / pitch), 1.0, 1e9 / std::max(frame.columns, frame.rows));
  const Add add = [&](const Spot& spot) { spots_.push_back(spot); };
  scatter_ = settings_->line.given() ? spacing : frame.cell() / parts;
  if (settings_->line.given()) {
    cover_lines(pitch, add);
  } else {
    static_cast<void>(cover(static_cast<int>(parts), sudden() ? 0 : spacing, add));
  }
  if (sudden() && pitch > 1.5 * frame.cell())
    spots_ = coarsened(spots_, frame.cell() * std::round(pitch / frame.cell()));

  double weight = 0;
  for (const Spot& spot : spots_) shares_up_to_.push_back(weight += spot.volume);
  for (Spot& spot : spots_) spot.volume *= (sudden() ? volume_ : 1) / weight;
  for (double& share : shares_up_to_) share /= weight;
  count_ = sudden() ? spots_.size() : std::max<std::uint64_t>(1, std::llround(volume_ / particle_volume));
}

void Source::release(double time, const Add& add) {
  release_up_to(static_cast<std::uint64_t>(std::llround(due(time) / volume_ * static_cast<double>(count_))),
                add);
}

double Source::time_due(std::uint64_t particle) const {
  return settings_->start + (sudden() ? 0
                                      : settings_->rate.time_of((static_cast<double>(particle) + 0.5) /
                                                                static_cast<double>(count_) * volume_));
}

Series Source::rates() const {
  Series own;
  const double last = end();
  for (std::size_t row = 0; row < settings_->rate.times.size(); ++row) {
    const double time = settings_->start + std::max(0.0, settings_->rate.times[row]);
    if (time >= last) break;
    own.times.push_back(time);
    own.values.push_back(settings_->rate.values[row]);
  }
  own.times.push_back(last);
  own.values.push_back(0);
  return own;
}

// A rate's particles follow a sequence that fills the source more evenly than random numbers would: the
// fractional parts of multiples of 1/g, 1/g^2 and 1/g^3, where g^4 = g + 1.
void Source::release_up_to(std::uint64_t wanted, const Add& add) {
  for (; done_ < wanted; ++done_) {
    Spot spot = spots_[sudden() ? done_ : 0];
    if (!sudden()) {
      const auto term = [&](double shift, double step) {
        return std::fmod(shift + step * static_cast<double>(done_), 1.0);
      };
      spot = spots_[std::ranges::lower_bound(shares_up_to_, term(shift_.x, 0.8191725133961645)) -
                    shares_up_to_.begin()];
      const Vec2 point =
          spot.point +
          Vec2{term(shift_.y, 0.6710436067037893) - 0.5, term(0.5, 0.5497004779019703) - 0.5} * scatter_;
      if (terrain_->has(point)) spot.point = point;
      spot.volume = volume_ / static_cast<double>(count_);
    }
    released_ += spot.volume;
    add(spot);
  }
}

Overlay Source::overlay() const {
  Overlay overlay{Overlay::Role::source, settings_->name.empty() ? "Source" : settings_->name};
  if (place_ == nullptr || place_->mask) {
    static_cast<void>(cover(
        1, 0, [&](const Spot& spot) { overlay.cells.push_back(terrain_->frame().cell_at(spot.point)); }));
    return overlay;
  }
  for (const Feature& feature : place_->features) {
    for (const Vec3& point : feature.points) overlay.lines.push_back({point});
    overlay.lines.insert(overlay.lines.end(), feature.lines.begin(), feature.lines.end());
    for (const Polygon& polygon : feature.polygons) {
      for (const Polyline& ring : polygon.rings) overlay.lines.emplace_back(ring).push_back(ring.front());
    }
  }
  return overlay;
}

std::string Source::describe() const {
  const std::string name = settings_->name.empty() ? std::to_string(index_) : settings_->name;
  if (sudden()) {
    return fmt::format("Source {}: {} m³ from {} m² in plan{}", name, readable(volume_, 4),
                       readable(area_, 4), start() > 0 ? ", at " + readable_time(start()) : "");
  }
  return fmt::format("Source {}: {} m³ from {} to {}, at up to {} m³/s", name, readable(volume_, 4),
                     readable_time(start()), readable_time(end()),
                     readable(std::ranges::max(settings_->rate.values)));
}

}  // namespace colluvia
