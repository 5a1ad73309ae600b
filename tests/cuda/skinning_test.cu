#include "device_test.cuh"
#include "geometry/random.hpp"
#include "solvers/shape_matching/skinning.hpp"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

class PLIANT_SUITE(Skinning) : public DeviceTest {};

struct PosedParticle {
  Vec3d center, position;
  Mat3d gradient;
};

/// The weighted mean of the steps from each particle, each by the trapezoidal rule.
Vec3d plainly_skinned(const shape_matching::SkinTables& tables, const std::vector<PosedParticle>& particles,
                      std::size_t row) {
  const shape_matching::SkinSlice slice = tables.slices[row / slice_rows];
  const auto terms = std::span(tables.terms).subspan(slice.first_term, slice.terms);
  const auto weight = [&](const auto& term) { return square(double(term.roots[row % slice_rows])); };
  double total = 0;
  for (const auto& term : terms) total += weight(term);
  Mat3d blended{};
  for (const auto& term : terms)
    blended = blended + (weight(term) / total) * particles[term.particle].gradient;
  const Vec3d rest = cast<double>(shape_matching::vector_in_row(tables.points, row));
  Vec3d result{};
  for (const auto& term : terms) {
    const PosedParticle& particle = particles[term.particle];
    const Vec3d step = 0.5 * ((particle.gradient + blended) * (rest - particle.center));
    result = result + (weight(term) / total) * (particle.position + step);
  }
  return result;
}

PLIANT_DEVICE_TEST(Skinning, AgreesWithAPlainBlendInDoublePrecision) {
  constexpr std::uint32_t particle_count = 23, slice_count = 21;
  std::mt19937_64 engine(1);
  const auto vector = [&] { return random_in_unit_cube(engine) - splat(0.5); };
  std::vector<PosedParticle> particles(particle_count);
  shape_matching::SkinMaps maps{{2, 0, -2}, std::vector<shape_matching::SkinMap>(particle_count)};
  for (std::size_t index = 0; index < particle_count; ++index) {
    particles[index] = {vector(), vector() + Vec3d{2, 0, -2}, {vector(), vector(), vector()}};
    maps.set(index, particles[index].center, particles[index].position, particles[index].gradient);
  }
  shape_matching::SkinTables tables;
  for (std::uint32_t slice = 0; slice < slice_count; ++slice) {
    tables.slices.push_back({std::uint32_t(tables.terms.size()), 1 + slice % 7, slice % 2});
    for (std::size_t k = 0; k < 3 * slice_rows; ++k) tables.points.push_back(float(vector().x));
    for (std::uint32_t term = 0; term <= slice % 7; ++term) {
      tables.terms.push_back({std::uint32_t(engine() % particle_count), {}});
      for (std::uint8_t& root : tables.terms.back().roots) root = std::uint8_t(1 + engine() % 255);
    }
  }

  DeviceExecutor executor;
  shape_matching::Skinning<DeviceExecutor> skinning(executor, tables);
  Buffer<float> results;
  const auto expect_agreement = [&] {
    skinning.blend(executor, maps, results);
    const std::vector<float> found = contents(executor, results);
    for (std::size_t row = 0; row < slice_count * slice_rows; ++row) {
      const Vec3d expected =
          tables.slices[row / slice_rows].is_shown != 0 ? plainly_skinned(tables, particles, row) : Vec3d{};
      ASSERT_LT(length(cast<double>(shape_matching::vector_in_row(found, row)) - expected), 1e-6) << row;
    }
  };
  expect_agreement();

  // One slice appears, and another loses its first term.
  tables.slices[4].is_shown = 1;
  shape_matching::SkinSlice& cut = tables.slices[5];
  tables.terms[cut.first_term] = tables.terms[cut.first_term + --cut.terms];
  skinning.refresh(executor, tables, std::vector<std::uint32_t>{4, 5});
  expect_agreement();
}

}  // namespace
}  // namespace pliant::PLIANT_CUDA_TARGET
