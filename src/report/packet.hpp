#pragma once

#include <nlohmann/json.hpp>
#include <span>

#include "core/mesh.hpp"

namespace colluvia {

using Json = nlohmann::json;

/// What the viewer reads (web/packet.js): the length of a JSON header in four bytes, the lowest first, that
/// header, and the arrays that it points to.
///
/// An array holds whole numbers of a step, from 1 up, and 0 for NaN. Each is stored as its difference from a
/// guess, seven bits to a byte, with the sign in the lowest. The guess is the number before it, or in a
/// smooth grid the plane through its three earlier neighbours.
class Packet {
 public:
  /// Each returns the header's entry for it. `columns` makes it a smooth grid.
  Json add(std::span<const float> values, double step, int columns = 0);
  /// With errors of this share. What is not above 0 becomes NaN.
  Json add_relative(std::span<const float> values, double share);
  Json add(std::span<const Vec3> points, double step);
  Json add(const Mesh& mesh, double step);

  /// One value of each item.
  template <class Items, class Value>
  Json add_each(const Items& items, Value value, double step) {
    std::vector<float> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(static_cast<float>(std::invoke(value, item)));
    return add(values, step);
  }

  [[nodiscard]] std::string bytes(const Json& header) const;

 private:
  std::string arrays_;
};

/// Bytes that are no UTF-8 are replaced.
std::string json_text(const Json& json);

}  // namespace colluvia
