#include "particles/sheet.hpp"

namespace colluvia {

Sheet::Sheet(const Terrain& ground, double spacing, std::size_t carried, std::size_t summed)
    : terrain(ground),
      lattice(ground, spacing),
      swarm(lattice, carried),
      cells_(lattice),
      sums_(lattice.size()),
      marks_(lattice.size() / Lattice::strip),
      thickness(wet_field()),
      own(lattice.size()),
      watched(lattice.size()) {
  while (totals.size() < summed) totals.push_back(&wet_field());
}

void Sheet::add(Vec2 point, double volume, const Swarm::Carried& values) {
  const Place place = lattice.place_of(point);
  swarm.add(place, static_cast<float>(volume), values);
  if (!needs_sort()) cells_.claim_around(place.node);
}

void Sheet::clear() {
  swarm.clear();
  drift_ = HUGE_VAL;
}

Sheet::Border Sheet::keep_on_map(const Move& move) {
  Border border;
  Vec2 point = lattice.point_of(swarm.place(move.row));
  if (lattice.edges() != Edges::open && !lattice.contains(lattice.cell_of(swarm.node[move.row]))) {
    const Vec2 size = terrain.frame().size();
    const bool wall = lattice.edges() == Edges::wall;
    const auto inside = [&](double at, double extent) {
      if (at >= 0 && at < extent) return at;
      if (wall) return at < 0 ? -at : 2 * extent - at;
      return at < 0 ? at + extent : at - extent;
    };
    const Vec2 back{inside(point.x, size.x), inside(point.y, size.y)};
    border.wall = {wall && back.x != point.x, wall && back.y != point.y};
    swarm.set_place(move.row, lattice.place_of(back));
    point = lattice.point_of(swarm.place(move.row));
    if (!wall) drift_ = HUGE_VAL;
  }
  border.left = !terrain.has(point);
  if (border.left) {
    left_volume_ += swarm.volume[move.row];
    swarm.set_place(move.row, move.from);
    swarm.remove(move.row);
  }
  return border;
}

bool Sheet::needs_sort() const {
  const std::size_t untidy = swarm.rows() - cells_.sorted() + swarm.rows() - swarm.count();
  return drift_ > CellList::slack || untidy > 64 + cells_.sorted() / 8;
}

void Sheet::sort_into_cells() {
  cells_.sort(swarm, in_parallel());
  drift_ = 0;
}

void Sheet::sum(const std::function<void(std::int32_t)>& prepare) {
  if (needs_sort()) sort_into_cells();
  const auto add_rows = [&](std::size_t begin, std::size_t end) {
    spread(swarm, begin, end, totals.size(), lattice.stride(), sums_);
  };
  for (const std::uint32_t parity : {0, 1}) {
    for_each_index(cells_.bands().size(), in_parallel(), [&](std::size_t k) {
      const CellList::Band& band = cells_.bands()[k];
      if (band.parity == parity) add_rows(band.begin, band.end);
    });
  }
  add_rows(cells_.sorted(), swarm.rows());
  fold_ghosts();
  find_wet(prepare);
  lattice.fill_ghosts(thickness);
  for (Nodes<float>* total : totals) lattice.fill_ghosts(*total);
}

void Sheet::fold_ghosts() {
  for (const auto& [ghost, inner] : lattice.ghosts()) {
    if (sums_[ghost][0] == 0) continue;
    for (std::size_t k = 0; k < 4; ++k) sums_[inner][k] += std::exchange(sums_[ghost][k], 0);
    if (lattice.edges() == Edges::periodic) cells_.claim_around(inner);
  }
}

double Sheet::volume_of(const Nodes<float>& field) const {
  double sum = 0;
  for (const std::int32_t strip : visited_) {
    for (std::int32_t node = strip; node < strip + Lattice::strip; ++node)
      sum += lattice.inner(node) == node ? field[node] : 0;
  }
  return sum * square(lattice.spacing());
}

void Sheet::visit(std::int32_t node) {
  std::uint8_t& marks = marks_[node / Lattice::strip];
  if ((marks & ever_wet) == 0) visited_.push_back(node - node % Lattice::strip);
  marks |= ever_wet;
}

void Sheet::set_visited(std::vector<std::int32_t> strips) {
  visited_ = std::move(strips);
  for (const std::int32_t strip : visited_) marks_[strip / Lattice::strip] |= ever_wet;
}

void Sheet::find_wet(const std::function<void(std::int32_t)>& prepare) {
  const std::vector<std::int32_t>& reach = cells_.reach();
  holds_.resize(reach.size());
  constexpr std::size_t piece = 4 * strips_per_piece;
  for_each_index((reach.size() + piece - 1) / piece, in_parallel(), [&](std::size_t k) {
    for (std::size_t i = k * piece; i < std::min(reach.size(), (k + 1) * piece); ++i)
      holds_[i] = collect(*this, reach[i], sums_) ? 1 : 0;
  });
  was_wet_.swap(wet_);
  wet_.clear();
  std::vector<std::int32_t> fresh;
  for (std::size_t i = 0; i < reach.size(); ++i) {
    if (holds_[i] == 0) continue;
    wet_.push_back(reach[i]);
    std::uint8_t& marks = marks_[reach[i] / Lattice::strip];
    if ((marks & prepared) != 0) continue;
    visit(reach[i]);
    marks |= prepared;
    fresh.push_back(reach[i]);
  }
  for_each_index(fresh.size(), in_parallel(), [&](std::size_t k) {
    watch_edges(fresh[k]);
    prepare(fresh[k]);
  });
  std::vector<std::int32_t> dried;
  std::ranges::set_difference(was_wet_, wet_, std::back_inserter(dried));
  for (Nodes<float>& field : wet_fields_) {
    for (const std::int32_t strip : dried) std::fill_n(&field[strip], Lattice::strip, 0.F);
  }
}

// A particle moves less than a cell in a step, so it can leave the terrain only from a cell beside one that
// is not all on it.
void Sheet::watch_edges(std::int32_t strip) {
  const MapFrame& frame = terrain.frame();
  const Vec2 around = Vec2{1.499, 1.499} * lattice.spacing();
  for (std::int32_t node = strip; node < strip + Lattice::strip; ++node) {
    own[node] = lattice.inner(node) == node ? 1 : 0;
    const Cell low = frame.cell_at(lattice.centre_of(node) - around);
    const Cell high = frame.cell_at(lattice.centre_of(node) + around);
    for (Cell cell = low; cell.row <= high.row && watched[node] == 0; ++cell.row) {
      for (cell.column = low.column; cell.column <= high.column; ++cell.column) {
        if (!terrain.has(cell)) watched[node] = 1;
      }
    }
  }
}

const std::vector<Sheet::Move>& Sheet::for_each_piece(
    const std::function<void(std::size_t, std::size_t, std::vector<Move>&)>& work) {
  noted_.resize((swarm.rows() + rows_per_piece - 1) / rows_per_piece);
  for_each_index(noted_.size(), in_parallel(), [&](std::size_t k) {
    noted_[k].clear();
    work(k * rows_per_piece, std::min(swarm.rows(), (k + 1) * rows_per_piece), noted_[k]);
  });
  moves_.clear();
  for (const std::vector<Move>& moves : noted_) moves_.insert(moves_.end(), moves.begin(), moves.end());
  return moves_;
}

void Sheet::transfer(Archive& archive) {
  archive(swarm, cells_, visited_, drift_, left_volume_);
  for (const std::int32_t strip : visited_) marks_[strip / Lattice::strip] |= ever_wet;
}

void Sheet::transfer(Archive& archive, Nodes<float>& field) const {
  for (const std::int32_t strip : visited_) {
    for (int k = 0; k < Lattice::strip; ++k) archive(field[strip + k]);
  }
  lattice.fill_ghosts(field);
}

}  // namespace colluvia
