#include "run/memory_budget.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>

#include "pliant/error.hpp"
#include "run/emitters.hpp"
#include "run/fragment_body.hpp"
#include "run/frame_writer.hpp"
#include "run/meshed_body.hpp"
#include "run/structured_body.hpp"
#include "solvers/lagrangian/storage.hpp"
#include "solvers/mpm/storage.hpp"
#include "solvers/sharing/balance.hpp"

namespace pliant {
namespace {

constexpr double program_bytes = 60e6;
constexpr double frame_bytes_per_point = 40;
constexpr double attribute_bytes_per_point = 4 * 21;  ///< the state arrays, from which attributes are made
constexpr double reference_bytes_per_point = 600;     ///< its vector of particles, while that grows
constexpr double reference_bytes_per_cell = 200;
/// Two sets of about 45 links, the neighbour lists, the vectors of two solves and the state.
constexpr double embedding_bytes_per_point = 1900;
constexpr double embedding_checkpoint_bytes_per_point = 1500;  ///< on the host, while one is made
constexpr double embedding_reference_bytes_per_point = 50e3;   ///< the entries of its matrices
/// The groups with their 16 or so members, the neighbour lists and the pairs.
constexpr double matching_bytes_per_point = 2000;
constexpr double matching_host_bytes_per_point = 1800;  ///< readings, and a checkpoint while it is made
constexpr double bytes_per_tet = 200;                   ///< while a body is cut up
constexpr double reference_bytes_per_element = 350;
/// The tangent and the state of a particle or an element; and for each node, the vectors of Newton and of CG.
constexpr double implicit_bytes_per_point = 4 * 55, implicit_bytes_per_element = 4 * 30,
                 implicit_bytes_per_cell = 1.5 * 4 * 70;
/// Of a structured body, on the device and again on the host. Contact takes most of what a face or a segment
/// needs.
constexpr double structured_bytes_per_vertex = 300, structured_bytes_per_tet = 330,
                 structured_bytes_per_feature = 1100;
constexpr double contact_bytes_per_particle = 250;
/// The tables of elastons are made on the host, so it needs as much as the device.
constexpr double elaston_bytes_per_point = 1200, bytes_per_elaston = 7000;
constexpr double most_points = std::numeric_limits<std::int32_t>::max();

/// The number that follows `key` in a file, or the file's first number for an empty key.
double number_in(const std::filesystem::path& file, const std::string& key = {}) {
  std::ifstream stream(file);
  for (std::string word; !key.empty() && stream >> word && word != key;) {
  }
  double value = 0;
  return stream >> value ? value : unlimited;
}

double control_group_limit() {
  double limit = number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes");
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::/")) continue;
    std::filesystem::path folder = "/sys/fs/cgroup";
    limit = std::min(limit, number_in(folder / "memory.max"));
    for (const auto& part : std::filesystem::path(line.substr(4))) {
      limit = std::min(limit, number_in((folder /= part) / "memory.max"));
    }
  }
  return limit;
}

double free_device_memory(Backend backend, int device) {
  if (backend == Backend::cuda) return double(list_gpus(device).devices.at(device).free_memory);
  return backend == Backend::cuda_emulated ? double(emulated::list_devices(0).devices.at(0).free_memory)
                                           : unlimited;
}

/// The sum over the parties, and what contact adds.
MemoryNeed estimate_coupled_memory(const SceneDescription& scene, Backend backend) {
  MemoryNeed need{program_bytes, 0};
  double& state = backend == Backend::cpu || backend == Backend::reference ? need.host : need.device;
  SceneDescription alone = scene;
  for (const BodyDescription& body : scene.bodies) {
    if (is_structured(body.solver)) {
      const StructureSize size = expected_structure(body);
      const double shared =
          size.vertices * structured_bytes_per_vertex + size.tets * structured_bytes_per_tet;
      need.host += shared + (size.faces + size.segments) * structured_bytes_per_feature / 2;
      state += shared + (size.faces + size.segments) * structured_bytes_per_feature +
               (body.implicit ? size.tets * implicit_bytes_per_element : 0);
      continue;
    }
    if (body.solver == SolverKind::elastons) {
      const double points = expected_points(scene, body);
      const double tables =
          points * (elaston_bytes_per_point +
                    bytes_per_elaston * std::pow(body.spacing / body.resolution.elaston_spacing, 2) / 1.5);
      need.host += tables;
      state += tables;
      continue;
    }
    alone.bodies = {body};
    const MemoryNeed own = estimate_memory(alone, backend);
    need.host += own.host - program_bytes;
    need.device += own.device;
    state += expected_points(scene, body) * contact_bytes_per_particle;
  }
  return need;
}

}  // namespace

MemoryNeed estimate_memory(const SceneDescription& scene, Backend backend) {
  if (scene.solver() == SolverKind::coupled) return estimate_coupled_memory(scene, backend);
  double points = 0, cells = 0, elements = 0, vertices = 0;
  for (const BodyDescription& body : scene.bodies) {
    const double count = expected_points(scene, body);
    points += count;
    cells += count * std::pow(body.spacing / scene.simulation.cell_size, 3);
    if (body.solver != SolverKind::lagrangian) continue;
    elements += expected_elements(body);
    vertices += count;
  }
  const std::size_t attributes = scene.output.attributes.size();
  const double frame =
      (backend == Backend::cpu && can_write_in_pieces(scene) ? std::min(points, double(most_whole_points))
                                                             : points) *
      (frame_bytes_per_point + (attributes > 0 ? attribute_bytes_per_point + 4 * 9 * double(attributes) : 0));
  const double host = program_bytes + std::max(frame, points * sizeof(Vec3d)) + elements * bytes_per_tet;
  if (scene.solver() == SolverKind::embedding) {
    // Uneven sampling begins by filling the whole shape at its finest spacing.
    double finest = 0;
    for (const BodyDescription& body : scene.bodies)
      finest = std::max(finest, estimate_point_count(body.shape, body.spacing));
    const double beside = host + std::max(points * embedding_checkpoint_bytes_per_point,
                                          finest * (sizeof(Vec3d) + 1)),
                 state = points * embedding_bytes_per_point;
    if (backend == Backend::reference) return {beside + points * embedding_reference_bytes_per_point, 0};
    return backend == Backend::cpu ? MemoryNeed{beside + state, 0} : MemoryNeed{beside, state};
  }
  if (scene.solver() == SolverKind::shape_matching) {
    double tets = 0;
    for (const BodyDescription& body : scene.bodies) tets += expected_tets(body);
    const double beside = host + tets * bytes_per_tet + points * matching_host_bytes_per_point,
                 state = points * matching_bytes_per_point;
    return backend == Backend::cpu || backend == Backend::reference ? MemoryNeed{beside + state, 0}
                                                                    : MemoryNeed{beside, state};
  }
  if (backend == Backend::reference)
    return {host + points * reference_bytes_per_point + cells * reference_bytes_per_cell +
                elements * reference_bytes_per_element,
            0};
  // Thin colliders double the tiles and the nodes, and add what nodes see.
  const bool thin = std::ranges::any_of(scene.colliders, [&scene](const ColliderDescription& c) {
    return is_thin(c, scene.simulation.cell_size);
  });
  double state = points * mpm::bytes_per_particle + cells * mpm::bytes_per_cell * (thin ? 2.5 : 1) +
                 elements * mpm::bytes_per_element + vertices * mpm::bytes_per_vertex;
  if (scene.simulation.implicit) {
    state += points * implicit_bytes_per_point + elements * implicit_bytes_per_element +
             cells * implicit_bytes_per_cell * (thin ? 2 : 1);
  }
  return backend == Backend::cpu ? MemoryNeed{host + state, 0} : MemoryNeed{host, state};
}

double available_host_memory() {
  double bytes = std::min(1024 * number_in("/proc/meminfo", "MemAvailable:"), control_group_limit());
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes,
                     double(limit.rlim_cur) - number_in("/proc/self/statm") * double(sysconf(_SC_PAGESIZE)));
  }
  return std::max(bytes, 0.0);
}

void check_memory(const SceneDescription& scene, Backend backend, int device, const Team& team) {
  const auto point_count = [&scene](const BodyDescription& each) { return expected_points(scene, each); };
  const BodyDescription& body = *std::ranges::max_element(scene.bodies, {}, point_count);
  double points = 0;
  for (const BodyDescription& each : scene.bodies) points += point_count(each);
  const auto refuse = [&](const std::string& problem) {
    const Vec3d size = bounds(body.shape).max - bounds(body.shape).min;
    throw InputError(fmt::format(
        "{}: the scene is too big for memory: {}. Body '{}' is {:.3g} x {:.3g} x {:.3g} m, which is {:.3g} "
        "points at a "
        "spacing of {:g} m. Raise {}, or set `scale` if the shape is not in metres",
        body.location, problem, body.name, size.x, size.y, size.z, point_count(body), body.spacing,
        body.tet_size ? "`tet_size`, `cell_size` or `spacing`" : "`cell_size` or `spacing`"));
  };
  MemoryNeed need = estimate_memory(scene, backend);
  const double share = std::min(mpm::greatest_weight / double(team.size()), 1.0);
  need.host *= std::min(share * double(team.local_size()), 1.0);
  need.device *= share;
  if (const double free = available_host_memory(); !(need.host <= free)) {
    refuse(
        fmt::format("it needs about {}, and {} is available", format_bytes(need.host), format_bytes(free)));
  }
  if (const double free = free_device_memory(backend, device); need.device > free) {
    refuse(fmt::format("it needs about {} on the device, which has {} free", format_bytes(need.device),
                       format_bytes(free)));
  }
  if (points > most_points) refuse("a run holds at most 2.1e9 points");
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

}  // namespace pliant
