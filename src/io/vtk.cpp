#include "io/vtk.hpp"

#include <bit>
#include <numeric>

#include "io/raster_writer.hpp"

namespace colluvia {
namespace {

std::string document(const char* type, const std::string& body) {
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="{0}" version="1.0" byte_order="{1}Endian" header_type="UInt64">
<{0}>
{2}</{0}>
</VTKFile>
)",
                     type, std::endian::native == std::endian::little ? "Little" : "Big", body);
}

/// The values' bytes after their count, in base 64.
template <class T>
std::string data_array(const char* type, const std::string& name, int components,
                       const std::vector<T>& values) {
  const std::uint64_t size = values.size() * sizeof(T);
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  if (size > 0) bytes.append(reinterpret_cast<const char*>(values.data()), size);
  return fmt::format(
      "<DataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"binary\">{}</DataArray>\n", type,
      name, components, encode_base64(bytes));
}

std::vector<Vec3> on_map(std::vector<Vec3> points, const MapFrame& map) {
  for (Vec3& point : points) {
    const Vec2 place = map.to_map(point.plan());
    point = {place.x, place.y, point.z / map.metres_per_unit};
  }
  return points;
}

}  // namespace

std::string vtk_particles(const Frame& frame, const MapFrame& map) {
  const std::vector<Vec3> points = on_map(frame.particles, map);
  std::string attributes;
  for (const Frame::Attribute& attribute : frame.attributes)
    attributes += data_array("Float32", attribute.name, 1, attribute.values);
  // One cell holds all the points; without a cell they would not be drawn.
  std::vector<std::int32_t> indices(points.size());
  std::iota(indices.begin(), indices.end(), 0);
  const std::vector<std::int32_t> ends(points.empty() ? 0 : 1, static_cast<std::int32_t>(points.size()));
  return document(
      "PolyData",
      fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfVerts=\"{}\">\n<PointData>\n{}</PointData>\n"
                  "<Points>\n{}</Points>\n<Verts>\n{}{}</Verts>\n</Piece>\n",
                  points.size(), ends.size(), attributes, data_array("Float64", "position", 3, points),
                  data_array("Int32", "connectivity", 1, indices), data_array("Int32", "offsets", 1, ends)));
}

std::string vtk_surface(const Mesh& mesh, const MapFrame& map) {
  std::vector<std::uint32_t> ends(mesh.triangles.size());
  for (std::uint32_t k = 0; k < ends.size(); ++k) ends[k] = 3 * (k + 1);
  return document(
      "PolyData",
      fmt::format(
          "<Piece NumberOfPoints=\"{}\" "
          "NumberOfPolys=\"{}\">\n<Points>\n{}</Points>\n<Polys>\n{}{}</Polys>\n</Piece>\n",
          mesh.vertices.size(), ends.size(), data_array("Float64", "position", 3, on_map(mesh.vertices, map)),
          data_array("UInt32", "connectivity", 1, mesh.triangles), data_array("UInt32", "offsets", 1, ends)));
}

std::string vtk_collection(const std::vector<std::pair<double, std::string>>& files) {
  std::string body;
  for (const auto& [time, file] : files)
    body += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, file);
  return document("Collection", body);
}

}  // namespace colluvia
