#include "core/error.hpp"
#include "device/device.hpp"

namespace colluvia {

void check_device_key(const std::string& key) {
  const bool numbered = key.starts_with("opencl:") && key.size() > 7 &&
                        key.find_first_not_of("0123456789", 7) == std::string::npos;
  if (key != "cpu" && key != "opencl" && !numbered)
    refuse(R"(--device: "{}" is not cpu, opencl or opencl:N; `colluvia devices` lists them)", key);
}

}  // namespace colluvia
