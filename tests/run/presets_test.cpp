// Each preset behaves as its name says, in scenes/drop.toml.

#include "support/scenes.hpp"

namespace pliant::test {
namespace {

struct Landing {
  double width;   ///< across the brick, as a share of what it was
  double height;  ///< of the centre of mass, m; it starts at 0.09
  double energy;  ///< kinetic, as a share of what it was
  double least_volume, most_volume;
  double most_plastic_strain;
  double reach;  ///< of the farthest point from the centre of mass, m
};

Landing drop(const std::string& material, int frames = 10) {
  const Scene scene = Scene::load(PLIANT_SOURCE_DIR "/scenes/drop.toml",
                                  {"bodies.brick.material=" + material, "simulation.cell_size=0.0125",
                                   "output.attributes=['volume_ratio','plastic_strain']"});
  Simulation simulation = simulate(scene, frames);
  const BodyStatistics& body = simulation.statistics()[0];
  const BodyFrame frame = simulation.points(0);
  const std::vector<Attribute>& attributes = frame.attributes;
  double reach = 0;
  for (const auto& position : frame.positions)
    reach = std::max(reach, length(vec(position) - vec(body.center_of_mass)));
  return {measured("width", (body.max[2] - body.min[2]) / 0.08),
          measured("height", body.center_of_mass[1]),
          measured("energy", body.kinetic_energy / (4.5 * body.mass)),
          std::ranges::min(attributes[0].values),
          std::ranges::max(attributes[0].values),
          measured("plastic", std::ranges::max(attributes[1].values)),
          reach};
}

TEST(Presets, SandSpreads) { EXPECT_GT(drop("sand").width, 3); }

TEST(Presets, SnowPacksInOnePlaceAndOpensInAnother) {
  const Landing snow = drop("snow");
  EXPECT_LT(snow.least_volume, 0.85);
  EXPECT_GT(snow.most_volume, 2);
  EXPECT_LT(snow.energy, 0.01);
}

TEST(Presets, RubberBounces) {
  const Landing rubber = drop("rubber");
  EXPECT_GT(rubber.height, 0.2);
  EXPECT_EQ(rubber.most_plastic_strain, 0);
}

TEST(Presets, ClayDentsAndStays) {
  const Landing clay = drop("clay");
  EXPECT_GT(clay.most_plastic_strain, 0.2);
  EXPECT_LT(clay.width, 1.5);
  EXPECT_LT(clay.energy, 0.01);
}

TEST(Presets, HoneyOozesWhereWaterSplashes) {
  const Landing honey = drop("honey");
  EXPECT_GT(honey.width, 1.1);
  EXPECT_LT(honey.energy, 0.01);
  EXPECT_GT(drop("water").width, 4 * honey.width);
}

TEST(Presets, MetalStaysOnePiece) {
  const Landing metal = drop("metal", 1);
  EXPECT_LT(metal.reach, 1.02 * length(Vec3d{0.1, 0.025, 0.04}));
  EXPECT_LT(metal.most_plastic_strain, 0.05);
  EXPECT_GT(metal.height, 0.09);
}

}  // namespace
}  // namespace pliant::test
