#pragma once

// The elements of a party of fem, hair or cloth bodies at rest, and the state that every back end saves
// alike. Vertices are numbered through all of the party's bodies.

#include "physics/quaternion.hpp"
#include "physics/rod.hpp"
#include "physics/shell.hpp"
#include "solvers/coupled/structure.hpp"
#include "solvers/lagrangian/element.hpp"

namespace pliant::structured {

/// The damping ratio of a body's fastest vibration without `rpic_damping`, which raises it towards 1. A solid
/// has more, or it would ring against a slope for long enough to walk down it.
inline constexpr double least_thin_damping = 0.15, least_solid_damping = 0.35;
/// Of the longest stable step, the share that is taken at `cfl` = 0.5.
inline constexpr double step_share = 0.9;
/// A solid does not collide with itself while more than this share of its elements is inside out.
inline constexpr double tangled_share = 0.01;
/// A tetrahedron's lengths are in this many of fixed point's units, so that the longest edge is 1024.
inline constexpr float fixed_per_tet_unit = 65536;

/// What each vertex shows of its elements.
inline constexpr std::array<StateArray, 5> state_arrays{{{"velocity_gradient", 9, Measure::rate},
                                                         {"displacement_gradient", 9, Measure::stretch},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

struct MeshBody {
  Material material;
  Vec3d center;
  double sizes_per_metre;  ///< of fixed point, which holds edges up to 32 times the longest at time 0
  float metres_per_fixed;
  /// Elements see each vertex where it will be after this time. That damps as a viscosity of this times the
  /// stiffness would, at no cost.
  float lead;

  /// Along an axis of a tetrahedron that is crushed to a quarter of its length or turned over. It is what
  /// corotated material has at a quarter. More would keep elements from passing through flat, as a knot needs
  /// them to.
  PLIANT_INLINE float crushed_stress() const { return -0.1875f * (material.lambda + 2 * material.mu); }
  PLIANT_INLINE float tet_unit() const { return fixed_per_tet_unit * metres_per_fixed; }
};

template <class T>
struct TetRest {
  Mat3<T> edges;
  T mass;  ///< less in a sliver, which is softer by as much
};

/// Loads in N, and bounds on the sums of the Hessian's rows in N/m.
template <class T>
PLIANT_INLINE mpm::CornerLoads<T> tet_loads(const MeshBody& body, float step, const T& mass,
                                            mpm::Element<T>& element) {
  mpm::CornerLoads<T> loads = mpm::update_element(body.material, step, element, body.crushed_stress());
  const float per_unit = 1 / body.tet_unit();
  PLIANT_UNROLL
  for (Vec4<T>& load : loads.corners)
    load = {(mass * T(per_unit)) * load.xyz, mass * T(4 * per_unit * per_unit) * load.w};
  return loads;
}

/// One over the longest step in which a vertex stays stable.
template <class T>
PLIANT_INLINE T step_rate(T stiffness, T inverse_mass, T lead) {
  const T frequency = sqrt(stiffness * inverse_mass), damping = lead * frequency / 2;
  return frequency * (sqrt(1 + damping * damping) + damping) / 2;
}

inline double step_at_rate(const Model& model, double rate) {
  return min(2 * model.policy.cfl * step_share / max(rate, 1e-30), unlimited);
}

template <class Rest, int Corners>
struct Piece {
  std::array<std::uint32_t, Corners> corners;
  std::uint32_t body;
  Rest rest;
};

/// A segment's third corner is the far end of the next one. At the end of a strand it is its own neighbour.
struct Neighbours {
  std::uint32_t previous, next;
};

struct Mesh {
  explicit Mesh(const Model& party);

  std::size_t vertex_count() const { return masses.size(); }

  std::vector<MeshBody> bodies;
  std::vector<std::uint32_t> first_vertices;  ///< of each body, and then the count
  std::vector<std::uint32_t> vertex_bodies;
  std::vector<double> masses;
  std::vector<std::int32_t> grips;  ///< the party's own, or -1

  std::vector<Piece<TetRest<double>, 4>> tets;
  std::vector<Piece<RodRest<double>, 3>> segments;
  std::vector<Neighbours> neighbours;
  std::vector<Vec3d> directors;  ///< at rest
  std::vector<Piece<Membrane<double>, 3>> triangles;
  std::vector<Piece<Crease<double>, 4>> creases;
};

/// Adds the elements of a body, whose vertices are the last of the mesh.
void add_tets(const Body& body, Mesh& mesh);
void add_strands(const Body& body, Mesh& mesh);
void add_sheet(const Body& body, Mesh& mesh);

/// A tetrahedron remembers Q and its PlasticState, and a segment its director and its spin.
inline constexpr int tet_history = 12, segment_history = 4;

struct RigidState {
  Vec3d center, velocity;
  Vec3d momentum;  ///< angular, about the centre
  Quaternion<double> turn;
  double present;
};

struct State {
  SolverStatus status;
  double rate = 0;  ///< the highest `step_rate`
  std::vector<Vec3d> positions, velocities, forces;
  std::vector<Vec3d> impulses;  ///< on the colliders and the party's grips
  std::vector<char> present;
  std::vector<double> history;
  std::vector<RigidState> rigid;  ///< a rigid party has these, and no vertices or history

  void exchange(Archive& archive);
};

/// Without forces.
State first_state(const Model& party, const Mesh& mesh);

/// What the elements make of a state, on the host.
struct Reading {
  Reading(const Mesh& mesh, const State& state);

  std::vector<Vec3d> forces;
  std::vector<double> stiffness;
  std::vector<double> energies;  ///< per body
  double rate = 0;
  // Means over each vertex's elements.
  std::vector<Mat3d> strains;
  std::vector<PlasticState<double>> plastic;
};

/// The stable step of a party of structured bodies at time 0.
double first_step(const Model& party);

/// The longest steps of an implicit party, while it touches something and while it does not.
double touching_step(const Model& party);
double longest_implicit_step(const Model& party);

}  // namespace pliant::structured
