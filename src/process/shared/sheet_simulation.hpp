#pragma once

#include "particles/painter.hpp"
#include "process/shared/bed.hpp"
#include "process/shared/peaks.hpp"
#include "process/shared/source.hpp"

namespace colluvia {

/// The `[output]` of a process that moves a sheet.
struct SheetOutput {
  std::optional<double> interval;
  bool particles = true;
  double threshold = 0.1;

  void declare(Parameters& p);
  [[nodiscard]] std::vector<FileInfo> files(bool barriers) const;
  [[nodiscard]] Footprint footprint(bool with_pressure) const;
};

/// `[model]`'s resolution.
struct Resolution {
  std::optional<double> spacing;
  std::optional<double> particle_volume;
  double step = 1;

  void declare(Parameters& p);
  /// The least spacing of a lattice over this terrain.
  static double finest(const Terrain& terrain);
  /// Refuses a spacing or a number of particles that cannot be held, and fits the spacing to closed edges.
  void settle(const Terrain& terrain, double volume);
};

/// thickness, peak_thickness, peak_speed, arrival_time and surface, in this order.
std::vector<LayerInfo> sheet_layers(Measured measured);

/// What lava and flows have in common: sources feed a sheet of particles, which a process moves step by step
/// over the bed. This keeps the clock, the frames, the budget and the maps.
class SheetSimulation : public Simulation {
 public:
  struct Setup {
    const Setting& setting;
    std::vector<Source> sources;
    std::vector<BarrierLine>& barriers;
    const Resolution& resolution;
    const SheetOutput& output;
    Measured measured;
    bool sharp;            ///< whether the maps get sharp edges; see Painter
    double barrier_width;  ///< in cells
    std::size_t carried;   ///< as for Sheet
    std::size_t summed;
  };
  explicit SheetSimulation(Setup setup);

  bool advance(Sink& sink) final;
  [[nodiscard]] double progress() const final;
  [[nodiscard]] Frame frame() const final;
  Results results(Warnings& warnings) final;
  void transfer(Archive& archive) final;
  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] double memory() const override;
  [[nodiscard]] Stage stage() const override;
  [[nodiscard]] Scene scene() const override;
  std::string touch(const Touch& touch) final;

  [[nodiscard]] const Sheet& sheet() const { return sheet_; }
  [[nodiscard]] double time() const { return time_; }

 protected:
  /// The maps that the others are made from.
  struct Maps {
    Painter painter;
    Patchwork thickness;  ///< nodata where nothing ever came
    Patchwork peak_thickness;
    Patchwork peak_speed;
  };

  /// Releases what is due at time 0. The derived constructor ends with it.
  void begin();

  /// Takes a step that ends no later than `until`, releases what is due and sums the kernels. A process that
  /// keeps its state elsewhere takes many, and brings the sheet up to date only in `fetch`. Returns the work
  /// done, in particles moved.
  virtual std::uint64_t go_on(double until);
  /// Called before anything reads the sheet.
  virtual void fetch() const {}
  /// Called once the sheet has a restored state.
  virtual void restored() {}
  void sum();

  /// Moves the particles on by at most `longest`, and returns by how much.
  virtual double step(double longest) = 0;
  virtual void add_particle(std::size_t source, const Source::Spot& spot) = 0;
  /// Before the kernels are summed: a process whose particles live elsewhere lays them onto the sheet.
  virtual void project() {}
  /// After the kernels were summed: brings the process's fields and the peaks up to date.
  virtual void survey() = 0;
  virtual void prepare(std::int32_t /*strip*/) {}
  /// How far the material has come to rest, from 0 to 1. At 1, and with nothing more to come, the run ends.
  [[nodiscard]] virtual double settled() const = 0;

  /// All material at a node, vertically.
  [[nodiscard]] virtual float cover(std::int32_t node) const = 0;
  /// What the stage's tint shows, where there is cover.
  [[nodiscard]] virtual float tint(std::int32_t node) const = 0;
  /// On the map but in no particle.
  [[nodiscard]] virtual double laid_down() const = 0;
  virtual void add_to_frame(Frame& frame, const std::shared_ptr<const Maps>& maps) const = 0;
  virtual void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps,
                              Warnings& warnings) = 0;
  virtual void transfer_own(Archive& archive) = 0;

  [[nodiscard]] Layer layer(LayerInfo info, std::function<Patchwork()> paint) const;

  /// Calls `visit(row)` for each particle, in the order of a frame's.
  template <class Visit>
  void for_each_particle(Visit visit) const {
    for (std::size_t row = 0; row < sheet_.swarm.rows(); ++row) {
      if (sheet_.swarm.volume[row] > 0) visit(row);
    }
  }

  const Setting& setting_;
  const Resolution& resolution_;
  const SheetOutput& output_;
  const std::vector<BarrierLine>& barriers_;
  std::vector<Source> sources_;
  Sheet sheet_;
  Bed bed_;
  Peaks peaks_;
  double time_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t particle_steps_ = 0;
  /// What a step costs for each particle, against one on the lattice alone.
  std::uint64_t step_cost_ = 1;
  std::vector<Vec2> front_;  ///< time and distance

 private:
  [[nodiscard]] bool ended() const;
  [[nodiscard]] double next_frame() const;
  [[nodiscard]] double next_event() const;
  void release();
  void note_front();
  [[nodiscard]] double distance_from_sources(Vec2 point) const;
  [[nodiscard]] std::shared_ptr<const Maps> paint() const;
  void add_figures(Results& results, const Maps& maps) const;

  Measured measured_;
  bool sharp_;
  std::uint64_t frames_ = 0;
  double last_frame_ = -1;
  std::uint64_t next_front_ = 0;  ///< the step at which it is next measured
};

}  // namespace colluvia
