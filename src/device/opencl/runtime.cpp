// Finds the OpenCL runtime and its devices.

#include "device/opencl/runtime.hpp"

#include <dlfcn.h>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

constexpr const char* what_to_install =
    "install your card's OpenCL driver, on Debian nvidia-opencl-icd, mesa-opencl-icd or intel-opencl-icd; or "
    "pocl-opencl-icd, which runs on the processor";

template <class T>
T fact(cl_device_id device, cl_device_info key) {
  T value{};
  COLLUVIA_CL(clGetDeviceInfo)(device, key, sizeof value, &value, nullptr);
  return value;
}

std::string text_fact(cl_device_id device, cl_device_info key) {
  return std::string(trim(fact<std::array<char, 1024>>(device, key).data()));
}

DeviceInfo info_of(cl_device_id device, std::size_t number) {
  const auto type = fact<cl_device_type>(device, CL_DEVICE_TYPE);
  const char* other = (type & CL_DEVICE_TYPE_CPU) != 0 ? "CPU" : "accelerator";
  DeviceInfo info{
      .key = fmt::format("opencl:{}", number),
      .name = text_fact(device, CL_DEVICE_NAME),
      .kind = (type & CL_DEVICE_TYPE_GPU) != 0 ? "GPU" : other,
      .version = text_fact(device, CL_DEVICE_VERSION),
      .memory = static_cast<double>(fact<cl_ulong>(device, CL_DEVICE_GLOBAL_MEM_SIZE)),
      .largest_buffer = static_cast<double>(fact<cl_ulong>(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE)),
      .compute_units = std::max<std::size_t>(1, fact<cl_uint>(device, CL_DEVICE_MAX_COMPUTE_UNITS))};
  if (info.version < "OpenCL 1.2") info.unfit = "it is older than OpenCL 1.2";
  if (text_fact(device, CL_DEVICE_PROFILE) != "FULL_PROFILE") info.unfit = "it has only the embedded profile";
  if (fact<cl_bool>(device, CL_DEVICE_ENDIAN_LITTLE) == CL_FALSE) info.unfit = "it is big-endian";
  if (fact<cl_bool>(device, CL_DEVICE_AVAILABLE) == CL_FALSE) info.unfit = "it is not available";
  return info;
}

std::vector<std::pair<cl_device_id, DeviceInfo>> find_devices() {
  if (opencl::find_function("clEnqueueFillBuffer") == nullptr)
    refuse("there is no OpenCL runtime; {}", what_to_install);
  constexpr cl_uint most = 64;
  std::array<cl_platform_id, most> platforms{};
  cl_uint count = 0;
  if (COLLUVIA_CL(clGetPlatformIDs)(most, platforms.data(), &count) != CL_SUCCESS) count = 0;
  std::vector<std::pair<cl_device_id, DeviceInfo>> found;
  for (cl_platform_id platform : std::span(platforms).first(std::min(count, most))) {
    std::array<cl_device_id, most> devices{};
    if (COLLUVIA_CL(clGetDeviceIDs)(platform, CL_DEVICE_TYPE_ALL, most, devices.data(), &count) != CL_SUCCESS)
      continue;
    for (cl_device_id device : std::span(devices).first(std::min(count, most)))
      found.emplace_back(device, info_of(device, found.size()));
  }
  if (found.empty()) refuse("there is no OpenCL device; {}", what_to_install);
  return found;
}

}  // namespace

// A checker such as Oclgrind puts its own functions before the library's.
void* opencl::find_function(const char* name) {
  if (void* loaded = dlsym(RTLD_DEFAULT, name)) return loaded;
  static void* const library = dlopen("libOpenCL.so.1", RTLD_NOW);
  return library != nullptr ? dlsym(library, name) : nullptr;
}

const std::vector<std::pair<cl_device_id, DeviceInfo>>& opencl::all_devices() {
  static const auto devices = find_devices();
  return devices;
}

std::vector<DeviceInfo> opencl_devices() {
  std::vector<DeviceInfo> infos;
  for (const auto& entry : opencl::all_devices()) infos.push_back(entry.second);
  return infos;
}

}  // namespace colluvia
