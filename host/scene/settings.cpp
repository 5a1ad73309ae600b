#include "scene/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "scene/attribute_names.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

constexpr int most_frames = 1'000'000'000;

/// A list of different names. One name alone counts as a list of one.
std::vector<std::string> read_choices(const Value& value, const Names& names) {
  std::vector<std::string> chosen;
  for (const Value& item : value.kind == Value::Kind::list ? value.items : std::vector{value}) {
    as_choice(item, names);
    if (std::ranges::find(chosen, item.text) != chosen.end()) {
      item.fail(fmt::format("'{}' lists '{}' twice", value.key, item.text));
    }
    chosen.push_back(item.text);
  }
  return chosen;
}

}  // namespace

SimulationDescription read_simulation(const Value& value) {
  const Table table(
      value, "[simulation]",
      {"frames", "fps", "cell_size", "gravity", "integrator", "time_step", "cfl", "rpic_damping", "drag",
       "wind", "seed", "contact_iterations", "hair_impulses", "crowd_speed"});
  SimulationDescription simulation;
  if (const Value* integrator = table.find("integrator"))
    simulation.implicit = as_choice(*integrator, {"explicit", "implicit"}) == 1;
  if (const Value* frames = table.find("frames"))
    simulation.frames = static_cast<int>(as_integer(*frames, 0, most_frames));
  if (const Value* seed = table.find("seed")) {
    simulation.seed = as_integer(*seed, 0, std::numeric_limits<std::int64_t>::max());
  }
  if (const Value* iterations = table.find("contact_iterations"))
    simulation.contact_iterations = static_cast<int>(as_integer(*iterations, 1, 10'000));
  if (const Value* impulses = table.find("hair_impulses")) simulation.hair_impulses = as_boolean(*impulses);
  if (const Value* speed = table.find("crowd_speed"))
    simulation.crowd_speed = as_number(*speed, not_negative);
  simulation.fps = table.number("fps", positive, simulation.fps);
  simulation.cell_size = as_number(table.require("cell_size"), positive);
  simulation.gravity = table.vector("gravity", simulation.gravity);
  simulation.time_step = table.number("time_step", positive, simulation.time_step);
  simulation.cfl = table.number("cfl", {{0, false}, {1, true}}, simulation.cfl);
  simulation.rpic_damping = table.number("rpic_damping", zero_to_one, simulation.rpic_damping);
  simulation.drag = table.number("drag", not_negative, simulation.drag);
  simulation.wind = table.vector("wind", simulation.wind);
  if (const Value* wind = table.find("wind"); wind != nullptr && simulation.drag == 0) {
    const Value* drag = table.find("drag");
    blame(drag != nullptr ? *drag : *wind, *wind)
        .fail(
            "'wind' needs a 'drag' greater than 0: the wind acts only through drag, which is the rate, in "
            "1/s, at which material takes on the wind's velocity");
  }
  return simulation;
}

DomainDescription read_domain(const Value& value) {
  const Table table(value, "[domain]", {"min", "max", "boundary"});
  const auto [low, high] = table.corners();
  return {low, high, table.choice("boundary", {"delete", "wall"}, DomainBoundary::remove)};
}

OutputDescription read_output(const Value& value) {
  const Table table(value, "[output]", {"formats", "attributes", "every", "checkpoint_every"});
  OutputDescription output;
  if (const Value* formats = table.find("formats"))
    output.formats = read_choices(*formats, {"vtu", "ply", "usd"});
  if (const Value* attributes = table.find("attributes")) {
    Names names;
    for (const AttributeName& attribute : attribute_names) names.emplace_back(attribute.name);
    output.attributes = read_choices(*attributes, names);
  }
  if (const Value* every = table.find("every"))
    output.every = static_cast<int>(as_integer(*every, 1, most_frames));
  if (const Value* every = table.find("checkpoint_every"))
    output.checkpoint_every = static_cast<int>(as_integer(*every, 1, most_frames));
  return output;
}

}  // namespace pliant
