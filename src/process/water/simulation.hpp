#pragma once

#include "process/water/hand.hpp"
#include "process/water/pressure.hpp"

namespace colluvia::water {

inline constexpr const char* series_file = "series.csv";
inline constexpr const char* final_particles_file = "particles.csv";

/// Of each source, and then of the section's level. Fills in the defaults.
std::vector<std::uint32_t> source_colours(Settings& settings);

class WaterSimulation final : public Simulation {
 public:
  WaterSimulation(Setting& setting, Settings& settings, Warnings& warnings);

  bool advance(Sink& sink) override;
  [[nodiscard]] double progress() const override { return course_.time / duration_; }
  [[nodiscard]] Frame frame() const override;
  Results results(Warnings& warnings) override;
  void transfer(Archive& archive) override;
  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] double memory() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] Scene scene() const override;
  std::string touch(const Touch& touch) override;

  [[nodiscard]] const Section& section() const { return section_; }

 private:
  void measure_speeds();
  /// Returns the time that it took.
  double step(double longest);
  void accelerate(double time, double dt);
  void move_bodies(double dt);
  void record(Sink& sink);
  /// Has time, front, volume and energy, and then the gauges' and the bodies' columns.
  [[nodiscard]] Table series() const;
  [[nodiscard]] Table particle_table() const;
  [[nodiscard]] double area() const;
  [[nodiscard]] double energy() const;
  /// A place in cells, as a scene has it.
  [[nodiscard]] Vec3 shown(Vec2 place) const;

  const Settings& settings_;
  std::uint64_t seed_;
  double duration_;
  double interval_;
  Section section_;
  std::vector<Body> bodies_;
  std::vector<Particle> particles_;
  Fields fields_;
  Pressure pressure_;
  Rotation rotation_;
  Hand hand_;
  std::vector<std::uint32_t> colours_;
  double initial_;
  std::vector<std::vector<double>> rows_;

  struct Course {
    double time = 0;
    double last_step = 0;
    std::uint64_t steps = 0;
    double top_speed = 0;
    double mean_speed = 0;  ///< the root of the mean square
    double run_up = 0;      ///< cells
    /// Sums over time, with the kinetic energy as the weight.
    double stirred = 0;
    double viscosity = 0;
  } course_;
};

}  // namespace colluvia::water
