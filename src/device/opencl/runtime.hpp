#pragma once

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "device/device.hpp"

namespace colluvia::opencl {

/// Null if the system has no such function.
void* find_function(const char* name);

/// Calls an OpenCL function, which the program is not linked against.
#define COLLUVIA_CL(name)                                                              \
  [] {                                                                                 \
    static const auto function =                                                       \
        reinterpret_cast<decltype(&(name))>(::colluvia::opencl::find_function(#name)); \
    return function;                                                                   \
  }()

/// Throws as `opencl_devices` does.
const std::vector<std::pair<cl_device_id, DeviceInfo>>& all_devices();

}  // namespace colluvia::opencl
