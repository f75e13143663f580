#pragma once

// OpenCL 1.2, as far as the processes need it. The runtime is looked for only when it is first wanted, so the
// product runs without one.

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace colluvia {

struct DeviceInfo {
  std::string key;  ///< for `--device`: "opencl:0"
  std::string name;
  std::string kind;  ///< "GPU", "CPU" or "accelerator"
  std::string version;
  double memory = 0;
  double largest_buffer = 0;
  std::size_t compute_units = 1;
  std::string unfit{};  ///< why it cannot be used, if so
};

/// Throws InputError, saying what to install, if there is none.
std::vector<DeviceInfo> opencl_devices();

/// Throws InputError unless it is "cpu", "opencl" or "opencl:N".
void check_device_key(const std::string& key);

/// One program on one device, with a queue that works in order. A failure throws std::runtime_error.
class Device {
 public:
  /// Each is released with its last copy.
  struct Buffer {
    std::shared_ptr<void> handle;
  };
  struct Kernel {
    std::shared_ptr<void> handle;
  };
  /// How a kernel is launched: so many groups of so many items.
  struct Shape {
    std::size_t groups = 1;
    std::size_t items = 1;
  };

  /// "opencl" is the first GPU, or else the first device. Throws InputError if there is no such device.
  Device(const std::string& key, const std::string& source);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] const DeviceInfo& info() const { return info_; }
  /// Throws InputError if buffers of these sizes cannot fit.
  void require_room(std::span<const std::size_t> sizes) const;
  /// Filled with zeros.
  [[nodiscard]] Buffer buffer(std::size_t bytes) const;
  void clear(const Buffer& buffer, std::size_t offset, std::size_t bytes) const;

  /// These wait for all that was started before. `first` counts in values.
  template <class T>
  void write(const Buffer& buffer, std::size_t first, std::span<T> values) const {
    write_bytes(buffer, first * sizeof(T), std::as_bytes(values));
  }
  template <class T>
  [[nodiscard]] std::vector<T> read(const Buffer& buffer, std::size_t first, std::size_t count) const {
    std::vector<T> values(count);
    read_bytes(buffer, first * sizeof(T), std::as_writable_bytes(std::span(values)));
    return values;
  }
  /// How many reads there have been.
  [[nodiscard]] std::size_t reads() const { return reads_; }

  [[nodiscard]] Kernel kernel(const char* name) const;
  /// One that suits the device, and that all these kernels allow.
  [[nodiscard]] Shape shape_for(std::span<const Kernel> kernels) const;
  /// Its arguments are a struct of settings, the buffers, and so many bytes of local memory.
  void set_arguments(const Kernel& kernel, std::span<const std::byte> settings,
                     std::span<const Buffer> buffers, std::size_t local_bytes) const;
  /// Does not wait.
  void launch(const Kernel& kernel, Shape shape) const;

 private:
  struct Handles;
  void write_bytes(const Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes) const;
  void read_bytes(const Buffer& buffer, std::size_t offset, std::span<std::byte> bytes) const;
  void check(int status, const char* doing) const;
  void build(const std::string& source);

  DeviceInfo info_;
  std::unique_ptr<Handles> handles_;
  mutable std::size_t reads_ = 0;
};

}  // namespace colluvia
