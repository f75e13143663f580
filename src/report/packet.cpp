#include "report/packet.hpp"

#include "core/grid.hpp"

namespace colluvia {

Json Packet::add(std::span<const float> values, double step, int columns) {
  float low = HUGE_VALF;
  float high = -HUGE_VALF;
  for (const float value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) low = high = 0;
  step = std::max({step, (high - low) * 0x1p-26, 1e-30});
  const double base = (std::floor(low / step) - 1) * step;
  Json entry{{"offset", arrays_.size()},
             {"count", values.size()},
             {"columns", columns},
             {"base", base},
             {"step", step}};

  const auto width = static_cast<std::size_t>(columns);
  std::vector<std::int32_t> codes(values.size());
  std::string bytes(5 * values.size(), '\0');
  char* next = bytes.data();
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double steps = std::isfinite(values[k]) ? (values[k] - base) * (1 / step) : 0;
    codes[k] =
        static_cast<std::int32_t>(steps + 0.5);  // NOLINT(bugprone-incorrect-roundings): never negative
    std::int32_t miss = codes[k] - (k > 0 ? codes[k - 1] : 0);
    if (width > 0 && k > width) miss -= codes[k - width] - codes[k - width - 1];
    auto bits = static_cast<std::uint32_t>(miss < 0 ? -2 * miss - 1 : 2 * miss);
    for (; bits > 127; bits >>= 7U) *next++ = static_cast<char>(bits | 128U);
    *next++ = static_cast<char>(bits);
  }
  arrays_.append(bytes.data(), next);
  return entry;
}

Json Packet::add_relative(std::span<const float> values, double share) {
  std::vector<float> logarithms(values.size());
  std::ranges::transform(values, logarithms.begin(),
                         [](float value) { return value > 0 ? std::log(value) : nodata; });
  Json entry = add(logarithms, 2 * share);
  entry["logarithmic"] = true;
  return entry;
}

Json Packet::add(std::span<const Vec3> points, double step) {
  return {{"x", add_each(points, &Vec3::x, step)},
          {"y", add_each(points, &Vec3::y, step)},
          {"z", add_each(points, &Vec3::z, step)}};
}

Json Packet::add(const Mesh& mesh, double step) {
  std::vector<float> corners;
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) corners.push_back(static_cast<float>(corner));
  }
  return {{"vertices", add(mesh.vertices, step)}, {"triangles", add(corners, 1)}};
}

std::string Packet::bytes(const Json& header) const {
  const std::string text = json_text(header);
  std::string all;
  for (const unsigned shift : {0U, 8U, 16U, 24U}) all += static_cast<char>(text.size() >> shift);
  return all + text + arrays_;
}

std::string json_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace colluvia
