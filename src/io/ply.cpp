#include "io/ply.hpp"

#include <fmt/core.h>

#include <bit>

namespace colluvia {

std::string ply_surface(const Mesh& mesh) {
  std::string bytes = fmt::format(R"(ply
format binary_{}_endian 1.0
comment metres from the terrain's south-west corner; z is the elevation
element vertex {}
property float x
property float y
property float z
element face {}
property list uchar uint vertex_indices
end_header
)",
                                  std::endian::native == std::endian::little ? "little" : "big",
                                  mesh.vertices.size(), mesh.triangles.size());
  const auto append = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  for (const Vec3& vertex : mesh.vertices) {
    for (const double value : {vertex.x, vertex.y, vertex.z}) append(static_cast<float>(value));
  }
  for (const auto& triangle : mesh.triangles) {
    bytes += '\3';
    append(triangle);
  }
  return bytes;
}

}  // namespace colluvia
