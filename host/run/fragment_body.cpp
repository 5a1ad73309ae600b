#include "run/fragment_body.hpp"

#include <fmt/format.h>

#include "geometry/fill_shape.hpp"
#include "pliant/error.hpp"
#include "solvers/shape_matching/rules.hpp"

namespace pliant {
namespace {

/// A few large fragments need many tetrahedra to look like the shape, and many small ones can spare them.
double edge_length(const BodyDescription& body) {
  if (body.tet_size) return *body.tet_size;
  const double count = fragment_count(body);
  return std::cbrt(volume(body.shape) / count) / std::clamp(9 / std::pow(count, 0.25), 1.8, 7.0);
}

/// Sets how far the groups spread, on which the stiffness that gives Young's modulus depends.
void measure_groups(Body& body) {
  const std::size_t count = body.positions.size();
  std::vector<double> volumes(count);
  std::vector<Vec3d> moments(count);
  std::vector<Mat3d> squares(count);
  double own = 0, spread = 0;
  const auto add = [&](std::size_t group, std::size_t member) {
    const Vec3d arm = body.positions[member] - body.positions[group];
    volumes[group] += body.volumes[member];
    moments[group] = moments[group] + body.volumes[member] * arm;
    squares[group] = squares[group] + outer(body.volumes[member] * arm, arm);
    own += body.volumes[member] * body.oriented.ellipsoids[member].moment;
  };
  for (const auto& [a, b] : body.oriented.links) {
    add(a, b);
    add(b, a);
  }
  for (std::size_t id = 0; id < count; ++id) {
    add(id, id);
    const Mat3d centred = squares[id] - outer((1 / volumes[id]) * moments[id], moments[id]);
    if (trace(centred) > 0) spread += squared_norm(centred) / trace(centred);
  }
  body.oriented.spread = spread / (body.point_volume * double(count));
  body.oriented.own_spread = own / (body.point_volume * double(count));
}

}  // namespace

double fragment_count(const BodyDescription& body) {
  return std::max(std::round(volume(body.shape) / std::pow(body.spacing, 3)), 1.0);
}

double expected_tets(const BodyDescription& body) {
  return estimate_tet_count(body.shape, edge_length(body));
}

int most_links(const Fragments& fragments) {
  std::vector<int> counts(fragments.items.size());
  for (const auto& ends : fragments.links) {
    for (const std::uint32_t end : ends) ++counts[end];
  }
  return std::ranges::max(counts);
}

CutShape cut_shape(const SceneDescription& scene, std::size_t index) {
  const BodyDescription& body = scene.bodies[index];
  try {
    CutShape cut{fill_shape(body.shape, edge_length(body))};
    cut.fragments =
        make_fragments(cut.filled.mesh, std::size_t(fragment_count(body)), scene.simulation.seed + index);
    if (most_links(cut.fragments) >= shape_matching::most_members) {
      throw InputError(
          fmt::format("one fragment touches more than {} others; give a `spacing` other than {:g} m",
                      shape_matching::most_members - 1, body.spacing));
    }
    return cut;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: body '{}': {}", body.location, body.name, error.what()));
  }
}

void place_oriented_particles(const Fragments& fragments, const SeedFilter& filter, Body& body) {
  for (const Fragment& fragment : fragments.items) {
    body.positions.push_back(fragment.center);
    body.volumes.push_back(fragment.volume);
    body.point_volume += fragment.volume / double(fragments.items.size());
    body.oriented.ellipsoids.push_back(fragment.ellipsoid);
  }
  body.oriented.links = fragments.links;
  measure_groups(body);
  const std::vector<char> covered = filter.covered(body.positions, 0);
  for (std::uint32_t id = 0; id < covered.size(); ++id) {
    if (covered[id] != 0) body.oriented.left_out.push_back(id);
  }
}

}  // namespace pliant
