#include "cpu/kernels.hpp"
#include "surface/skinned_meshes.hpp"

namespace pliant::test {
namespace {

/// The farthest that a vertex is from where the motion takes it.
double skinning_error(const FragmentMesh& rest, const std::function<Vec3d(const Vec3d&)>& motion,
                      double broken, cpu::InstructionSet set = cpu::InstructionSet::sse2) {
  BodyFrame moved = posed(rest, motion), still = at_rest(rest);
  std::mt19937_64 engine(3);
  break_some(moved, broken, engine);
  still.edges = moved.edges;
  Skinned skinned(rest, set);
  const RenderMesh before = skinned(still), after = skinned(moved);
  double worst = 0;
  for (std::size_t vertex = 0; vertex < after.positions.size(); ++vertex)
    worst = max(worst, largest(abs(vertex_at(after, vertex) - motion(vertex_at(before, vertex)))));
  return worst;
}

TEST(Skinning, ReproducesAffineMotionOnEveryInstructionSet) {
  const FragmentMesh rest = cut_into(lattice_block({8, 6, 5}, 0.1), 25);
  const Mat3d map{{0.3, 1.1, 0}, {-0.9, 0.2, 0.4}, {0.1, -0.5, 1.7}};
  const auto affine = [&](const Vec3d& point) { return map * point + Vec3d{0.5, -0.25, 0}; };
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    for (const double broken : {0.0, 0.5, 1.0})
      EXPECT_LT(skinning_error(rest, affine, broken, kernels.set), 1e-6);
  }
}

TEST(Skinning, RoundsOnlyOnceFarFromTheOrigin) {
  FilledShape shape = lattice_block({8, 6, 5}, 0.01);
  const Vec3d start{5000, 0, -5000}, end{-1000, 1000, 0};
  for (Vec3d& vertex : shape.mesh.vertices) vertex = vertex + start;
  const auto motion = [&](const Vec3d& point) { return end + cross(Vec3d{0, 0, 1}, point - start); };
  const FragmentMesh rest = cut_into(shape, 25);
  const RenderMesh mesh = Skinned(rest)(posed(rest, motion));
  for (std::size_t face = 0; face < shape.faces.size(); ++face) {
    const Vec3d expected = motion(shape.mesh.vertices[shape.faces[face][0]]);
    ASSERT_LT(largest(abs(face_at(mesh, face).a - expected)), 0x1p-15 + 1e-7);  // half a float's step at 1000
  }
}

TEST(Skinning, FollowsABarThatIsBentOrTwisted) {
  constexpr double width = 0.6, span = 3;
  const FragmentMesh rest = cut_into(lattice_block({30, 6, 6}, 0.1), 100);
  const auto twist = [](const Vec3d& p) {
    const double angle = pi * p.x / span;
    return Vec3d{p.x, p.y * std::cos(angle) - p.z * std::sin(angle),
                 p.y * std::sin(angle) + p.z * std::cos(angle)};
  };
  const auto bend = [](const Vec3d& p) {
    const double radius = span / pi;
    return Vec3d{(radius + p.y) * std::sin(p.x / radius), (radius + p.y) * std::cos(p.x / radius), p.z};
  };
  EXPECT_LT(skinning_error(rest, twist, 0), 0.05 * width);
  EXPECT_LT(skinning_error(rest, bend, 0), 0.05 * width);
}

TEST(Skinning, GivesTheVelocitiesOfASpinningBody) {
  const FragmentMesh rest = cut_into(lattice_block({6, 5, 4}, 0.1), 12);
  const Vec3d spin{1, -2, 3}, drift{0.5, 0, 4};
  BodyFrame frame = posed(rest, [](const Vec3d& p) { return Vec3d{2 * p.y, -p.x, p.z + 1}; });
  for (std::size_t particle = 0; particle < frame.ids.size(); ++particle) {
    const auto& [x, y, z] = frame.positions[particle];
    for (int axis = 0; axis < 3; ++axis) {
      frame.velocities[particle][axis] = float((drift + cross(spin, Vec3d{x, y, z}))[axis]);
      frame.attributes[1].values[3 * particle + axis] = float(spin[axis]);
    }
  }
  const RenderMesh mesh = Skinned(rest)(frame);
  for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    const auto& [x, y, z] = mesh.velocities[vertex];
    ASSERT_LT(length(Vec3d{x, y, z} - drift - cross(spin, vertex_at(mesh, vertex))), 1e-5);
  }
}

}  // namespace
}  // namespace pliant::test
