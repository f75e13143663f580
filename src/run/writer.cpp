#include "run/writer.hpp"

#include <atomic>

#include "colluvia/colluvia.hpp"
#include "core/strings.hpp"
#include "core/threads.hpp"
#include "io/csv.hpp"
#include "io/ply.hpp"
#include "io/raster_writer.hpp"
#include "io/vectors.hpp"
#include "io/vtk.hpp"
#include "report/pack.hpp"

namespace colluvia {
namespace {

LayerInfo terrain_info() {
  return {"terrain", "Terrain", "m", "Elevation of the terrain as simulated", Palette::earth};
}

std::vector<std::string> file_names(const Scenario& scenario) {
  std::vector<LayerInfo> layers = scenario.process().layers();
  layers.push_back(terrain_info());
  std::vector<std::string> names{summary_file, scenario_file};
  if (scenario.common().report) names.emplace_back(report_file);
  for (const LayerInfo& layer : layers) names.insert(names.end(), {layer.name + ".tif", layer.name + ".qml"});
  for (const FileInfo& file : scenario.process().files()) {
    if (file.written) names.push_back(file.name);
  }
  return names;
}

/// Runs the jobs in about their order, at most `at_once` at a time.
void run_jobs(const std::vector<std::function<void()>>& jobs, std::size_t at_once,
              const std::function<void()>& checkpoint) {
  std::atomic<std::size_t> next = 0;
  parallel_for(at_once, [&](std::size_t) {
    for (std::size_t job = next++; job < jobs.size(); job = next++) {
      checkpoint();
      jobs[job]();
    }
  });
}

}  // namespace

Writer::Writer(const Path& folder, Scenario& scenario)
    : scenario_(scenario), folder_(folder, file_names(scenario), scenario.inputs()) {
  look(0);
}

bool Writer::look(double time) {
  if (scenario_.common().report) replay_.look(scenario_.simulation(), time);
  return true;
}

void Writer::append(const std::string& file, std::span<const Table> parts) {
  if (parts.empty()) return;
  const auto [entry, is_new] = growing_.try_emplace(file, folder_.staged(file));
  if (is_new) entry->second.write(csv_header(parts[0]));
  std::vector<std::string> texts(parts.size());
  parallel_for(parts.size(), [&](std::size_t i) { texts[i] = csv_rows(parts[i]); });
  for (const std::string& text : texts) entry->second.write(text);
}

void Writer::record(const Frame& frame) {
  const MapFrame& map = scenario_.terrain().frame();
  if (!frames_ && !frame.layers.empty()) frames_.emplace(folder_.staged(frames_file), map, frame);
  if (frames_) frames_->append(frame);
  const auto wanted = [&](const char* file) { return std::ranges::count(folder_.names(), file) > 0; };
  const auto write = [&](const char* stem, const char* kind, const std::string& bytes) {
    std::string name = fmt::format("{}_{:05}.{}", stem, frame_count_, kind);
    if (!wanted(name.c_str())) folder_.add(name);
    write_file(folder_.staged(name), bytes);
    return std::pair{frame.time, std::move(name)};
  };
  if (wanted(particles_file))
    collections_[particles_file].push_back(write("particles", "vtp", vtk_particles(frame, map)));
  if (wanted(surfaces_file))
    collections_[surfaces_file].push_back(write("surface", "vtp", vtk_surface(frame.surface(), map)));
  if (wanted(first_ply_file)) write("surface", "ply", ply_surface(frame.surface()));
  ++frame_count_;
}

void Writer::write_layer(const LayerInfo& info, Grid<float> values) const {
  write_file(folder_.staged(info.name + ".qml"), qgis_style(info, Colouring(info, values.values())));
  write_raster(folder_.staged(info.name + ".tif"), std::move(values), scenario_.terrain().frame(), info);
}

ReportText Writer::report_text(std::vector<InputFile> inputs) const {
  const Process& process = scenario_.process();
  return {
      .title = scenario_.common().title,
      .subtitle = capitalised(process.name()) + " simulation",
      .footer = fmt::format("Colluvia {}, seed {}. The files beside this report hold the full resolution.",
                            version(), scenario_.common().seed),
      .understood = scenario_.describe(),
      .warnings = scenario_.warnings().messages(),
      .limits = process.limits(),
      .inputs = std::move(inputs),
      .scenario = scenario_.resolved()};
}

std::vector<InputFile> Writer::write_maps(const Results& results, Pictures& pictures,
                                          const std::function<void()>& checkpoint) {
  const Terrain& terrain = scenario_.terrain();
  std::optional<MapView>& view = pictures.view;
  Grid<float> reached;
  if (scenario_.common().report && !results.layers.empty()) {
    reached =
        std::ranges::find(results.layers, scenario_.process().footprint().layer, [](const Layer& layer) {
          return layer.info.name;
        })->make();
    view.emplace(terrain, reached);
  }
  const Viewport viewport(terrain, view ? view->window() : Bounds{{}, terrain.frame().size()});
  if (view) reached = viewport.greatest(reached);
  pictures.figures.resize(results.layers.size());
  pictures.viewer.layers.resize(results.layers.size());

  std::vector<InputFile> inputs;
  std::vector<std::function<void()>> jobs;
  if (scenario_.common().report) {
    jobs.emplace_back([&] {
      const Stage stage = scenario_.simulation().stage();
      pictures.viewer.stage = deflate(pack_stage(stage, viewport, results, reached));
      pictures.viewer.scenes = replay_.finish(scenario_.simulation(), stage);
    });
  }
  if (view) jobs.emplace_back([&] { pictures.shared_svg = view->shared(results); });
  if (!results.paths.file.empty())
    jobs.emplace_back(
        [&] { write_paths(folder_.staged(results.paths.file), results.paths, terrain.frame()); });
  jobs.emplace_back([&] {
    for (const Path& input : scenario_.inputs()) inputs.push_back({input.string(), sha256(input)});
  });
  jobs.emplace_back([&] { write_layer(terrain_info(), terrain.elevation()); });
  for (std::size_t i = 0; i < results.layers.size(); ++i) {
    jobs.emplace_back([&, i] {
      Grid<float> values = results.layers[i].make();
      const LayerInfo& info = results.layers[i].info;
      if (view && info.mapped) pictures.figures[i] = view->figure(info, values);
      if (view) pictures.viewer.layers[i] = deflate(pack_layer(info, values, viewport));
      write_layer(info, std::move(values));
    });
  }
  // Each job may hold a layer twice over; together they keep to about 300 MB.
  const double at_once = std::clamp<double>(300e6 / (8 * terrain.frame().cell_count()), 1, thread_count());
  run_jobs(jobs, static_cast<std::size_t>(at_once), checkpoint);
  return inputs;
}

std::vector<std::string> Writer::finish(const Results& results, const std::function<Work()>& work,
                                        const std::function<void()>& checkpoint) {
  Pictures pictures;
  const std::vector<InputFile> inputs = write_maps(results, pictures, checkpoint);
  for (auto& entry : growing_) entry.second.close();
  if (frames_) frames_->close();
  for (const auto& [name, files] : collections_) write_file(folder_.staged(name), vtk_collection(files));
  for (const ResultTable& table : results.tables) {
    if (!table.file.empty())
      write_file(folder_.staged(table.file), csv_header(table.table) + csv_rows(table.table));
  }
  write_file(folder_.staged(scenario_file), scenario_.resolved());
  if (scenario_.common().report)
    write_file(folder_.staged(report_file), report_html(report_text(inputs), results, pictures));
  write_file(folder_.staged(summary_file), summary_json(scenario_, results, inputs, folder_.names(), work()));
  checkpoint();
  folder_.commit();
  return folder_.names();
}

}  // namespace colluvia
