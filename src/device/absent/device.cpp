// For a build without OpenCL's headers. No Device can be made, so nothing but its constructor is ever called.

#include "device/device.hpp"

#include "core/error.hpp"

namespace colluvia {
namespace {

[[noreturn]] void absent() {
  refuse("this build has no OpenCL; install opencl-c-headers and your card's OpenCL driver, and build again");
}

}  // namespace

struct Device::Handles {};

std::vector<DeviceInfo> opencl_devices() { absent(); }
Device::Device(const std::string&, const std::string&) { absent(); }
Device::~Device() = default;
void Device::require_room(std::span<const std::size_t>) const { absent(); }
Device::Buffer Device::buffer(std::size_t) const { absent(); }
void Device::clear(const Buffer&, std::size_t, std::size_t) const { absent(); }
void Device::write_bytes(const Buffer&, std::size_t, std::span<const std::byte>) const { absent(); }
void Device::read_bytes(const Buffer&, std::size_t, std::span<std::byte>) const { absent(); }
Device::Kernel Device::kernel(const char*) const { absent(); }
Device::Shape Device::shape_for(std::span<const Kernel>) const { absent(); }
void Device::set_arguments(const Kernel&, std::span<const std::byte>, std::span<const Buffer>,
                           std::size_t) const {
  absent();
}
void Device::launch(const Kernel&, Shape) const { absent(); }

}  // namespace colluvia
