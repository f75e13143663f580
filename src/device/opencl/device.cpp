#include <mutex>
#include <numeric>

#include "core/error.hpp"
#include "core/machine.hpp"
#include "core/strings.hpp"
#include "device/opencl/runtime.hpp"

namespace colluvia {
namespace {

template <class Handle>
std::shared_ptr<std::remove_pointer_t<Handle>> owned(Handle handle, cl_int (*release)(Handle)) {
  return {handle, [release](Handle held) {
            if (held != nullptr) release(held);
          }};
}

const std::pair<cl_device_id, DeviceInfo>& chosen_device(const std::string& key) {
  const auto& all = opencl::all_devices();
  const auto rank = [&](const auto& entry) {
    const DeviceInfo& info = entry.second;
    return std::tuple(info.key != key, !info.unfit.empty(), info.kind != "GPU");
  };
  const auto& best = *std::ranges::min_element(all, {}, rank);
  if (key != "opencl" && key != best.second.key)
    refuse("--device: there is no {}; `colluvia devices` lists them", key);
  if (!best.second.unfit.empty())
    refuse("--device: {} cannot be used: {}", best.second.name, best.second.unfit);
  return best;
}

cl_mem memory_of(const Device::Buffer& buffer) { return static_cast<cl_mem>(buffer.handle.get()); }
cl_kernel kernel_of(const Device::Kernel& kernel) { return static_cast<cl_kernel>(kernel.handle.get()); }

}  // namespace

struct Device::Handles {
  cl_device_id id = nullptr;
  std::shared_ptr<_cl_context> context;
  std::shared_ptr<_cl_program> program;
  std::shared_ptr<_cl_command_queue> queue;
};

Device::Device(const std::string& key, const std::string& source) : handles_(std::make_unique<Handles>()) {
  // An ensemble's members start together, and not every driver bears that.
  static std::mutex starting;
  const std::scoped_lock lock(starting);
  std::tie(handles_->id, info_) = chosen_device(key);
  cl_int status = CL_SUCCESS;
  handles_->context =
      owned(COLLUVIA_CL(clCreateContext)(nullptr, 1, &handles_->id, nullptr, nullptr, &status),
            COLLUVIA_CL(clReleaseContext));
  check(status, "starting");
  handles_->queue =
      owned(COLLUVIA_CL(clCreateCommandQueue)(handles_->context.get(), handles_->id, 0, &status),
            COLLUVIA_CL(clReleaseCommandQueue));
  check(status, "starting");
  build(source);
}

Device::~Device() { COLLUVIA_CL(clFinish)(handles_->queue.get()); }

void Device::build(const std::string& source) {
  const char* text = source.c_str();
  cl_int status = CL_SUCCESS;
  handles_->program =
      owned(COLLUVIA_CL(clCreateProgramWithSource)(handles_->context.get(), 1, &text, nullptr, &status),
            COLLUVIA_CL(clReleaseProgram));
  check(status, "reading its kernels");
  cl_program program = handles_->program.get();
  status = COLLUVIA_CL(clBuildProgram)(program, 1, &handles_->id,
                                       "-cl-std=CL1.2 -cl-single-precision-constant -w", nullptr, nullptr);
  if (status == CL_SUCCESS) return;
  std::size_t size = 0;
  COLLUVIA_CL(clGetProgramBuildInfo)(program, handles_->id, CL_PROGRAM_BUILD_LOG, 0, nullptr, &size);
  std::string log(size + 1, '\0');
  COLLUVIA_CL(clGetProgramBuildInfo)(program, handles_->id, CL_PROGRAM_BUILD_LOG, size, log.data(), nullptr);
  log.resize(std::min<std::size_t>(log.find('\0'), 2000));
  throw std::runtime_error(fmt::format(
      "{} cannot build the kernels (OpenCL error {}); update its driver, or leave out --device. It says:\n{}",
      info_.name, status, trim(log)));
}

void Device::check(int status, const char* doing) const {
  if (status == CL_SUCCESS) return;
  const bool full = status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_RESOURCES ||
                    status == CL_OUT_OF_HOST_MEMORY || status == CL_INVALID_BUFFER_SIZE;
  throw std::runtime_error(fmt::format(
      "{} {} while {} (OpenCL error {}){}", info_.name, full ? "ran out of memory or resources" : "failed",
      doing, status,
      full ? "; close other programs that use it, widen model.spacing, or leave out --device" : ""));
}

void Device::require_room(std::span<const std::size_t> sizes) const {
  const double all = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  const auto largest = static_cast<double>(std::ranges::max(sizes));
  if (all <= info_.memory && largest <= info_.largest_buffer) return;
  refuse(
      "the run needs {} of memory on {}, with {} in one piece, and that has {}, with {} in one piece; crop "
      "the DEM, widen model.spacing, or leave out --device",
      readable_bytes(all), info_.name, readable_bytes(largest), readable_bytes(info_.memory),
      readable_bytes(info_.largest_buffer));
}

// A driver may put off finding the memory until the buffer is first used.
Device::Buffer Device::buffer(std::size_t bytes) const {
  bytes = std::max<std::size_t>(bytes, 16);
  cl_int status = CL_SUCCESS;
  Buffer buffer{
      owned(COLLUVIA_CL(clCreateBuffer)(handles_->context.get(), CL_MEM_READ_WRITE, bytes, nullptr, &status),
            COLLUVIA_CL(clReleaseMemObject))};
  check(status, "making room");
  clear(buffer, 0, bytes);
  check(COLLUVIA_CL(clFinish)(handles_->queue.get()), "making room");
  return buffer;
}

void Device::clear(const Buffer& buffer, std::size_t offset, std::size_t bytes) const {
  const cl_int zero = 0;
  check(COLLUVIA_CL(clEnqueueFillBuffer)(handles_->queue.get(), memory_of(buffer), &zero, sizeof zero, offset,
                                         bytes, 0, nullptr, nullptr),
        "making room");
}

void Device::write_bytes(const Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes) const {
  if (bytes.empty()) return;
  check(COLLUVIA_CL(clEnqueueWriteBuffer)(handles_->queue.get(), memory_of(buffer), CL_TRUE, offset,
                                          bytes.size(), bytes.data(), 0, nullptr, nullptr),
        "taking data");
}

void Device::read_bytes(const Buffer& buffer, std::size_t offset, std::span<std::byte> bytes) const {
  if (bytes.empty()) return;
  ++reads_;
  check(COLLUVIA_CL(clEnqueueReadBuffer)(handles_->queue.get(), memory_of(buffer), CL_TRUE, offset,
                                         bytes.size(), bytes.data(), 0, nullptr, nullptr),
        "working");
}

Device::Kernel Device::kernel(const char* name) const {
  cl_int status = CL_SUCCESS;
  Kernel kernel{owned(COLLUVIA_CL(clCreateKernel)(handles_->program.get(), name, &status),
                      COLLUVIA_CL(clReleaseKernel))};
  check(status, "loading a kernel");
  return kernel;
}

// A processor does best with one long loop for each core, and a card with many items side by side.
Device::Shape Device::shape_for(std::span<const Kernel> kernels) const {
  if (info_.kind == "CPU") return {info_.compute_units, 1};
  std::array<std::size_t, 16> along_axes{};
  check(COLLUVIA_CL(clGetDeviceInfo)(handles_->id, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof along_axes,
                                     along_axes.data(), nullptr),
        "starting");
  Shape shape{4 * info_.compute_units, std::min<std::size_t>(256, along_axes[0])};
  for (const Kernel& kernel : kernels) {
    std::size_t most = 1;
    check(COLLUVIA_CL(clGetKernelWorkGroupInfo)(kernel_of(kernel), handles_->id, CL_KERNEL_WORK_GROUP_SIZE,
                                                sizeof most, &most, nullptr),
          "starting");
    shape.items = std::min(shape.items, most);
  }
  return shape;
}

void Device::set_arguments(const Kernel& kernel, std::span<const std::byte> settings,
                           std::span<const Buffer> buffers, std::size_t local_bytes) const {
  cl_uint index = 0;
  const auto set = [&](std::size_t size, const void* value) {
    check(COLLUVIA_CL(clSetKernelArg)(kernel_of(kernel), index++, size, value), "loading a kernel");
  };
  set(settings.size(), settings.data());
  for (const Buffer& buffer : buffers) {
    const std::array handle{memory_of(buffer)};
    set(sizeof handle, static_cast<const void*>(handle.data()));
  }
  set(local_bytes, nullptr);
}

void Device::launch(const Kernel& kernel, Shape shape) const {
  const std::size_t all = shape.groups * shape.items;
  check(COLLUVIA_CL(clEnqueueNDRangeKernel)(handles_->queue.get(), kernel_of(kernel), 1, nullptr, &all,
                                            &shape.items, 0, nullptr, nullptr),
        "working");
}

}  // namespace colluvia
