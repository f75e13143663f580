#pragma once

#include "process/shared/wind/bedforms.hpp"
#include "process/shared/wind/cover.hpp"
#include "process/shared/wind/transport.hpp"

namespace colluvia::wind {

/// What `ripples` and `drift` share: the weather and its clock, the bed, snowfall and sintering, frames and
/// results.
class WindSimulation : public Simulation {
 public:
  bool advance(Sink& sink) final;
  [[nodiscard]] double progress() const final { return course_.time / duration_; }
  [[nodiscard]] Frame frame() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] Scene scene() const override;
  Results results(Warnings& warnings) override;
  void transfer(Archive& archive) override { archive(course_, bed_, migration_); }
  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] double memory() const override;

 protected:
  struct Site {
    Grid<float> structures{};  ///< the height of what stands on the terrain; may be empty
    double drift_depth = 0;    ///< about how deep the wind may pile the cover up beside fences and structures
    std::optional<double> sand_roughness{};  ///< z0, if not that of the bare grains
  };
  WindSimulation(Setting& setting, Settings& settings, Site site, Warnings& warnings);

  struct Blown {
    double time;
    double flux;  ///< over a level, loose bed, in m2/s
  };
  /// Lets the wind act for `longest` or less.
  virtual Blown blow(const Spell& spell, double longest) = 0;
  /// That from which the forms grow. `cover.roughness` replaces its height.
  [[nodiscard]] virtual Unevenness unevenness() const = 0;

  /// Turns the bed to the wind, and gives a drive for it with all that the material and the settings say.
  Drive start_step(const Spell& spell);
  /// Moves the cover, once `find_stress` has filled `fluxes_`.
  void finish_step(const Drive& drive);
  /// Even steps of at most `stable`.
  [[nodiscard]] double even_step(double stable, double longest) const {
    return longest / std::ceil(longest / (stable * settings_.step));
  }
  [[nodiscard]] Grid<float> change() const;
  [[nodiscard]] double time() const { return course_.time; }
  /// The direction in which the wind has carried the cover on the whole.
  [[nodiscard]] Vec2 resultant() const { return course_.carried / std::max(length(course_.carried), 1e-300); }

  const Terrain& terrain_;
  const Settings& settings_;
  std::uint64_t seed_;
  Material material_;
  Weather weather_;
  double duration_;
  Grid<float> structures_;
  Bed bed_;
  Fluxes fluxes_;
  /// In cell updates, to keep `advance` short.
  double work_ = 0;

 private:
  void pass_time(const Spell& spell, const Blown& blown);
  [[nodiscard]] std::vector<Layer> layers() const;
  void add_figures(Results& results) const;

  Grid<float> at_start_;
  double initial_;
  Migration migration_;
  struct Course {
    double time = 0;
    std::uint64_t steps = 0;
    std::uint64_t frames = 0;
    std::uint64_t looked_at = 0;  ///< the step at which the migration was last seen
    Vec2 carried;                 ///< over a level, loose bed, in m2
    std::array<double, 16> wind_time{};
    std::array<double, 16> drift{};
  } course_;
};

/// The parts of a `Process` that the two share.
class WindProcess : public Process {
 public:
  [[nodiscard]] std::vector<ResultTable> presets() const final { return {grain_presets()}; }
  [[nodiscard]] std::vector<LayerInfo> layers() const final;
  [[nodiscard]] std::vector<FileInfo> files() const override;
  [[nodiscard]] Footprint footprint() const final {
    return {"thickness", settings().threshold, {"thickness"}};
  }

 protected:
  [[nodiscard]] virtual const Settings& settings() const = 0;
};

}  // namespace colluvia::wind
