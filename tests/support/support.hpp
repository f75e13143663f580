#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <map>

#include "io/files.hpp"

namespace colluvia::test {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

/// A folder that goes when the test ends.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] Path operator/(const std::string& name) const { return path_ / name; }
  Path write(const std::string& name, std::string_view bytes) const;  // NOLINT(modernize-use-nodiscard)

 private:
  Path path_;
};

Path source_folder();
Path shared_folder();

/// The names of the bundled ones, the scenario of one, and the overrides that make it quick.
std::vector<std::string> examples();
Path example(const std::string& name);
std::vector<std::string> quick_settings(const std::string& name);
/// Those that make it as small as it can be.
std::vector<std::string> tiny_settings(const std::string& name);

#define SKIP_WITHOUT_SHARED() \
  if (!std::filesystem::exists(::colluvia::test::shared_folder())) GTEST_SKIP() << "needs ../shared"

/// The message of the InputError that `work` throws, or "accepted".
std::string refusal(const std::function<void()>& work);

struct Exit {
  int status = 0;
  std::string output;  ///< stdout and stderr
};

/// Runs a shell line in the folder. `colluvia` is the command under test.
Exit shell(const Scratch& scratch, const std::string& line);

/// The bytes of every file in a folder.
std::map<std::string, std::string> contents(const Path& folder);

/// Byte for byte, but for the times that two files record.
void expect_same_results(const Path& first, const Path& second);

/// Twelve small flows, which stop on the map.
inline constexpr const char* small_ensemble = R"(process = "flow"
[terrain]
landform = "plane"
size = [200, 100]
cell = 2
slope = 10
[[source]]
at = [30, 50]
radius = 10
thickness = 6
offset = [0, { normal = [0, 3] }]
[material]
rheology = "voellmy"
mu = { uniform = [0.2, 0.5] }
xi = 2000
density = 300
[model]
spacing = 3
particle_volume = 1
[ensemble]
runs = 12
dem_error = 0.05
)";

/// A few blocks down a slope that ends in time for them to leave it.
inline constexpr const char* small_scenario = R"(process = "rockfall"
[terrain]
landform = "cliff"
size = [120, 80]
[block]
volume = 0.5
[[source]]
at = [18, 40]
drop = 2
count = 50
)";

}  // namespace colluvia::test
