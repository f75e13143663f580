#pragma once

#include "process/lava/device/simulation.hpp"

namespace colluvia::lava {

/// Reaches into a run on a device.
struct DeviceProbe {
  explicit DeviceProbe(Simulation& simulation) : run(dynamic_cast<DeviceSimulation&>(simulation)) {}

  [[nodiscard]] std::size_t reads() const { return run.device_.reads(); }
  /// Over the last step, for each node.
  [[nodiscard]] std::vector<float> velocity(int axis) const {
    return run.plane(device::face_corrected + axis, 0, run.sheet().lattice.size());
  }

  /// Gives one east face a velocity of 1, and lets the coupling alone work on that.
  void couple(std::int32_t face, float tolerance) {
    run.setup_.coupling_tolerance = tolerance;
    run.set_arguments();
    device::Control control = run.control_;
    control.dt = 1;
    control.stage = 1;
    const auto phases = [&](device::Phase first) {
      control.phase = first;
      run.device_.write(run.buffers_[DeviceSimulation::control], 0, std::span(&control, 1));
      do {
        run.tick();
      } while (run.device_.read<device::Control>(run.buffers_[DeviceSimulation::control], 0, 1)[0].phase !=
               device::looking_ahead);
    };
    phases(device::finding_slopes);
    const float one = 1;
    run.device_.write(run.buffers_[DeviceSimulation::fields],
                      device::face_corrected * run.sheet().lattice.size() + face, std::span(&one, 1));
    phases(device::coupling);
  }

  DeviceSimulation& run;
};

}  // namespace colluvia::lava
