#include <gtest/gtest.h>

#include "io/output_folder.hpp"
#include "io/sample_forms.hpp"
#include "render/bodies.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

/// Bodies with faces or strands, seen along -z. They have no surface files.
class FormDrawing : public testing::Test, protected StagedRun {
 protected:
  FormDrawing() { options.azimuth = options.elevation = 0; }

  void stage_as(const char* solver, const BodyFrame& frame, double radius = 0) {
    record.bodies[0].solver = solver;
    record.bodies[0].radius = radius;
    write({frame, {}});
  }

  render::Surface met_by(const render::Ray& ray) const {
    const render::RecordedRun run(path());
    const render::Stage stage = render::set_stage(run.record(), render::sample_subject(run), options);
    return render::Bodies(run, 0, stage).nearest(ray, 10).value_or(render::Surface{});
  }

  static BodyFrame slanted_strand() {
    BodyFrame frame;
    add_strand(frame, {{-0.1, -0.1, 0}, {0, 0, 0}, {0.1, 0.1, 0}});
    return frame;
  }
};

TEST_F(FormDrawing, ASolidIsItsFacesWithSharpEdges) {
  stage_as("rigid", cube_frame(0.1));
  const render::Surface surface = met_by({{0.099, 0.09, 1}, {0, 0, -1}});
  EXPECT_NEAR(surface.distance, 0.9, 1e-5);
  EXPECT_NEAR(surface.normal.z, 1, 1e-6);
  EXPECT_TRUE(shoot().shows_material_at({0.05, 0.05, 0.1}));
  EXPECT_EQ(shoot(1).material_share(), 0);
  options.points = true;
  EXPECT_FALSE(shoot().shows_material_at({0.05, 0.05, 0.1}));
}

TEST_F(FormDrawing, ClothHasTwoSidesAndSmoothFolds) {
  BodyFrame roof = sheet_frame(0.1, 2);
  for (auto& position : roof.positions) position[2] = -0.45 * std::abs(position[0]);  // a fold of 48°
  stage_as("cloth", roof, 1e-3);
  EXPECT_NEAR(met_by({{1e-4, 0, 1}, {0, 0, -1}}).normal.z, 1, 1e-3);
  EXPECT_NEAR(met_by({{1e-4, 0, -1}, {0, 0, 1}}).normal.z, -1, 1e-3);
  options.azimuth = 180;
  EXPECT_TRUE(shoot().shows_material_at({0, 0, 0}));
}

TEST_F(FormDrawing, AThickStrandIsRoundAndOfItsRadius) {
  stage_as("hair", slanted_strand(), 0.02);
  const Vec3d aside = normalized(Vec3d{1, -1, 0});
  const render::Surface surface = met_by({Vec3d{0.05, 0.05, 1} + 0.012 * aside, {0, 0, -1}});
  EXPECT_NEAR(surface.distance, 1 - 0.016, 1e-4);
  EXPECT_LT(length(surface.normal - (Vec3d{0, 0, 0.8} + 0.6 * aside)), 0.01);
  EXPECT_FALSE(shoot().material_touches_border());
}

TEST_F(FormDrawing, AThinStrandIsAnUnbrokenLineOfEvenColour) {
  BodyFrame frame;
  add_strand(frame, {{-0.03, -0.1, 0}, {0, 0, 0}, {0.03, 0.1, 0}});
  stage_as("hair", frame, 1e-6);
  options.samples = 1;
  const Shot shot = shoot();
  std::vector<int> reds;
  for (int y = shot.pixel_of({0, 0.09, 0})[1]; y < shot.pixel_of({0, -0.09, 0})[1]; ++y) {
    int covered = 0;
    for (int x = 0; x < shot.picture.width; ++x) {
      if (shot.pixel(x, y)[0] < shot.pixel(x, y)[2] + 40) continue;
      ++covered;
      reds.push_back(shot.pixel(x, y)[0]);
    }
    ASSERT_TRUE(covered == 1 || covered == 2) << covered << " in row " << y;
  }
  EXPECT_LT(std::ranges::max(reds) - std::ranges::min(reds), 12);
}

TEST_F(FormDrawing, FacesAndStrandsTakeTheirPointsColours) {
  options.zoom = 0.5;  // clear of the legend
  options.color = "heat";
  for (const auto& [solver, frame] : {std::pair("cloth", sheet_frame(0.1, 1)), {"hair", slanted_strand()}}) {
    stage_as(solver, frame, 0.01);
    const Shot shot = shoot();
    EXPECT_LT(shot.redness_at({-0.07, -0.07, 0}), -40) << solver;
    EXPECT_GT(shot.redness_at({0.07, 0.07, 0}), 40) << solver;
  }
}

TEST_F(FormDrawing, TheCameraHoldsACoarsePartBesideAFineOne) {
  BodyFrame frame = sheet_frame(0.05, 100);
  frame.faces.push_back({0, 100, add_vertex(frame, {0, -1, 0})});
  stage_as("rigid", frame);
  EXPECT_FALSE(shoot().material_touches_border());
}

TEST_F(FormDrawing, BodiesOfOneRunMayDifferInFormAndAttributes) {
  record.bodies.push_back({"flag", "cloth", 0.01});
  BodyFrame flag = sheet_frame(0.1, 1);
  flag.attributes.push_back({"rest_position", 3, {}});
  for (const auto& [x, y, z] : flag.positions)
    flag.attributes.back().values.insert(flag.attributes.back().values.end(),
                                         {float(x), float(y + 1), float(z)});
  OutputFolder output(path(), record, true);
  output.write_body(0, 0, ball_of_points({0.2, 0, 0}, 0.05, 0.01));
  output.write_body(1, 0, flag);
  options.color = "heat";
  const Shot shot = shoot();
  EXPECT_GT(shot.redness_at({0.08, 0, 0}), 40);
  EXPECT_NEAR(shot.redness_at({0.2, 0, 0.05}), 0, 20);
  options.positions = "rest_position";
  EXPECT_GT(shoot().redness_at({0.08, 1, 0}), 40);
}

}  // namespace
}  // namespace pliant::test
