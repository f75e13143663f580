#include "core/strings.hpp"
#include "run/runner.hpp"
#include "run/stored.hpp"

namespace colluvia {

struct Run::State {
  Runner runner;
};

Run::Run(const std::filesystem::path& scenario, RunOptions options)
    : state_(new State{Runner(scenario, std::move(options))}) {}
Run::Run(Run&&) noexcept = default;
Run& Run::operator=(Run&&) noexcept = default;
Run::~Run() = default;

std::vector<std::string> Run::describe() const { return state_->runner.describe(); }

std::vector<std::string> Run::warnings() const {
  std::vector<std::string> all = state_->runner.job().scenario().warnings().messages();
  std::ranges::copy(state_->runner.notes().messages(), std::back_inserter(all));
  return all;
}

bool Run::advance() { return state_->runner.advance(); }
bool Run::advance_to(double time) {
  bool more = true;
  while (more && state_->runner.time() < time) more = state_->runner.advance(time);
  return more;
}
double Run::progress() const { return state_->runner.progress(); }
double Run::time() const { return state_->runner.time(); }
void Run::steer(const std::string& assignment) { state_->runner.steer(assignment); }
Summary Run::finish() { return state_->runner.finish(); }

std::map<std::string, double> Run::figures() {
  std::map<std::string, double> values;
  state_->runner.read([&](const Results& results) {
    for (const Figure& figure : results.figures) values[figure.key] = figure.value;
  });
  return values;
}

std::vector<std::string> Run::layer_names() const {
  std::vector<std::string> names;
  for (const LayerInfo& info : state_->runner.job().layers()) names.push_back(info.name);
  names.emplace_back("terrain");
  return names;
}

Map Run::layer(const std::string& name) {
  const Terrain& terrain = state_->runner.job().scenario().terrain();
  Raster raster = Raster::on(terrain.frame(), name == "terrain" ? terrain.elevation() : Grid<float>());
  raster.unit = "m";
  state_->runner.read([&](const Results& results) {
    for (const Layer& layer : results.layers) {
      if (layer.info.name != name) continue;
      raster.values = layer.make();
      raster.unit = layer.info.unit;
    }
  });
  if (raster.values.empty()) refuse("no layer is called \"{}\"; {}", name, suggest(name, layer_names()));
  return map_of(raster);
}

}  // namespace colluvia
