#include "run/writer.hpp"

#include <atomic>

#include "core/threads.hpp"
#include "io/csv.hpp"
#include "io/frame_spool.hpp"
#include "io/ply.hpp"
#include "io/raster_writer.hpp"
#include "io/vectors.hpp"
#include "io/vtk.hpp"
#include "report/pack.hpp"

namespace colluvia {
namespace {

constexpr const char* spool_file = "frames.spool";

LayerInfo terrain_info() {
  return {"terrain", "Terrain", "m", "Elevation of the terrain as simulated", Palette::earth};
}

std::vector<std::string> file_names(const Job& job) {
  std::vector<LayerInfo> layers = job.layers();
  layers.push_back(terrain_info());
  std::vector<std::string> names{summary_file, scenario_file};
  if (job.scenario().common().report) names.emplace_back(report_file);
  for (const LayerInfo& layer : layers) names.insert(names.end(), {layer.name + ".tif", layer.name + ".qml"});
  std::ranges::move(job.files(), std::back_inserter(names));
  return names;
}

/// Recalling an ensemble's command and adding a member must not cost the ensemble.
Path room_for(const Job& job, const Path& folder) {
  if (job.scenario().common().ensemble.member && listed_files(folder).contains(members_file))
    refuse("{}: holds an ensemble, which this one member would replace; choose another folder with -o",
           folder.string());
  return folder;
}

/// Runs the jobs in about their order, at most `at_once` at a time.
void run_jobs(const std::vector<std::function<void()>>& jobs, std::size_t at_once,
              const std::function<void()>& pause) {
  std::atomic<std::size_t> next = 0;
  parallel_for(at_once, [&](std::size_t) {
    for (std::size_t job = next++; job < jobs.size(); job = next++) {
      pause();
      jobs[job]();
    }
  });
}

}  // namespace

Writer::Writer(const Path& folder, Job& job, bool resume, Warnings& notes)
    : job_(job),
      folder_(room_for(job, folder), file_names(job), job.scenario().inputs()),
      checkpoint_(folder_.work_folder(), job.identity(), resume, notes),
      journal_(checkpoint_.folder()) {
  look(0);
}

bool Writer::look(double time) {
  if (scenario().common().report) replay_.look(job_.simulation(), time);
  return true;
}

void Writer::append(const std::string& file, std::span<const Table> parts) {
  if (parts.empty()) return;
  if (!journal_.has(file)) journal_.append(file, csv_header(parts[0]));
  std::vector<std::string> texts(parts.size());
  parallel_for(parts.size(), [&](std::size_t i) { texts[i] = csv_rows(parts[i]); });
  for (const std::string& text : texts) journal_.append(file, text);
}

void Writer::record(const Frame& frame) {
  const MapFrame& map = scenario().terrain().frame();
  if (!frame.layers.empty()) journal_.append(spool_file, spooled(frame));
  const auto write = [&](const char* stem, const char* kind, const std::string& bytes) {
    const std::string name = frame_files_.emplace_back(fmt::format("{}_{:05}.{}", stem, frame_count_, kind));
    folder_.check_room_for(name);
    journal_.append(name, bytes);
    return std::pair{frame.time, name};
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
  write_raster(folder_.staged(info.name + ".tif"), std::move(values), scenario().terrain().frame(), info);
}

void Writer::write_maps(const Results& results, Pictures& pictures, const std::function<void()>& pause) {
  const Terrain& terrain = scenario().terrain();
  std::optional<MapView>& view = pictures.view;
  Grid<float> reached;
  if (scenario().common().report && !results.layers.empty()) {
    reached = results.layer(job_.footprint()).make();
    view.emplace(terrain, reached);
  }
  const Viewport viewport(terrain, view ? view->window() : Bounds{{}, terrain.frame().size()});
  if (view) reached = viewport.greatest(reached);
  pictures.figures.resize(results.layers.size());
  pictures.viewer.layers.resize(results.layers.size());

  std::vector<std::function<void()>> jobs;
  if (journal_.has(spool_file))
    jobs.emplace_back(
        [&] { write_frames(folder_.staged(frames_file), journal_.path(spool_file), terrain.frame()); });
  if (scenario().common().report) {
    jobs.emplace_back([&] {
      const Stage stage = job_.simulation().stage();
      pictures.viewer.stage = deflate(pack_stage(stage, viewport, results, reached));
      pictures.viewer.scenes = replay_.finish(job_.simulation(), stage);
    });
  }
  if (view) jobs.emplace_back([&] { pictures.shared_svg = view->shared(results); });
  if (!results.paths.file.empty())
    jobs.emplace_back(
        [&] { write_paths(folder_.staged(results.paths.file), results.paths, terrain.frame()); });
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
  run_jobs(jobs, static_cast<std::size_t>(at_once), pause);
}

std::vector<std::string> Writer::finish(const Results& results, const std::function<Work()>& work,
                                        const std::function<void()>& pause) {
  for (const Layer& layer : results.layers) folder_.add({layer.info.name + ".tif", layer.info.name + ".qml"});
  folder_.add(frame_files_);
  Pictures pictures;
  write_maps(results, pictures, pause);
  for (const std::string& name : folder_.names()) {
    if (!journal_.has(name)) continue;
    std::filesystem::remove(folder_.staged(name));
    link_or_copy(journal_.path(name), folder_.staged(name));
  }
  for (const auto& [name, files] : collections_) write_file(folder_.staged(name), vtk_collection(files));
  for (const ResultTable& table : results.tables) {
    if (!table.file.empty())
      write_file(folder_.staged(table.file), csv_header(table.table) + csv_rows(table.table));
  }
  write_file(folder_.staged(scenario_file), scenario().to_store());
  const std::vector<InputFile>& inputs = job_.inputs();
  if (scenario().common().report)
    write_file(folder_.staged(report_file), report_html(job_.report_text(), results, pictures));
  write_file(folder_.staged(summary_file),
             summary_json(scenario(), results, inputs, folder_.names(), work()));
  pause();
  folder_.commit();
  return folder_.names();
}

}  // namespace colluvia
