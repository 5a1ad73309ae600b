#include "run/structured_body.hpp"

#include <map>
#include <numeric>
#include <random>

#include "geometry/random.hpp"
#include "run/meshed_body.hpp"
#include "solvers/coupled/structure.hpp"
#include "solvers/lagrangian/element.hpp"

namespace pliant {
namespace {

void place_solid(const BodyDescription& described, const TetMesh& mesh, std::uint64_t seed, Body& body,
                 coupled::Structure& structure) {
  // No grid hides a sliver here, as if the cells were tiny.
  place_vertices(mesh, 1e-3 * described.spacing, body);
  body.tet_volumes.clear();
  if (described.scramble == 0) return;
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : mesh.vertices) box = merged(box, vertex);
  std::mt19937_64 random(seed);
  for (const Vec3d& vertex : mesh.vertices) {
    const Vec3d anywhere = box.min + times(extent(box), random_in_unit_cube(random));
    structure.scrambled.push_back(vertex + described.scramble * (anywhere - vertex));
  }
}

void place_rigid(const TetMesh& mesh, Body& body, coupled::Structure& structure) {
  const Vec3d origin = mesh.vertices.front();
  Vec3d moment{};
  for (const Tet& tet : mesh.tets) moment = moment + mesh.volume_of(tet) * (mesh.center_of(tet) - origin);
  body.center = origin + (1 / volume(mesh)) * moment;

  // The second moment of a tetrahedron is V/20 (Σ r rᵀ + Σ r Σ rᵀ), over its corners.
  Mat3d spread{};
  for (const Tet& tet : mesh.tets) {
    const Vec3d all = 4.0 * (mesh.center_of(tet) - body.center);
    Mat3d own = outer(all, all);
    for (const int vertex : tet)
      own = own + outer(mesh.vertices[vertex] - body.center, mesh.vertices[vertex] - body.center);
    spread = spread + (body.material.density * mesh.volume_of(tet) / 20) * own;
  }
  structure.inertia = trace(spread) * identity<double>() - spread;

  std::vector<int> numbers(mesh.vertices.size(), -1);
  for (Face& face : structure.faces) {
    for (int& vertex : face) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = int(body.positions.size());
        body.positions.push_back(mesh.vertices[vertex]);
      }
      vertex = numbers[vertex];
    }
  }
  body.volumes.assign(body.positions.size(), volume(mesh) / double(body.positions.size()));
}

void place_sheet(const TexturedMesh& sheet, Body& body, coupled::Structure& structure) {
  body.positions = sheet.mesh.vertices;
  structure.faces = sheet.mesh.faces;
  structure.uvs = sheet.uvs;
  body.volumes.resize(body.positions.size());
  for (const Face& face : sheet.mesh.faces) {
    for (const int vertex : face)
      body.volumes[vertex] += 2 * structure.radius * length(area_vector(sheet.mesh.triangle(face))) / 3;
  }
}

void place_strands(const std::vector<Polyline>& lines, Body& body, coupled::Structure& structure) {
  for (const Polyline& line : lines) {
    const coupled::Strand strand{std::uint32_t(body.positions.size()), std::uint32_t(line.points.size()),
                                 line.closed};
    structure.strands.push_back(strand);
    body.positions.insert(body.positions.end(), line.points.begin(), line.points.end());
    body.volumes.resize(body.positions.size());
    for (std::uint32_t k = 0; k < strand.segments(); ++k) {
      const std::uint32_t next = (k + 1) % strand.count;
      for (const std::uint32_t end : {k, next})
        body.volumes[strand.first + end] +=
            pi * square(structure.radius) * length(line.points[next] - line.points[k]) / 2;
    }
  }
}

}  // namespace

void place_structure(const SceneDescription& scene, std::size_t index, const BodyParts& parts, Body& body) {
  const BodyDescription& described = scene.bodies[index];
  coupled::Structure structure{.faces = boundary_faces(parts.mesh),
                               .uvs = parts.uvs,
                               .radius = described.radius,
                               .stretch_modulus = described.stretch_modulus,
                               .twist = described.twist,
                               .rests_straight = described.rests_straight};
  if (described.hinge) structure.hinge = {described.hinge->point, described.hinge->axis};
  if (described.solver == SolverKind::fem)
    place_solid(described, parts.mesh, scene.simulation.seed + index, body, structure);
  if (described.solver == SolverKind::rigid) place_rigid(parts.mesh, body, structure);
  if (described.sheet) place_sheet(*described.sheet, body, structure);
  if (described.strands) place_strands(*described.strands, body, structure);
  body.point_volume =
      std::accumulate(body.volumes.begin(), body.volumes.end(), 0.0) / double(body.volumes.size());
  body.structure = std::make_shared<const coupled::Structure>(std::move(structure));
}

double covered_thin_share(const Body& body, const SeedFilter& filter) {
  std::vector<char> covered(body.positions.size(), 1);
  // What only lies on a surface is clear of it to one side.
  for (const double side : {-1, 1}) {
    std::vector<Vec3d> beside = body.positions;
    for (Vec3d& place : beside) place = place + (side * body.structure->radius) * Vec3d{1, 1.3, 0.7};
    std::ranges::transform(filter.covered(beside, 0), covered, covered.begin(),
                           [](char a, char b) { return char(a & b); });
  }
  for (const coupled::Strand& strand : body.structure->strands) covered[strand.first] = 0;
  return double(std::ranges::count(covered, 1)) / double(covered.size());
}

void lift_off_colliders(const SceneDescription& scene, const SeedFilter& filter, Body& body) {
  const auto is_mesh = [](const ColliderDescription& collider) { return collider.mesh != nullptr; };
  if (!body.structure || body.structure->hinge || std::ranges::none_of(scene.colliders, is_mesh)) return;
  const std::vector<char> touching = filter.on_colliders(body.positions);
  if (std::ranges::count(touching, 1) == 0) return;
  Vec3d inward{};
  for (std::size_t id = 0; id < touching.size(); ++id)
    inward = inward + double(touching[id]) * (body.center - body.positions[id]);
  // A flat sheet's centre tells nothing of its side.
  if (body.solver == SolverKind::cloth && std::ranges::count(touching, 0) == 0) inward = {};

  for (const Vec3d& way :
       {inward, -scene.simulation.gravity, Vec3d{0, 1, 0}, Vec3d{1, 0, 0}, Vec3d{0, 0, 1}}) {
    if (length(way) == 0) continue;
    const Vec3d shift = (scene.simulation.cell_size / 50 / largest(abs(way))) * way;
    std::vector<Vec3d> moved = body.positions;
    for (Vec3d& place : moved) place = place + shift;
    if (std::ranges::count(filter.on_colliders(moved), 1) > 0) continue;
    body.positions = std::move(moved);
    body.center = body.center + shift;
    return;
  }
}

std::vector<Uv> boundary_uvs(const FilledShape& filled) {
  if (filled.is_carried() || filled.uvs.empty()) return {};
  std::map<Face, std::size_t> skin;
  for (std::size_t f = 0; f < filled.faces.size(); ++f) skin[sorted_face(filled.faces[f])] = f;
  std::vector<Uv> uvs;
  for (const Face& face : boundary_faces(filled.mesh)) {
    const auto found = skin.find(sorted_face(face));
    if (found == skin.end()) return {};
    const Face& own = filled.faces[found->second];
    for (const int vertex : face)
      uvs.push_back(filled.uvs[3 * found->second + (std::ranges::find(own, vertex) - own.begin())]);
  }
  return uvs;
}

StructureSize expected_structure(const BodyDescription& body) {
  StructureSize size;
  if (body.sheet)
    return {double(body.sheet->mesh.vertices.size()), 0, double(body.sheet->mesh.faces.size()), 0};
  if (body.strands) {
    for (const Polyline& strand : *body.strands) size.vertices += double(strand.points.size());
    size.segments = size.vertices;
  } else if (is_structured(body.solver)) {
    // As measured on boxes, unless the file has more faces.
    size.tets = expected_elements(body);
    size.faces = max(10 * std::pow(size.tets / 6, 2.0 / 3),
                     body.shape.surface ? double(body.shape.surface->mesh.faces.size()) : 0);
    size.vertices = body.solver == SolverKind::fem ? size.tets / elements_per_vertex : size.faces / 2;
  }
  return size;
}

}  // namespace pliant
