#include "python/readings.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace py::literals;

namespace pliant::python {
namespace {

/// Rows of `width` numbers, or with a width of 1 a plain list of them.
template <class Number, class Item>
py::array adopt(std::vector<Item> items, std::size_t width) {
  std::vector<std::size_t> shape{items.size() * sizeof(Item) / (width * sizeof(Number))};
  if (width > 1) shape.push_back(width);
  auto kept = std::make_unique<std::vector<Item>>(std::move(items));
  const py::capsule owner(kept.get(), [](void* memory) { delete static_cast<std::vector<Item>*>(memory); });
  return py::array_t<Number>(shape, reinterpret_cast<const Number*>(kept.release()->data()), owner);
}

py::array vector_of(const std::array<double, 3>& value) { return py::array_t<double>(3, value.data()); }

}  // namespace

py::dict fields_of(BodyFrame frame) {
  py::dict attributes;
  for (Attribute& each : frame.attributes) {
    py::array values = adopt<float>(std::move(each.values), each.components);
    attributes[each.name.c_str()] =
        each.components == 9 ? values.reshape({values.shape(0), py::ssize_t(3), py::ssize_t(3)}) : values;
  }
  return py::dict("positions"_a = adopt<double>(std::move(frame.positions), 3),
                  "velocities"_a = adopt<float>(std::move(frame.velocities), 3),
                  "ids"_a = adopt<std::int32_t>(std::move(frame.ids), 1), "attributes"_a = attributes,
                  "edges"_a = adopt<std::uint32_t>(std::move(frame.edges), 2),
                  "faces"_a = adopt<std::uint32_t>(std::move(frame.faces), 3));
}

py::dict fields_of(const BodyStatistics& body) {
  return py::dict(
      "points"_a = body.points, "mass"_a = body.mass, "center_of_mass"_a = vector_of(body.center_of_mass),
      "momentum"_a = vector_of(body.momentum), "angular_momentum"_a = vector_of(body.angular_momentum),
      "kinetic_energy"_a = body.kinetic_energy, "elastic_energy"_a = body.elastic_energy,
      "min"_a = vector_of(body.min), "max"_a = vector_of(body.max));
}

py::dict fields_of(const Effort& effort) {
  return py::dict("steps"_a = effort.steps, "particle_steps"_a = effort.particle_steps,
                  "seconds"_a = effort.seconds, "stages"_a = effort.stages,
                  "retried_steps"_a = effort.retried_steps);
}

py::dict fields_of(const std::vector<Force>& forces) {
  py::dict named;
  for (const Force& force : forces) named[force.name.c_str()] = vector_of(force.value);
  return named;
}

}  // namespace pliant::python
