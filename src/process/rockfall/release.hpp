#pragma once

#include "model/simulation.hpp"
#include "process/rockfall/block.hpp"
#include "process/rockfall/outlets.hpp"

namespace colluvia::rockfall {

/// All the blocks of a run. None is stored: each follows from its id and the seed.
class Release {
 public:
  Release(const Setting& setting, Settings& settings, Warnings& warnings);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Block block(std::uint64_t id) const;

  [[nodiscard]] const std::vector<Outlet>& outlets() const { return outlets_; }
  [[nodiscard]] std::uint32_t blocks_of(std::uint32_t outlet) const;
  /// The first block of the outlet that releases this one, and the first after that outlet's.
  [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> outlet_around(std::uint64_t id) const;
  /// The mean place that run-outs are measured from.
  [[nodiscard]] Vec2 centre() const;
  /// The largest of the outlets' typical blocks.
  [[nodiscard]] const Block& typical() const { return typical_; }

  [[nodiscard]] std::vector<std::string> describe() const { return description_; }
  [[nodiscard]] std::vector<Overlay> overlays() const;

 private:
  void add_source(Settings& settings, std::uint32_t index, Warnings& warnings);
  void check_outlet(const Outlet& outlet, const std::string& key);
  [[nodiscard]] Vec2 middle_of(const Outlet& outlet) const;

  const Terrain& terrain_;
  const std::vector<SourceSettings>& sources_;
  std::uint64_t seed_;
  std::vector<BlockMaker> makers_;
  std::vector<Outlet> outlets_;
  std::uint64_t size_ = 0;
  Block typical_;
  std::vector<std::string> description_;
};

}  // namespace colluvia::rockfall
