#include "python/dict_scene.hpp"

#include <fmt/core.h>
#include <pybind11/numpy.h>

namespace py = pybind11;

namespace pliant::python {
namespace {

/// Far more than any scene has. It stops a dict that holds itself.
constexpr int deepest_nesting = 16;

std::string type_name(const py::handle& object) { return py::str(py::type::of(object).attr("__name__")); }

bool is_a(const py::handle& object, const char* module, const char* type) {
  return py::isinstance(object, py::module_::import(module).attr(type));
}

void read_whole_number(const py::handle& object, Value& value) {
  int overflow = 0;
  value.kind = Value::Kind::integer;
  value.integer = PyLong_AsLongLongAndOverflow(object.ptr(), &overflow);
  value.number = double(value.integer);
  if (overflow != 0) value.fail(fmt::format("'{}' is too large for a whole number; give a float", value.key));
}

Value read_item(const py::handle& object, const std::string& key, const std::string& location, int depth) {
  Value value{.key = key, .location = location};
  if (depth > deepest_nesting) value.fail("the scene is nested too deeply; does it hold itself?");
  if (py::isinstance<py::bool_>(object)) {
    value.kind = Value::Kind::boolean;
    value.boolean = object.cast<bool>();
  } else if (py::isinstance<py::int_>(object)) {
    read_whole_number(object, value);
  } else if (py::isinstance<py::float_>(object) || is_a(object, "numpy", "floating")) {
    value.kind = Value::Kind::real;
    value.number = py::float_(py::reinterpret_borrow<py::object>(object));
  } else if (py::isinstance<py::str>(object) || is_a(object, "os", "PathLike")) {
    value.kind = Value::Kind::text;
    value.text = py::bytes(py::module_::import("os").attr("fsencode")(object));
  } else if (is_a(object, "collections.abc", "Mapping")) {
    for (const auto& [name, item] : py::dict(py::reinterpret_borrow<py::object>(object))) {
      const std::string shown = py::repr(name);
      if (!py::isinstance<py::str>(name)) value.fail(fmt::format("the key {} is not a str", shown));
      value.items.push_back(
          read_item(item, py::str(name), fmt::format("{}[{}]", location, shown), depth + 1));
    }
  } else if (key == "positions" && !object.is_none()) {
    value.kind = Value::Kind::points;
    value.points = std::make_shared<const std::vector<Vec3d>>(read_point_array(object, location));
  } else if (py::isinstance<py::list>(object) || py::isinstance<py::tuple>(object)) {
    value.kind = Value::Kind::list;
    for (const py::handle& item : object)
      value.items.push_back(
          read_item(item, key, fmt::format("{}[{}]", location, value.items.size()), depth + 1));
  } else if (is_a(object, "numpy", "ndarray") || is_a(object, "numpy", "generic")) {
    return read_item(object.attr("tolist")(), key, location, depth + 1);
  } else {
    value.fail(object.is_none()
                   ? fmt::format("'{}' is None; leave the key out to get its default", key)
                   : fmt::format("'{}' is of the type {}; a scene holds dicts, lists, arrays, numbers, "
                                 "str, paths and bool",
                                 key, type_name(object)));
  }
  return value;
}

}  // namespace

Value read_dict(const py::handle& scene) {
  if (!is_a(scene, "collections.abc", "Mapping"))
    throw py::type_error("a scene must be a dict, not " + type_name(scene));
  return read_item(scene, "", "scene", 0);
}

std::vector<Vec3d> read_point_array(const py::handle& points, const std::string& location) {
  const py::array given = py::array::ensure(points);
  if (!given || std::string_view("fiu").find(given.dtype().kind()) == std::string_view::npos)
    throw InputError(location + ": points must be an N × 3 array of real numbers");
  if (given.ndim() != 2 || given.shape(1) != 3) {
    throw InputError(fmt::format("{}: points must be an N × 3 array, and this has the shape {}", location,
                                 std::string(py::str(given.attr("shape")))));
  }
  const py::array_t<double, py::array::c_style | py::array::forcecast> numbers(given);
  const auto rows = numbers.unchecked<2>();
  std::vector<Vec3d> all(rows.shape(0));
  for (py::ssize_t i = 0; i < rows.shape(0); ++i) all[i] = {rows(i, 0), rows(i, 1), rows(i, 2)};
  return all;
}

}  // namespace pliant::python
