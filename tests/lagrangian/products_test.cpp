// The kernels that multiply by the Hessian, against differences of those that find the forces.

#include "lagrangian/helpers.hpp"
#include "run/model.hpp"
#include "solvers/implicit/forces.hpp"
#include "solvers/lagrangian/storage.hpp"
#include "support/materials.hpp"

namespace pliant::test {
namespace {

using Cpu = cpu::Executor;
constexpr mpm::TrialStep product_step{1e-3f, 1, 0.01f};

/// Stretched along every axis, where no stiffness is negative and none is dropped.
const Mat3d swelling{{0.03, 0.004, 0}, {-0.002, 0.02, 0.003}, {0.001, 0, 0.025}};

/// `forces(share)` is at a share of the direction, and `product()` is on the direction.
template <class Forces, class Product>
double product_error(const Forces& forces, const Product& product) {
  const std::vector<float> ahead = forces(1), behind = forces(-1);
  forces(0);
  const std::vector<float> found = product();
  double error = 0, size = 0;
  for (std::size_t k = 0; k < found.size(); ++k) {
    error += square(found[k] - (ahead[k] - behind[k]) / 2);
    size += square(found[k]);
  }
  return std::sqrt(error / size);
}

TEST(HessianProducts, OfElementsMatchFiniteDifferences) {
  const Model model = build_model(gripped_bar(0.02, 0.03, 0, {as_mesh}).description());
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    Cpu executor(kernels.set);
    mpm::MeshStorage<Cpu> storage(executor, model);
    const mpm::MeshView<Cpu> mesh = storage.view();
    Random random(1);
    std::vector<Vec3f> direction;
    for (std::size_t v = 0; v < mesh.masses.size(); ++v) {
      mesh.ways.store(v, {cast<float>(swelling * mesh.rest_places[v]), 0});
      mesh.fine_ways.store(v, {});
      direction.push_back(cast<float>(random.vector(1e-3)));
    }
    cpu::Buffer<float> tangents;
    cpu::Buffer<std::uint64_t> peaks;
    tangents.reset(mpm::tangent_columns * mesh.rows());
    upload_all(executor, peaks, std::vector<std::uint64_t>(mpm::trial_peak_count));
    const mpm::ElementRows<Cpu> rows{mesh, mesh.loads, {{tangents.span()}}};
    const auto run = [&](float share, const auto& kernel) {
      for (std::size_t v = 0; v < direction.size(); ++v) rows.velocities.store(v, {share * direction[v], 0});
      executor.for_lanes(mesh.rows(), kernel);
      std::vector<float> loads;
      for (const Vec4f& load : download_all<Cpu, Vec4f>(executor, mesh.corner_loads))
        loads.insert(loads.end(), {load.xyz.x, load.xyz.y, load.xyz.z});
      return loads;
    };
    const double error = product_error(
        [&](float share) {
          return run(share, mpm::LinearizeElements<Cpu>{rows, peaks.span(), product_step});
        },
        [&] { return run(1, mpm::MultiplyElements<Cpu>{rows}); });
    EXPECT_LT(measured("error", error), 1e-3) << kernels.instruction_set;
  }
}

TEST(HessianProducts, OfMixedParticlesMatchFiniteDifferences) {
  constexpr std::size_t count = 64;
  MaterialParameters plastic = solid(Plasticity::von_mises);
  plastic.yield_stress = 2e3;
  plastic.hardening_modulus = 1e5;
  const MaterialParameters honey{
      .density = 1400, .elasticity = Elasticity::fluid, .bulk_modulus = 2e5, .viscosity = 60};
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    Cpu executor(kernels.set);
    cpu::Buffer<mpm::Group> groups;
    upload_all(
        executor, groups,
        std::vector<mpm::Group>{{make_material(solid())}, {make_material(plastic)}, {make_material(honey)}});
    cpu::Buffer<float> work, start, tangents;
    cpu::Buffer<std::uint64_t> peaks;
    work.reset(mpm::work_columns * count);
    tangents.reset(mpm::tangent_columns * count);
    upload_all(executor, start, std::vector<float>(mpm::point_column::count * count));
    upload_all(executor, peaks, std::vector<std::uint64_t>(mpm::trial_peak_count));
    const mpm::PointRows<Cpu> rows{work.span(), {start.span()}, {{tangents.span()}}};
    Random random(2);
    std::vector<Mat3f> direction;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t group = i / 22;
      rows.start.put(OneLane{i}, mpm::point_column::h,
                     group == 2 ? diagonal(splat(-0.01f)) : cast<float>(swelling));
      rows.start.put(OneLane{i}, mpm::point_column::group, float(group));
      direction.push_back(cast<float>(random.matrix(0.1)));
    }
    const auto run = [&](float share, const auto& kernel) {
      for (std::size_t i = 0; i < count; ++i) rows.put(OneLane{i}, share * direction[i]);
      executor.for_lanes(count, kernel);
      return download_all<Cpu, float>(executor, work.span());
    };
    const double error = product_error(
        [&](float share) {
          return run(share, mpm::LinearizePoints<Cpu>{rows, groups.span(), peaks.span(), product_step});
        },
        [&] { return run(1, mpm::MultiplyPoints<Cpu>{rows}); });
    EXPECT_LT(measured("error", error), 1e-3) << kernels.instruction_set;
  }
}

}  // namespace
}  // namespace pliant::test
