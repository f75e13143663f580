#pragma once

#include "device/device.hpp"
#include "process/lava/device/tables.hpp"
#include "process/lava/simulation.hpp"

namespace colluvia::lava {

/// Lava whose state is on an OpenCL device, which takes whole batches of steps by itself. After each the host
/// learns a few numbers. It copies the state into its own sheet only when a frame, a checkpoint or the
/// results ask for that.
class DeviceSimulation final : public LavaSimulation {
 public:
  DeviceSimulation(const Setting& setting, Settings& settings, std::vector<Source> sources, const Lava& lava,
                   double typical);

  [[nodiscard]] std::vector<std::string> describe() const override;
  [[nodiscard]] double memory() const override;

 private:
  friend struct DeviceProbe;  // the tests look at single phases

  /// In the order of the kernels' arguments.
  enum Part : std::uint8_t {
    control,
    fields,
    indices,
    marks,
    wet,
    touched,
    sorted,
    moved,
    waiting,
    vents,
    rates,
    entries,
    terrain,
    tallies,
    counts,
    partials,
    parts
  };

  std::uint64_t go_on(double until) override;
  void fetch() const override;
  void restored() override { send_state(); }
  void survey() override {}  // the device notes the peaks
  [[nodiscard]] std::size_t molten() const override { return control_.molten; }
  void add_to_results(Results& results, const std::shared_ptr<const Maps>& maps, Warnings& warnings) override;

  [[nodiscard]] device::Setup setup() const;
  void make_room();
  void set_arguments() const;
  /// Starts one phase, and the choice of the next.
  void tick() const;
  void send_ground();
  void send_state();
  void take_state();
  /// Starts the kernels with the host's clock and state, and waits until they halt.
  void run_batch(device::Phase first, int steps, double until);
  void take_tallies();
  [[nodiscard]] std::vector<float> plane(int field, std::size_t first, std::size_t count) const;
  [[nodiscard]] std::array<std::pair<device::Field, Nodes<float>*>, 4> lasting_fields();

  Device device_;
  std::array<Device::Kernel, 2> kernels_;
  Device::Shape shape_;
  device::Setup setup_;
  std::array<Device::Buffer, parts> buffers_;
  device::Control control_{};
  std::vector<std::uint32_t> waiting_sources_;
  double ticks_per_step_ = 40;
  bool stale_ = false;  ///< the device has gone on since the sheet was filled
};

}  // namespace colluvia::lava
