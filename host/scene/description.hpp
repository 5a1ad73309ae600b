#pragma once

// A scene after checking: every value is in range, every name resolves and every default is filled in.

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geometry/material_points.hpp"
#include "geometry/sampling.hpp"
#include "geometry/shape.hpp"
#include "geometry/strands.hpp"
#include "physics/collider_surfaces.hpp"
#include "physics/contact.hpp"
#include "physics/material_parameters.hpp"
#include "physics/primitive.hpp"
#include "solvers/elastons/matter.hpp"
#include "solvers/solver_kind.hpp"

namespace pliant {

struct SimulationDescription {
  int frames = 48;
  double fps = 24;
  double cell_size = 0;
  Vec3d gravity{0, -9.81, 0};
  bool implicit = false;
  double time_step = unlimited;
  double cfl = 0.5;
  double rpic_damping = 0;
  double drag = 0;
  Vec3d wind{};  ///< the velocity towards which `drag` pulls
  std::uint64_t seed = 0;
  std::optional<int> contact_iterations;
  std::optional<double> crowd_speed;
  bool hair_impulses = true;
};

enum class DomainBoundary { remove, wall };

struct DomainDescription {
  Vec3d min{}, max{};
  DomainBoundary boundary = DomainBoundary::remove;
};

/// A body that is poured: its shape is a nozzle, through which material arrives at the body's velocity.
struct Emission {
  double start = 0;
  double until = unlimited;
};

struct HingeDescription {
  Vec3d point{}, axis{};
};

struct BodyDescription {
  std::string name;
  std::string location;  ///< "file:line", to begin later messages about this body
  MaterialParameters material;
  std::array<float, 3> color{};  ///< sRGB from 0 to 1, for previews
  Shape shape;                   ///< scaled, rotated and translated
  double spacing = 0;
  Sampling sampling = Sampling::poisson;
  Vec3d velocity{};
  Vec3d angular_velocity{};
  std::optional<Emission> emit;
  SolverKind solver = SolverKind::mpm;
  std::optional<double> interior_spacing;
  std::optional<double> tet_size;
  bool measured_spacing = false;  ///< that of a list of points, as the scene gives none
  double friction = 0.5;
  bool cracks = false;  ///< its output holds what crack surfaces need
  std::string phase;

  // fem and rigid
  bool implicit = false;
  double scramble = 0;
  std::optional<HingeDescription> hinge;

  // Hair and cloth, whose `shape` is only the box around them. Both are in the world, at their spacing.
  std::shared_ptr<const std::vector<Polyline>> strands;
  std::shared_ptr<const TexturedMesh> sheet;
  double radius = 0;  ///< or half the thickness
  double stretch_modulus = 0;
  double twist = 0;  ///< radians
  bool rests_straight = false;

  // Elastons, whose `shape` is only the box around their parts.
  std::vector<MaterialPart> parts;
  elastons::Resolution resolution;

  /// Whether one solver steps both, on one grid if it has any. Each body of elastons has its own.
  bool goes_with(const BodyDescription& other) const {
    if (solver == SolverKind::elastons) return this == &other;
    return stepped_by(solver) == stepped_by(other.solver) && phase == other.phase &&
           implicit == other.implicit;
  }
};

struct ColliderDescription {
  std::string name;
  /// Scaled, rotated and translated. For a mesh or a level set, a box that holds it in every frame, and whose
  /// centre and axes are the frame in which it is given.
  Primitive shape;
  std::shared_ptr<const MeshSurface> mesh;    ///< or null
  std::shared_ptr<const LevelSet> level_set;  ///< or null
  bool hollow = false;                        ///< a closed mesh is a container, with no inside of its own
  bool cuts = false;                          ///< a blade for bodies of elastons
  Contact contact = Contact::separate;
  double friction = 0;
  Motion motion;
};

struct GripDescription {
  std::string name;
  std::string location;
  std::size_t body = 0;  ///< an index into the scene's bodies
  Primitive shape;
  Motion motion;
  double release = unlimited;
  bool roots = false;  ///< it holds the first segment of each strand that begins in its shape
};

struct OutputDescription {
  std::vector<std::string> formats{"vtu"};
  std::vector<std::string> attributes;
  int every = 1;
  int checkpoint_every = 0;  ///< frames, or 0 to go by the clock alone
};

/// One key of the scene as it was written.
struct Setting {
  std::string key;    ///< as `--set` names it
  std::string value;  ///< in one spelling for each value; for files and given points, their checksum
  std::string location;
  std::vector<std::filesystem::path> files;  ///< those that a shape's `file` stands for
};

struct SceneDescription {
  std::filesystem::path file;
  SimulationDescription simulation;
  std::optional<DomainDescription> domain;
  std::vector<BodyDescription> bodies;
  std::vector<ColliderDescription> colliders;
  std::vector<GripDescription> grips;
  std::vector<Primitive> kill_volumes;
  OutputDescription output;
  std::vector<Setting> settings;      ///< all that bear on the results
  std::vector<std::string> warnings;  ///< about input that is valid but probably not what was meant

  /// The one that steps all the bodies.
  SolverKind solver() const {
    for (const BodyDescription& body : bodies) {
      if (is_always_coupled(body.solver) || !body.goes_with(bodies.front())) return SolverKind::coupled;
    }
    return stepped_by(bodies.front().solver);
  }
};

}  // namespace pliant
