#include "io/mesh_reader.hpp"

#include <cstring>
#include <map>

#include "core/strings.hpp"
#include "io/point_table.hpp"
#include "io/text.hpp"

namespace colluvia {
namespace {

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trim(line); !line.empty(); line = trim(line.substr(words.back().size())))
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  return words;
}

Vec3 vertex_of(const std::vector<std::string_view>& words, std::size_t line) {
  std::array<double, 3> values{};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::optional<double> value = i + 1 < words.size() ? parse_decimal(words[i + 1]) : std::nullopt;
    if (!value) refuse("line {}: a vertex needs three numbers", line);
    values[i] = *value;
  }
  return {values[0], values[1], values[2]};
}

void close_triangle(Mesh& mesh) {
  const auto last = static_cast<std::uint32_t>(mesh.vertices.size() - 1);
  mesh.triangles.push_back({last - 2, last - 1, last});
}

Mesh read_text_stl(const std::string& text) {
  Mesh mesh;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::vector<std::string_view> words = words_of(line);
    const std::string first = words.empty() ? "" : lower(words[0]);
    if (first == "vertex") mesh.vertices.push_back(vertex_of(words, number));
    if (first != "endfacet") continue;
    if (mesh.vertices.size() != 3 * mesh.triangles.size() + 3)
      refuse("line {}: a facet needs three vertices", number);
    close_triangle(mesh);
  }
  if (mesh.triangles.empty()) refuse("has no facets; is it an STL file?");
  if (mesh.vertices.size() != 3 * mesh.triangles.size()) refuse("is cut short in its last facet");
  return mesh;
}

// A binary STL has 80 bytes of anything, a count, and 50 bytes for each triangle. It may start with "solid"
// too.
Mesh read_stl(const std::string& bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= 84) std::memcpy(&count, &bytes[80], sizeof count);
  if (bytes.size() != 84 + std::size_t{50} * count) {
    const std::string text = decode_text(bytes);
    if (text.find('\0') == std::string::npos) return read_text_stl(text);
    refuse("is damaged or cut short: {} bytes do not hold the {} triangles that it announces", bytes.size(),
           count);
  }
  Mesh mesh;
  for (std::size_t triangle = 0; triangle < count; ++triangle) {
    std::array<float, 9> values{};
    std::memcpy(values.data(), &bytes[84 + 50 * triangle + 12], sizeof values);
    if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
      refuse("triangle {} has a vertex that is not a number", triangle + 1);
    for (std::size_t i = 0; i < 9; i += 3) mesh.vertices.push_back({values[i], values[i + 1], values[i + 2]});
    close_triangle(mesh);
  }
  return mesh;
}

Mesh read_obj(const std::string& text) {
  Mesh mesh;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::vector<std::string_view> words = words_of(split(line, '#')[0]);
    if (!words.empty() && words[0] == "v") mesh.vertices.push_back(vertex_of(words, number));
    if (words.empty() || words[0] != "f") continue;
    std::vector<std::uint32_t> corners;
    const auto count = static_cast<double>(mesh.vertices.size());
    for (std::size_t i = 1; i < words.size(); ++i) {
      // Indices count from 1, or backward from -1.
      const double index = parse_number(split(words[i], '/')[0]).value_or(0);
      if (std::abs(index) < 1 || std::abs(index) > count)
        refuse("line {}: there is no vertex \"{}\"; there are {}", number, words[i], count);
      corners.push_back(static_cast<std::uint32_t>(index > 0 ? index - 1 : count + index));
    }
    if (corners.size() < 3) refuse("line {}: a face needs three vertices", number);
    for (std::size_t i = 2; i < corners.size(); ++i)
      mesh.triangles.push_back({corners[0], corners[i - 1], corners[i]});
  }
  return mesh;
}

/// Makes one of the vertices that are in the same place, and drops those that no triangle uses.
Mesh welded(const Mesh& mesh) {
  Mesh result;
  std::map<std::array<double, 3>, std::uint32_t> known;
  for (auto triangle : mesh.triangles) {
    for (std::uint32_t& index : triangle) {
      const Vec3 vertex = mesh.vertices[index];
      const auto [entry, is_new] = known.try_emplace({vertex.x, vertex.y, vertex.z}, result.vertices.size());
      if (is_new) result.vertices.push_back(vertex);
      index = entry->second;
    }
    result.triangles.push_back(triangle);
  }
  return result;
}

/// On a closed surface with one outside, each edge is run as often one way as the other.
void check_closed(const Mesh& mesh) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> balance;
  for (const auto& triangle : mesh.triangles) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const std::uint32_t from = triangle[corner];
      const std::uint32_t to = triangle[(corner + 1) % 3];
      if (from != to) balance[std::minmax(from, to)] += from < to ? 1 : -1;
    }
  }
  std::erase_if(balance, [](const auto& edge) { return edge.second == 0; });
  if (balance.empty()) return;
  const Vec3 place = mesh.vertices[balance.begin()->first.first];
  refuse(
      "is not a closed surface: {} edges border a hole or a flipped face, one at {:g}, {:g}, {:g}; repair "
      "it, or give its "
      "vertices as a list of points to use their convex hull",
      balance.size(), place.x, place.y, place.z);
}

Mesh checked(Mesh mesh, bool block) {
  if (!mesh.triangles.empty()) mesh = welded(mesh);
  Mesh hull = convex_hull(mesh.vertices);
  if (mesh.triangles.empty()) mesh = hull;
  check_closed(mesh);
  if (moments_of(mesh).volume < 0) {
    for (auto& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  }
  if (!block) return mesh;
  const Moments moments = moments_of(mesh);
  const double filled = moments.volume / moments_of(hull).volume;
  if (!(filled > 0.2 && filled < 1.001))
    refuse("is not one solid block: its volume is {:.0f} % of its convex hull's", 100 * filled);
  if (!(moments.spread.z > 1e-4 * moments.spread.x))
    refuse("is too thin for a block: under a hundredth of its length");
  return mesh;
}

}  // namespace

Mesh read_mesh(const Path& path, bool block) {
  const std::string extension = lower(path.extension().string());
  if (extension == ".stl" || extension == ".obj") {
    const std::string bytes = read_bytes(path);
    return for_file(path, [&] {
      return checked(extension == ".stl" ? read_stl(bytes) : read_obj(decode_text(bytes)), block);
    });
  }
  if (extension == ".ply" || extension == ".glb" || extension == ".off")
    refuse("{}: save the mesh as STL or OBJ", path.string());
  const TextTable table(path);
  const PointColumns columns(table);
  if (table.columns() < 3) refuse("{}: the points of a solid need x, y and z", path.string());
  const std::size_t z = columns.z ? *columns.z : table.require({"z"}, 2);
  Mesh mesh;
  for (std::size_t row = 0; row < table.rows(); ++row)
    mesh.vertices.push_back(
        {table.number(row, columns.x), table.number(row, columns.y), table.number(row, z)});
  return for_file(path, [&] { return checked(std::move(mesh), block); });
}

}  // namespace colluvia
