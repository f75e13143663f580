#pragma once

#include "process/shared/place.hpp"

namespace colluvia {

/// The direction in which a thickness is given.
enum class Measured : std::uint8_t { vertical, normal };

/// A `[[source]]` of bulk material: a sudden release, or one that flows at a rate.
struct BulkSourceSettings : PlaceSettings {
  std::optional<double> volume;
  Field thickness;
  std::optional<Measured> measured;
  Series rate;
  double start = 0;

  void declare(Parameters& p);
};

/// Hands out a source's volume as particles.
class Source {
 public:
  /// A piece of the source's ground, and the volume that starts there, or its share of the rate.
  struct Spot {
    Vec2 point;
    double volume = 0;
    Vec2 along{};     ///< the line's direction, if the source is one
    double side = 0;  ///< of the square that a sudden release's spot stands for
  };
  using Add = std::function<void(const Spot&)>;

  /// Checks the settings and fills in their defaults.
  Source(const Setting& setting, BulkSourceSettings& settings, std::size_t index, Measured usual,
         Warnings& warnings);

  [[nodiscard]] bool sudden() const { return !settings_->rate.given(); }
  /// What it releases within the run, in m3.
  [[nodiscard]] double volume() const { return volume_; }
  /// In plan; 0 for a line or a bare point.
  [[nodiscard]] double area() const { return area_; }
  /// Of its lines.
  [[nodiscard]] double length() const { return length_; }
  [[nodiscard]] Vec2 centre() const { return centre_; }
  [[nodiscard]] double start() const;
  [[nodiscard]] double end() const;
  /// The first moment from `time` on at which it releases anything; infinite if there is none.
  [[nodiscard]] double resumes(double time) const;
  /// What is due by then, in m3.
  [[nodiscard]] double due(double time) const;
  [[nodiscard]] double rate(double time) const { return settings_->rate.at(time - settings_->start); }

  /// Settles where the particles start, for a lattice of this spacing. Their volumes are near
  /// `particle_volume`, and add up to the source's.
  void divide(double spacing, double particle_volume);
  [[nodiscard]] const std::vector<Spot>& spots() const { return spots_; }
  /// Releases the particles that have come due.
  void release(double time, const Add& add);
  /// The same, by number: until so many are `done`, of its `count`.
  void release_up_to(std::uint64_t wanted, const Add& add);
  [[nodiscard]] std::uint64_t done() const { return done_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// When the particle of that number comes due.
  [[nodiscard]] double time_due(std::uint64_t particle) const;
  /// With the run's own times, and a last row of 0.
  [[nodiscard]] Series rates() const;
  /// Takes back a part of what was released, for which there was no room.
  void withhold(double volume) { released_ -= volume; }
  /// As if it had released nothing.
  void rewind() { released_ = 0, done_ = 0; }
  [[nodiscard]] double released() const { return released_; }
  [[nodiscard]] bool exhausted() const { return done_ == count_; }

  [[nodiscard]] Overlay overlay() const;
  [[nodiscard]] std::string describe() const;
  void transfer(Archive& archive) { archive(done_, released_); }

 private:
  void check(const std::string& key);
  void measure(const std::string& key, Warnings& warnings);
  [[nodiscard]] double depth(Cell cell, const Feature* feature) const;
  [[nodiscard]] double cover(int parts, double least_radius, const Add& add) const;
  void cover_lines(double pitch, const Add& add) const;

  const Terrain* terrain_;
  BulkSourceSettings* settings_;
  std::size_t index_;
  const Geometry* place_ = nullptr;
  Vec2 shift_;  ///< of the sequence that places a rate's particles
  double volume_ = 0;
  double area_ = 0;
  double length_ = 0;
  Vec2 centre_;
  std::vector<Spot> spots_;
  std::vector<double> shares_up_to_;
  double scatter_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t done_ = 0;
  double released_ = 0;
};

/// The sources of a list of settings.
template <class Settings>
std::vector<Source> make_sources(const Setting& setting, std::vector<Settings>& all, Measured usual,
                                 Warnings& warnings) {
  std::vector<Source> sources;
  sources.reserve(all.size());
  for (Settings& settings : all) sources.emplace_back(setting, settings, sources.size(), usual, warnings);
  return sources;
}

}  // namespace colluvia
