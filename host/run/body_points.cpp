#include "run/body_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "pliant/error.hpp"
#include "run/body_parts.hpp"
#include "run/elaston_body.hpp"
#include "run/emitters.hpp"
#include "run/meshed_body.hpp"
#include "run/point_volumes.hpp"
#include "run/structured_body.hpp"

namespace pliant {
namespace {

/// A body that only rests against a collider loses fewer of its points to it than this.
constexpr double notable_share = 0.01;
constexpr double farthest_cell = 1e9;
/// The estimated volumes of an even cloud differ by less than this factor, but for a twentieth at either end.
constexpr double even_spread = 2.5;

double quantile(std::vector<double> values, double share) {
  const auto nth = values.begin() + std::ptrdiff_t(share * double(values.size()));
  std::ranges::nth_element(values, nth);
  return *nth;
}

/// Estimated volumes if the points are uneven, scaled to the body's volume where that is known.
std::vector<double> uneven_volumes(const BodyDescription& body, const std::vector<Vec3d>& points) {
  if (body.solver != SolverKind::embedding || !(body.interior_spacing || body.shape.cloud)) return {};
  std::vector<double> volumes = estimate_volumes(points);
  if (body.shape.cloud && !(quantile(volumes, 0.95) > even_spread * quantile(volumes, 0.05))) return {};

  if (body.measured_spacing) return volumes;
  const double estimated = std::accumulate(volumes.begin(), volumes.end(), 0.0), known = volume(body.shape);
  for (double& each : volumes)
    each = estimated > 0 ? each * known / estimated : known / double(volumes.size());
  return volumes;
}

/// Of the points that the ranks hold, in the order of the ranks.
void number_points(const Team& team, Body& body) {
  const std::vector<std::size_t> counts = team.collect(body.positions.size());
  body.first_id =
      std::accumulate(counts.begin(), counts.begin() + std::ptrdiff_t(team.rank()), std::size_t(0));
  body.held_elsewhere = std::accumulate(counts.begin(), counts.end(), std::size_t(0)) - body.positions.size();
}

void place_points(const BodyDescription& body, std::uint64_t seed, const Team& team, Body& result) {
  result.positions =
      body.interior_spacing
          ? sample_graded(body.shape, body.spacing, *body.interior_spacing, body.sampling, seed)
          : sample_portion(body.shape, body.spacing, body.sampling, seed, {team.rank(), team.size()});
  number_points(team, result);
  if (result.first_count() == 0) {
    const Vec3d size = extent(bounds(body.shape));
    throw InputError(
        fmt::format("{}: body '{}' is empty: its shape, {:.3g} x {:.3g} x {:.3g} m, holds no point at a "
                    "spacing of {:g} m. Lower "
                    "`cell_size` or `spacing`, or make the shape larger",
                    body.location, body.name, size.x, size.y, size.z, body.spacing));
  }
  result.volumes = uneven_volumes(body, result.positions);
  result.point_volume =
      result.volumes.empty() ? point_volume(body.shape, result.first_count()) : quantile(result.volumes, 0.5);
}

/// Takes the points that colliders cover out of both of the body's arrays.
void leave_out_covered(const SeedFilter& filter, Body& body) {
  const std::vector<char> covered = filter.covered(body.positions, 0);
  const auto thin_out = [&covered](auto& values) {
    std::size_t kept = 0;
    for (std::size_t id = 0; id < values.size(); ++id) {
      if (covered[id] == 0) values[kept++] = values[id];
    }
    values.resize(kept);
  };
  thin_out(body.positions);
  thin_out(body.volumes);
}

/// The ranks take turns, so that the sum rounds as it would on one.
Vec3d center_of_mass(const Body& body, const Team& team) {
  struct {
    Vec3d first, moment;
    double total;
  } sums{};
  for (std::size_t rank = 0; rank < team.size(); ++rank) {
    for (std::size_t id = 0; rank == team.rank() && id < body.positions.size(); ++id) {
      if (body.first_id + id == 0) sums.first = body.positions.front();
      const double share = body.volume_of(id) / body.point_volume;
      sums.moment = sums.moment + share * (body.positions[id] - sums.first);
      sums.total += share;
    }
    team.broadcast(sums, rank);
  }
  return sums.first + (1 / sums.total) * sums.moment;
}

}  // namespace

Body sample_body(const SceneDescription& scene, std::size_t index, const BodyParts& parts,
                 const SeedFilter& filter, const Warn& warn, const Team& team) {
  const BodyDescription& body = scene.bodies[index];
  const Bounds box = bounds(body.shape);
  if (largest(max(abs(box.min), abs(box.max))) > farthest_cell * scene.simulation.cell_size) {
    throw InputError(
        fmt::format("{}: body '{}' is more than 1e9 cells from the origin", body.location, body.name));
  }
  Body result{.material = body.material,
              .velocity = body.velocity,
              .angular_velocity = body.angular_velocity,
              .friction = body.friction,
              .solver = body.solver};
  if (body.emit) {
    result.point_volume = stream_of(scene, index).point_volume();
    result.poured_points = expected_points(scene, body);
    return result;
  }
  const char* cover = filter.has_solids() ? "a collider or a fem or rigid body," : "a collider";
  if (is_always_coupled(body.solver) || is_filled(body.solver)) {
    if (body.solver == SolverKind::elastons) {
      place_matter(body, result);
    } else if (is_structured(body.solver)) {
      place_structure(scene, index, parts, result);
    } else {
      place_vertices(parts.mesh, scene.simulation.cell_size, result);
    }
    if (body.solver != SolverKind::rigid) result.center = center_of_mass(result, team);
    if (const double share = is_filled(body.solver) ? covered_share(parts.mesh, filter, body.shape)
                             : result.matter        ? covered_matter_share(scene, result)
                                                    : covered_thin_share(result, filter);
        share > notable_share && warn) {
      warn(
          fmt::format("{}: {:.0f}% of body '{}' is inside {} or beyond the domain's walls. It is kept "
                      "whole, so that part may stay caught there",
                      body.location, 100 * share, body.name, cover));
    }
    return result;
  }
  const bool is_cut = body.solver == SolverKind::shape_matching;
  is_cut ? place_oriented_particles(parts.fragments, filter, result)
         : place_points(body, scene.simulation.seed + index, team, result);
  const std::size_t sampled = result.positions.size() + result.held_elsewhere;
  if (!is_cut) leave_out_covered(filter, result);
  number_points(team, result);
  if (result.first_count() == 0) {
    throw InputError(
        fmt::format("{}: body '{}' is empty: all of it is inside {} or beyond the domain's walls. A "
                    "closed mesh holds material only with `hollow = true`",
                    body.location, body.name, cover));
  }
  if (const std::size_t lost = sampled - result.first_count();
      double(lost) > notable_share * double(sampled) && warn) {
    warn(
        fmt::format("{}: {} of the {} points of body '{}' are inside {} or beyond the domain's "
                    "walls, and are left out",
                    body.location, lost, sampled, body.name, cover));
  }
  result.center = center_of_mass(result, team);
  return result;
}

}  // namespace pliant
