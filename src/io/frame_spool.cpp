#include "io/frame_spool.hpp"

#include <fstream>

#include "io/frame_file.hpp"

namespace colluvia {
namespace {

/// Only the stretches of cells that have values.
struct SpooledLayer {
  std::string name;
  std::string title;
  std::string unit;
  std::vector<std::array<std::uint64_t, 2>> stretches{};  ///< first and count
  std::vector<float> values{};

  void transfer(Archive& archive) { archive(name, title, unit, stretches, values); }

  [[nodiscard]] Grid<float> on(const MapFrame& map) const {
    Grid<float> grid(map.columns, map.rows, nodata);
    const float* next = values.data();
    for (const auto& [first, count] : stretches) {
      std::copy_n(next, count, &grid.values()[first]);
      next += count;
    }
    return grid;
  }
};

}  // namespace

std::string spooled(const Frame& frame) {
  std::vector<SpooledLayer> layers;
  for (const Layer& layer : frame.layers) {
    SpooledLayer& sparse =
        layers.emplace_back(SpooledLayer{layer.info.name, layer.info.title, layer.info.unit});
    const Grid<float> grid = layer.make();
    const std::span<const float> values = grid.values();
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (std::isnan(values[k])) continue;
      if (k == 0 || std::isnan(values[k - 1])) sparse.stretches.push_back({k, 0});
      ++sparse.stretches.back()[1];
      sparse.values.push_back(values[k]);
    }
  }
  return Archive::of(Archive::of(double{frame.time}, layers));
}

void write_frames(const Path& netcdf, const Path& spool, const MapFrame& map) {
  std::ifstream stream(spool, std::ios::binary);
  std::optional<FrameFile> file;
  for (std::uint64_t size = 0; stream.read(reinterpret_cast<char*>(&size), sizeof size);) {
    std::string bytes(size, '\0');
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
      throw std::runtime_error("cannot read " + spool.string());
    Frame frame;
    std::vector<SpooledLayer> layers;
    Archive::read(std::move(bytes), frame.time, layers);
    for (const SpooledLayer& layer : layers)
      frame.layers.push_back({{layer.name, layer.title, layer.unit, ""}, [&] { return layer.on(map); }});
    if (!file) file.emplace(netcdf, map, frame);
    file->append(frame);
  }
  if (file) file->close();
}

}  // namespace colluvia
