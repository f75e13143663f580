#pragma once

#include <memory>
#include <optional>

#include "core/archive.hpp"
#include "core/error.hpp"
#include "core/parameters.hpp"
#include "model/scene.hpp"

namespace colluvia {

/// What there is to see at this moment, in local metres.
struct Frame {
  /// A value for each particle.
  struct Attribute {
    std::string name;
    std::vector<float> values{};
  };

  double time = 0;
  std::vector<Vec3> particles;
  std::vector<Attribute> attributes;
  /// They read the simulation: use them before it advances.
  std::vector<Layer> layers;
  /// The material's smooth surface, where it is no height field.
  std::function<Mesh()> surface{};
};

inline constexpr const char* frames_file = "frames.nc";
inline constexpr const char* particles_file = "particles.pvd";
inline constexpr const char* surfaces_file = "surfaces.pvd";
/// The first of a numbered series.
inline constexpr const char* first_ply_file = "surface_00000.ply";

/// Takes the results that grow with the run, so that a process need not hold them.
class Sink {
 public:
  virtual ~Sink() = default;
  /// Appends the rows of these tables, which have the same columns, to the file of that name.
  virtual void append(const std::string& file, std::span<const Table> parts) = 0;
  /// Adds a frame to the run's animation.
  virtual void record(const Frame& /*frame*/) {}
  /// Told between any two steps, when the simulation's `scene` may be read. False ends `advance` early, which
  /// changes no result.
  virtual bool look(double /*time*/) { return true; }
};

/// Takes nothing.
class Discard : public Sink {
 public:
  void append(const std::string& /*file*/, std::span<const Table> /*parts*/) override {}
};

/// A run that falls into pieces which do not meet, so that other threads and machines can do them. Pieces and
/// answers are bytes. The saved state is that of the answers absorbed: pieces that were out are given again.
class Divisible {
 public:
  using Stopped = std::function<bool()>;
  virtual ~Divisible() = default;

  /// None if all are out, or if the next depends on answers to come. So many `hands` share the work.
  virtual std::optional<std::string> next_piece(std::size_t hands) = 0;
  /// On any thread, in any copy of the same scenario. Throws Interrupted soon after `stopped`.
  [[nodiscard]] virtual std::string work_on(const std::string& piece, const Stopped& stopped) const = 0;
  /// In the order in which the pieces were given out.
  virtual void absorb(std::string answer, int rank, Sink& sink) = 0;
  /// How many pieces one machine should work on at a time, at most.
  [[nodiscard]] virtual std::size_t at_once() const = 0;
};

/// One run of one process. It touches no file, clock or terminal.
class Simulation {
 public:
  virtual ~Simulation() = default;

  /// Does a fraction of a second's work. Returns false once nothing is left to do.
  virtual bool advance(Sink& sink) = 0;
  /// From 0 to 1.
  [[nodiscard]] virtual double progress() const = 0;
  [[nodiscard]] virtual Frame frame() const = 0;
  /// The results so far. Their layers read the simulation: use them before it advances or ends.
  virtual Results results(Warnings& warnings) = 0;

  [[nodiscard]] virtual Stage stage() const = 0;
  /// Unlike a frame, it is small and quick to make, however large the run is.
  [[nodiscard]] virtual Scene scene() const = 0;
  /// Does what the stage's hint says. Where that takes a further `[[source]]`, returns its keys but for `at`.
  virtual std::string touch(const Touch& /*touch*/) { return ""; }

  /// Saves the state to an archive, or restores it from one that the same scenario saved. That scenario may
  /// have differed in its steerable keys, and have been shorter or lacked the last sources.
  virtual void transfer(Archive& archive) = 0;

  virtual Divisible* divisible() { return nullptr; }

  /// What was understood, a line each, for `colluvia check` and the report.
  [[nodiscard]] virtual std::vector<std::string> describe() const = 0;
  /// Scenario text with the coefficients that make the process's fast model behave like its detailed one.
  [[nodiscard]] virtual std::string fit_coefficients() const {
    refuse("this process has no coefficients to fit");
  }
  /// Bytes that the run will need beside the terrain.
  [[nodiscard]] virtual double memory() const = 0;
};

/// What every scenario has.
struct Setting {
  std::shared_ptr<const Terrain> terrain;
  std::uint64_t seed = 1;
  std::optional<double> duration;
  std::string device = "cpu";  ///< as `--device` names it
};

/// What a run reached, for comparisons and ensembles. A process without maps names no layer.
struct Footprint {
  std::string layer;
  double threshold = 0;
  /// The layers of which an ensemble maps percentiles. Where a member never came, a peak counts as 0 and the
  /// arrival as never.
  std::vector<std::string> peaks{};
  std::string arrival{};
};

/// A kind of movement: its settings, what it writes, and how to start it.
class Process {
 public:
  virtual ~Process() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string summary() const = 0;
  /// What its results must not be trusted for; the report prints it.
  [[nodiscard]] virtual std::vector<std::string> limits() const = 0;

  /// If not, `start` may get no terrain, and then makes one for the results.
  [[nodiscard]] virtual bool needs_terrain() const { return true; }

  /// Whether `start` heeds the setting's device.
  [[nodiscard]] virtual bool runs_on_devices() const { return false; }

  virtual void declare(Parameters& parameters) = 0;
  [[nodiscard]] virtual std::vector<ResultTable> presets() const = 0;

  /// What a run with the present settings writes.
  [[nodiscard]] virtual std::vector<LayerInfo> layers() const = 0;
  [[nodiscard]] virtual std::vector<FileInfo> files() const = 0;
  [[nodiscard]] virtual Footprint footprint() const = 0;

  /// Checks the settings against each other and the terrain, and fills in those left to a default.
  /// The simulation reads the settings, so the process must outlive it.
  virtual std::unique_ptr<Simulation> start(Setting& setting, Warnings& warnings) = 0;
};

}  // namespace colluvia
