// pliant._core, which pliant/_core.pyi describes. The package's Python files make the public API of it.

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "python/dict_scene.hpp"
#include "python/readings.hpp"
#include "python/shared_simulation.hpp"
#include "run/run.hpp"
#include "scene/overrides.hpp"
#include "scene/read_scene.hpp"

namespace py = pybind11;

namespace pliant::python {
namespace {

using Overrides = std::vector<std::string>;
using Path = std::filesystem::path;
using Vector = std::array<double, 3>;

/// A message may quote a file, or a file's name, that is not UTF-8.
py::str text_of(const std::string& message) { return py::bytes(message).attr("decode")("utf-8", "replace"); }

void raise_as(const char* type, const char* message) {
  py::set_error(py::module_::import("pliant._errors").attr(type), text_of(message));
}

void translate(std::exception_ptr error) {  // NOLINT(performance-unnecessary-value-param): pybind11's type
  try {
    if (error) std::rethrow_exception(error);
  } catch (const InputError& fault) {
    raise_as("InputError", fault.what());
  } catch (const Error& fault) {
    raise_as("RunError", fault.what());
  } catch (const std::bad_alloc&) {
    raise_as("RunError", "out of memory");
  }
}

Scene parse_scene(const std::string& text, const Path& file, const Overrides& overrides,
                  const py::dict& arrays) {
  PointLists lists;
  for (const auto& [name, array] : arrays) {
    auto& list = lists[py::str(name)];
    for (const Vec3d& point : read_point_array(array, "points[" + std::string(py::repr(name)) + "]"))
      list.push_back({point.x, point.y, point.z});
  }
  const WithoutGil released;
  return Scene::parse(text, file, overrides, lists);
}

Scene scene_from_dict(const py::object& tables, const Path& folder, const Overrides& overrides) {
  Value source = read_dict(tables);
  const WithoutGil released;
  for (const std::string& assignment : overrides) apply_override(source, assignment);
  return Scene(std::make_shared<const SceneDescription>(read_scene(source, folder / "scene")));
}

void bind_scene(py::module_& module) {
  py::class_<Scene>(module, "Scene")
      .def_static("load", &Scene::load, py::call_guard<WithoutGil>())
      .def_static("parse", parse_scene)
      .def_static("from_dict", scene_from_dict)
      .def("frames", &Scene::frames)
      .def("fps", &Scene::fps)
      .def("body_names", &Scene::body_names)
      .def("body_index", &Scene::body_index);
}

/// The method that returns a copy of what a member function does.
template <class Member>
auto reading(Member member) {
  return [member](SharedSimulation& shared) { return shared.use(std::mem_fn(member)); };
}

void bind_simulation(py::module_& module) {
  py::class_<SharedSimulation>(module, "Simulation")
      .def(py::init([](const Scene& scene, const std::optional<Path>& checkpoint, const std::string& backend,
                       int threads, int device, const std::string& instruction_set, std::uint64_t schedule) {
        return std::make_unique<SharedSimulation>(
            scene, SimulationOptions{backend, threads, device, instruction_set, schedule}, checkpoint);
      }))
      .def("advance_frame", &SharedSimulation::advance_frame)
      .def("backend", reading(&Simulation::backend))
      .def("frame", reading(&Simulation::frame))
      .def("time", reading(&Simulation::time))
      .def("effort", [](SharedSimulation& shared) { return fields_of(reading(&Simulation::effort)(shared)); })
      .def("forces", [](SharedSimulation& shared) { return fields_of(reading(&Simulation::forces)(shared)); })
      .def("statistics",
           [](SharedSimulation& shared) {
             py::list bodies;
             for (const BodyStatistics& body : reading (&Simulation::statistics)(shared))
               bodies.append(fields_of(body));
             return bodies;
           })
      .def("points",
           [](SharedSimulation& shared, std::size_t body) {
             return fields_of(shared.use([&](Simulation& own) { return own.points(body); }));
           })
      .def("move_collider",
           [](SharedSimulation& shared, const std::string& name, const Vector& translate,
              const Vector& rotate) {
             shared.use([&](Simulation& own) { own.move_collider(name, translate, rotate); });
           })
      .def("save", [](SharedSimulation& shared,
                      const Path& file) { shared.use([&](Simulation& own) { own.save(file); }); })
      .def("take_warnings", [](SharedSimulation& shared) {
        py::list messages;
        for (const std::string& message : shared.take_warnings()) messages.append(text_of(message));
        return messages;
      });
}

}  // namespace
}  // namespace pliant::python

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(pliant::python::translate);
  module.attr("version") = pliant::version;
  pliant::python::bind_scene(module);
  pliant::python::bind_simulation(module);
}
