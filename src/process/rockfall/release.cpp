#include "process/rockfall/release.hpp"

#include "core/strings.hpp"

namespace colluvia::rockfall {
namespace {

bool has_elevation(const Outlet& outlet) {
  return outlet.kind == Outlet::Kind::point && !std::isnan(outlet.from.z);
}

/// Fills in the default, and returns the number of blocks.
double count_blocks(SourceSettings& source, double weight, const std::string& key) {
  if (source.count && source.per_cell) refuse_key(key + ".per_cell", "give count or per_cell, not both");
  if (!source.count && !source.per_cell) {
    if (source.at.given()) {
      source.count = 1000;
    } else {
      source.per_cell = 20;
    }
  }
  if (source.count) return static_cast<double>(*source.count);
  return std::max(1.0, std::round(source.per_cell.value_or(0) * weight));
}

}  // namespace

Release::Release(const Setting& setting, Settings& settings, Warnings& warnings)
    : terrain_(*setting.terrain), sources_(settings.sources), seed_(setting.seed) {
  for (std::uint32_t index = 0; index < sources_.size(); ++index) add_source(settings, index, warnings);
  const bool bounce = settings.model.contact == Contact::bounce;
  if (bounce && typical_.parts > 1)
    warnings.add("block.parts: blocks break only with model.contact = \"piston\".");
  if (bounce && typical_.radius > 1.5 * terrain_.frame().cell()) {
    warnings.add(
        "Blocks of {} m are much wider than the cells of {} m, and can lodge in hollows that they would "
        "bridge. "
        "Set terrain.cell to about their size.",
        readable(2 * typical_.radius), readable(terrain_.frame().cell()));
  }
}

void Release::add_source(Settings& settings, std::uint32_t index, Warnings& warnings) {
  SourceSettings& source = settings.sources[index];
  const std::string key = fmt::format("source.{}", index);
  const std::size_t first = outlets_.size();
  find_outlets(terrain_, source, index, outlets_, warnings);
  makers_.emplace_back(settings.block, source.block, key, warnings);
  const std::span own = std::span(outlets_).subspan(first);

  // Points from a GIS often carry a Z that means nothing; `drop` says that it is not to be used.
  if (source.drop.given() && std::ranges::any_of(own, has_elevation)) {
    warnings.add("{}: drop is given, so the points' own elevations are not used.", key);
    for (Outlet& outlet : own) outlet.from.z = nodata;
  }
  if (!source.drop.given() && std::ranges::none_of(own, has_elevation)) source.drop = Field(0.0);

  double weight = 0;
  for (const Outlet& outlet : own) {
    check_outlet(outlet, key);
    weight += outlet.weight;
  }
  const double count = count_blocks(source, weight, key);
  if (static_cast<double>(size_) + count > most_blocks) {
    refuse_key(key, "the run would have {} blocks; the limit is {}",
               readable(static_cast<double>(size_) + count), readable(most_blocks));
  }
  if (!source.at.given() && count < 5 * static_cast<double>(own.size())) {
    warnings.add(
        "{}: {} blocks from {} cells are too few for reach_probability, which needs 20 or more per cell.",
        key, readable(count), readable(static_cast<double>(own.size())));
  }

  // Systematic sampling: each outlet's number of blocks is within one of its due.
  double before = 0;
  for (Outlet& outlet : own) {
    outlet.first_block = size_ + static_cast<std::uint64_t>(std::round(count * before / weight));
    before += outlet.weight;
  }
  size_ += static_cast<std::uint64_t>(count);

  const double cell = terrain_.frame().cell();
  std::string place = fmt::format("{} m² of slope surface in {} cells", readable(weight * cell * cell),
                                  readable(static_cast<double>(own.size())));
  if (source.line.given()) place = fmt::format("{} m of line", readable(weight * cell));
  if (source.at.given()) place = own.size() == 1 ? "a point" : fmt::format("{} points", own.size());
  description_.push_back(
      fmt::format("Source {}: {} blocks of about {} kg from {}",
                  source.name.empty() ? std::to_string(index) : source.name, readable(count),
                  readable(makers_.back().make(own[0].cell, own[0].feature, nullptr).mass), place));
}

void Release::check_outlet(const Outlet& outlet, const std::string& key) {
  const SourceSettings& source = sources_[outlet.source];
  const auto where = [&] { return terrain_.frame().describe({middle_of(outlet), middle_of(outlet)}); };
  Block block;
  double drop = 0;
  try {
    block = makers_.back().make(outlet.cell, outlet.feature, nullptr);
    if (source.drop.given()) drop = source.drop.typical(outlet.cell, outlet.feature);
  } catch (const InputError& error) {
    refuse_key(key, "the source at {} {}", where(), error.what());
  }
  if (!(block.mass > 0) || std::isnan(drop + block.bond_strength)) {
    refuse_key(
        key,
        "a map of the block's size, density, strength or drop has no value at {}, which is in this source",
        where());
  }
  if (block.mass > typical_.mass) typical_ = block;

  if (!has_elevation(outlet)) return;
  const double ground = terrain_.height(outlet.from.plan());
  if (outlet.from.z < ground - 0.01 || outlet.from.z > ground + 5000) {
    refuse_key(
        key + ".at",
        "the elevation {:g} m is {} the ground, which is at {:.2f} m at {}; for a height over the ground, "
        "give two coordinates and `drop`",
        outlet.from.z, outlet.from.z < ground ? "under" : "more than 5 km above", ground, where());
  }
}

Block Release::block(std::uint64_t id) const {
  const auto outlet = std::ranges::upper_bound(outlets_, id, {}, &Outlet::first_block) - 1;
  const SourceSettings& source = sources_[outlet->source];
  Random sizes(seed_, Purpose::block, id);
  Block block = makers_[outlet->source].make(outlet->cell, outlet->feature, &sizes);
  block.id = id;
  block.source = outlet->source;
  block.outlet = static_cast<std::uint32_t>(outlet - outlets_.begin());

  Random places(seed_, Purpose::placement, id);
  block.position = draw_position(terrain_, *outlet, source.radius, places);
  block.origin = outlet->kind == Outlet::Kind::point ? outlet->from.plan() : block.position;
  if (has_elevation(*outlet)) {
    block.clearance = std::max(0.0, outlet->from.z - terrain_.height(block.position) - block.radius);
  } else if (source.drop.given()) {
    block.clearance = source.drop.draw(outlet->cell, outlet->feature, places);
  }
  block.spin = {source.spin[0], source.spin[1], source.spin[2]};
  block.flat = source.orientation == Orientation::flat;
  block.velocity = {source.velocity[0], source.velocity[1], source.velocity[2]};
  return block;
}

std::uint32_t Release::blocks_of(std::uint32_t outlet) const {
  const std::uint64_t end = outlet + 1 < outlets_.size() ? outlets_[outlet + 1].first_block : size_;
  return static_cast<std::uint32_t>(end - outlets_[outlet].first_block);
}

std::pair<std::uint64_t, std::uint64_t> Release::outlet_around(std::uint64_t id) const {
  const auto next = std::ranges::upper_bound(outlets_, id, {}, &Outlet::first_block);
  return {(next - 1)->first_block, next == outlets_.end() ? size_ : next->first_block};
}

Vec2 Release::middle_of(const Outlet& outlet) const {
  return outlet.kind == Outlet::Kind::point ? outlet.from.plan() : terrain_.frame().centre_of(outlet.cell);
}

Vec2 Release::centre() const {
  Vec2 sum;
  for (std::uint32_t i = 0; i < outlets_.size(); ++i) sum = sum + middle_of(outlets_[i]) * blocks_of(i);
  return sum / static_cast<double>(size_);
}

std::vector<Overlay> Release::overlays() const {
  Overlay overlay{Overlay::Role::source, "Source"};
  for (const Outlet& outlet : outlets_) {
    if (outlet.kind == Outlet::Kind::point) {
      overlay.lines.push_back({outlet.from});
    } else {
      overlay.cells.push_back(outlet.cell);
    }
  }
  return {overlay};
}

}  // namespace colluvia::rockfall
