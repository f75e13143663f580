// What the viewer shows of a sheet's run.

#include "process/shared/sheet_simulation.hpp"

namespace colluvia {

Stage SheetSimulation::stage() const {
  Stage stage{.faintest = peaks_.resolved / 2,
              .dots = "Particles",
              .gesture = Stage::Gesture::click,
              .hint = "Click on the ground to add a source."};
  for (const BarrierLine& barrier : barriers_) stage.solids.push_back(wall_of(sheet_.terrain, barrier));
  return stage;
}

Scene SheetSimulation::scene() const {
  constexpr std::size_t most_dots = 8000;
  fetch();
  Scene scene{time_};
  const Lattice& lattice = sheet_.lattice;
  if (sheet_.visited().empty()) return scene;
  Cell low = lattice.cell_of(sheet_.visited()[0]);
  Cell high = low;
  for (const std::int32_t strip : sheet_.visited()) {
    const Cell cell = lattice.cell_of(strip);
    low = {std::min(low.column, cell.column), std::min(low.row, cell.row)};
    high = {std::max(high.column, cell.column), std::max(high.row, cell.row)};
  }
  const Cell back{-low.column, -low.row};
  scene.cover = Cover::around(Vec2{1.0 * low.column, 1.0 * low.row} * lattice.spacing(),
                              high + back + Cell{Lattice::strip, 1}, lattice.spacing(), true);
  for (const std::int32_t strip : sheet_.visited()) {
    const Cell first = lattice.cell_of(strip) + back;
    for (int k = 0; k < Lattice::strip; ++k) {
      if (const float depth = cover(strip + k); depth > 0)
        scene.cover.add(first + Cell{k, 0}, lattice.spacing(), depth, tint(strip + k));
    }
  }
  // A sample, of which each stands for its share of the ground.
  const std::size_t every = 1 + sheet_.swarm.rows() / most_dots;
  for (std::size_t row = 0; row < sheet_.swarm.rows(); row += every) {
    if (sheet_.swarm.volume[row] == 0) continue;
    const Place place = sheet_.swarm.place(row);
    const Vec2 point = lattice.point_of(place);
    const float area = static_cast<float>(every) * sheet_.swarm.volume[row] /
                       std::max(sheet_.thickness[place.node], peaks_.resolved);
    scene.dots.push_back(Dot::at({point.x, point.y, sheet_.terrain.height(point) + cover(place.node)},
                                 std::sqrt(area) / 2, tint(place.node)));
  }
  return scene;
}

// A quarter of the first source, at its mean rate.
std::string SheetSimulation::touch(const Touch& /*touch*/) {
  const Source& model = sources_.front();
  return fmt::format(
      "start = {}, volume = {:.3g}{}", time_, model.volume() / 4,
      model.sudden() ? "" : fmt::format(", rate = {:.3g}", model.volume() / (model.end() - model.start())));
}

}  // namespace colluvia
