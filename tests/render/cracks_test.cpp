#include <gtest/gtest.h>

#include "io/layout.hpp"
#include "io/rest_file.hpp"
#include "render/bodies.hpp"
#include "render/staged_run.hpp"
#include "surface/torn_bodies.hpp"

namespace pliant::test {
namespace {

class CrackDrawing : public testing::Test, protected StagedRun {};

TEST_F(CrackDrawing, ShowsTheSkinAndItsCracksWithoutSurfaceFiles) {
  constexpr double spacing = 0.04;
  const RestShape rest =
      particles_in(centered_primitive(PrimitiveKind::box, {0.2, 0.1, 0.1}), spacing, Sampling::grid);
  record.bodies[0].spacing = spacing;
  record.bodies[0].crack_stretch = 2;
  write({moved_frame(rest.points, unmoved), moved_frame(rest.points, parting({1, 0, 0}, {0, 0.5, 0}))});
  write_rest_file(path() / "ball" / rest_file_name, rest);

  const render::RecordedRun run(path());
  const render::Stage stage = shoot().stage;
  const auto seen_in = [&](int frame) {
    return render::Bodies(run, frame, stage).nearest({{1, 0, 0}, {-1, 0, 0}}, 10).value_or(render::Surface{});
  };
  const render::Surface crack = seen_in(1), skin = seen_in(0);
  EXPECT_NEAR(skin.distance, 0.8, 1e-5);
  EXPECT_NEAR(crack.distance, 1, spacing / 2);
  EXPECT_GT(smallest(crack.albedo), smallest(skin.albedo) + 0.1);
}

}  // namespace
}  // namespace pliant::test
