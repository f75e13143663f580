// colluvia._core, on which the package's Python is built. colluvia/_core.pyi has its types.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <mutex>
#include <thread>

#include "run/compare.hpp"
#include "run/stored.hpp"
#include "scenario/scenario.hpp"

namespace nb = nanobind;

namespace colluvia {
namespace {

using Texts = std::vector<std::string>;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

/// A run that works without the GIL, for one Python thread at a time, and stops for Python's signals.
class SharedRun {
 public:
  SharedRun(const Path& path, RunOptions options) {
    options.interrupted = [this] { return is_signalled(); };
    unlocked([&] { run_.emplace(path, std::move(options)); });
  }

  template <class Work>
  auto with(Work work) {
    return unlocked([&] {
      if (!run_) refuse("the simulation is closed");
      return work(*run_);
    });
  }
  void close() {
    unlocked([&] { run_.reset(); });
  }

 private:
  template <class Work>
  std::invoke_result_t<Work> unlocked(Work work) {
    try {
      const nb::gil_scoped_release release;
      const std::scoped_lock lock(mutex_);
      caller_ = std::this_thread::get_id();
      signalled_ = false;
      return work();
    } catch (const Interrupted&) {
      throw nb::python_error();  // what the signal's handler raised
    }
  }

  // Python runs its handlers on its own thread alone.
  bool is_signalled() {
    if (!signalled_ && std::this_thread::get_id() == caller_) {
      const nb::gil_scoped_acquire acquire;
      signalled_ = PyErr_CheckSignals() != 0;
    }
    return signalled_;
  }

  std::mutex mutex_;
  std::thread::id caller_;
  std::atomic<bool> signalled_ = false;
  std::optional<Run> run_;
};

/// Values, transform, CRS and unit.
nb::tuple to_python(Map map) {
  auto* values = new std::vector<float>(std::move(map.values));
  const nb::capsule owner(values, [](void* held) noexcept { delete static_cast<std::vector<float>*>(held); });
  const nb::ndarray<nb::numpy, float> array(
      values->data(), {static_cast<std::size_t>(map.rows), static_cast<std::size_t>(map.columns)}, owner);
  return nb::make_tuple(array, map.transform, map.crs, map.unit);
}

template <class Make>
nb::tuple unlocked_map(Make make) {
  return to_python([&] {
    const nb::gil_scoped_release release;
    return map_of(make());
  }());
}

template <class Value, class... Arguments>
auto method(Value (Run::*member)(Arguments...)) {
  return [member](SharedRun& shared, Arguments... arguments) {
    return shared.with([&](Run& run) { return (run.*member)(arguments...); });
  };
}

template <class Value>
auto method(Value (Run::*member)() const) {
  return [member](SharedRun& shared) { return shared.with([&](const Run& run) { return (run.*member)(); }); };
}

void bind_run(nb::module_& module) {
  const auto start = [](SharedRun* self, const std::string& path, const std::string& text,
                        const Texts& overrides, const Path& output, int threads, const std::string& device,
                        bool checkpoints, bool resume, bool calibrate) {
    new (self)
        SharedRun(path, {output, overrides, threads, {}, checkpoints, resume, calibrate, text, device});
  };
  nb::class_<SharedRun>(module, "Run")
      .def("__init__", start)
      .def("describe", method(&Run::describe))
      .def("warnings", method(&Run::warnings))
      .def("advance", method(&Run::advance))
      .def("advance_to", method(&Run::advance_to))
      .def("progress", method(&Run::progress))
      .def("time", method(&Run::time))
      .def("steer", method(&Run::steer))
      .def("figures", method(&Run::figures))
      .def("layer_names", method(&Run::layer_names))
      .def("layer", [](SharedRun& shared,
                       const std::string& name) { return to_python(method(&Run::layer)(shared, name)); })
      .def("finish", [](SharedRun& shared) { return method(&Run::finish)(shared).warnings; })
      .def("close", &SharedRun::close);
}

void bind_files(nb::module_& module) {
  module.def("read_map", [](const Path& path) {
    return unlocked_map([&] {
      Warnings warnings;
      return read_raster(path, warnings);
    });
  });
  module.def("terrain_of", [](const std::string& path, const std::string& text, const Texts& overrides) {
    return unlocked_map([&] {
      const Placement placement = terrain_of(path, overrides, text);
      return Raster::on(placement.terrain->frame(), placement.terrain->elevation());
    });
  });
  using Values = nb::ndarray<const float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
  const auto write = [](const Path& path, const Values& values, const std::array<double, 6>& transform,
                        const std::string& crs) {
    write_map(path, {static_cast<int>(values.shape(1)),
                     static_cast<int>(values.shape(0)),
                     transform,
                     crs,
                     "",
                     {values.data(), values.data() + values.size()}});
  };
  module.def("write_map", write, Unlocked());
  module.def("copy_result", copy_result, Unlocked());
  const auto score = [](const Path& result, const Path& observed) {
    Warnings warnings;
    std::map<std::string, double> scores;
    for (const Figure& figure : compare(result, observed, {}, warnings)) scores[figure.key] = figure.value;
    return std::pair(scores, warnings.messages());
  };
  module.def("compare", score, Unlocked());
}

}  // namespace
}  // namespace colluvia

NB_MODULE(_core, module) {
  const nb::exception<colluvia::InputError> input_error(module, "InputError", PyExc_ValueError);
  input_error.attr("__module__") = "colluvia";
  input_error.attr("__doc__") =
      "Something in the scenario or its files is wrong. The message is the command's.";
  module.def("version", colluvia::version);
  colluvia::bind_run(module);
  colluvia::bind_files(module);
}
