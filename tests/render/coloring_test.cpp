#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "render/color_range.hpp"
#include "render/quantity.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

using testing::ElementsAre;
using testing::Optional;

TEST(Quantities, AreScalarsNormsOrComponents) {
  const BodyFrame frame{
      {{0, 0, 0}}, {{3, -4, 12}}, {7}, {{"pressure", 1, {-5}}, {"stress", 9, {1, -2, 0, 0, 2, 4, 0, 0, 0}}}};
  const std::pair<const char*, float> cases[]{
      {"id", 7},        {"speed", 13}, {"velocity", 13},  {"velocity_y", -4}, {"vz", 12},
      {"pressure", -5}, {"stress", 5}, {"stress_xy", -2}, {"stress_yx", 0},   {"stress_yz", 4}};
  for (const auto& [name, value] : cases)
    EXPECT_THAT(render::values_of(frame, name), Optional(ElementsAre(value))) << name;
  for (const char* name : {"damage", "stress_x", "velocity_xx", ""})
    EXPECT_FALSE(render::values_of(frame, name)) << name;
}

double luminance(const render::Color& color) { return dot(color, {0.2126, 0.7152, 0.0722}); }

TEST(ColorScale, GrowsLighterAndStopsAtItsLimits) {
  const render::ColorScale scale("speed", 0, 20);
  for (int value = 0; value < 20; ++value)
    EXPECT_GT(luminance(scale.color_of(value + 1)), luminance(scale.color_of(value))) << value;
  EXPECT_EQ(length(scale.color_of(-1e30) - scale.color_of(0)), 0);
  EXPECT_EQ(length(scale.color_of(1e30) - scale.color_of(20)), 0);
}

TEST(ColorScale, DivergesFromWhiteAtZeroEvenIfThatIsOffCentre) {
  const render::ColorScale scale("pressure", -1, 3);
  EXPECT_GT(smallest(scale.color_of(0)), 0.8);
  const render::Color below = scale.color_of(-1), above = scale.color_of(1);
  EXPECT_GT(below.z, 1.5 * below.x);
  EXPECT_GT(above.x, 1.5 * above.z);
  EXPECT_NEAR(luminance(below), luminance(above), 0.05);
}

class Coloring : public testing::Test, protected StagedRun {
 protected:
  Coloring() {
    options.color = "heat";
    options.azimuth = options.elevation = 0;
  }

  /// A thousand points in a row, whose heat is a function of their number.
  static BodyFrame row(float (*heat)(int)) {
    BodyFrame frame{.attributes = {{"heat", 1, {}}}};
    for (int index = 0; index < 1000; ++index) {
      add_point(frame, {0.01 * index, 0, 0});
      frame.attributes[0].values.push_back(heat(index));
    }
    return frame;
  }

  std::array<double, 2> range_of(const std::vector<BodyFrame>& frames) const {
    write(frames);
    const auto scale = render::choose_color_scale(render::RecordedRun(path()), options);
    return scale ? std::array{scale->low(), scale->high()} : std::array<double, 2>{};
  }

  auto rendering() const {
    return [this] { render_run(path(), options, {}); };
  }

  const BodyFrame ball = ball_of_points({}, 0.1, 0.01);
};

TEST_F(Coloring, TheRangeIgnoresOutliersButNotAShortEvent) {
  std::vector<BodyFrame> frames(15, row([](int) { return 2.0F; }));
  frames[0] = {};
  frames[7] = row([](int index) { return index < 5 ? 1e9F : index < 50 ? 8.0F : 2.0F; });
  EXPECT_THAT(range_of(frames), ElementsAre(2, 8));
}

TEST_F(Coloring, TheRangeSuitsSignedRareAndConstantValues) {
  EXPECT_THAT(range_of({row([](int index) { return index < 500 ? -1.0F : 3.0F; })}), ElementsAre(-3, 3));
  EXPECT_THAT(range_of({row([](int index) { return index < 2 ? 0.5F : 0.0F; })}), ElementsAre(0, 0.5));
  EXPECT_THAT(range_of({row([](int) { return 4.0F; })}), ElementsAre(0, 8));
  EXPECT_THAT(range_of({row([](int) { return 0.0F; })}), ElementsAre(0, 1));
  options.range = {-2, 5};
  EXPECT_THAT(range_of({row([](int) { return 0.0F; })}), ElementsAre(-2, 5));
}

TEST_F(Coloring, PointsShowTheirValuesAndABodyWithoutThemIsGrey) {
  record.bodies.push_back({"other", "embedding", 0.01, {1, 0, 0}});
  OutputFolder folder(path(), record, false);
  folder.write_body(0, 0, with_sign_of_x(ball, "heat"));
  folder.write_body(1, 0, ball_of_points({0.25, 0, 0}, 0.1, 0.01));
  const Shot shot = shoot();
  EXPECT_LT(shot.redness_at({-0.05, 0, 0.09}), -50);
  EXPECT_GT(shot.redness_at({0.05, 0, 0.09}), 50);
  EXPECT_NEAR(shot.redness_at({0.25, 0, 0.1}), 0, 10);
  EXPECT_GT(shot.brightness_at({0.25, 0, 0.1}), 70);
}

TEST_F(Coloring, TheLegendShowsTheMapAndTheNameAndLeavesTinyPicturesAlone) {
  BodyFrame frame = with_sign_of_x(with_sign_of_x(ball, "heat"), "cold");
  write({frame});
  options.zoom = 0.3;
  const Shot shot = shoot();
  constexpr int bar_row = 135;
  EXPECT_GT(shot.pixel(11, bar_row)[2], shot.pixel(11, bar_row)[0] + 100);
  EXPECT_GT(shot.pixel(60, bar_row)[1], 220);
  EXPECT_GT(shot.pixel(108, bar_row)[0], shot.pixel(108, bar_row)[2] + 100);
  EXPECT_EQ(render_run(path(), options, {}).legend, "heat from -1 to 1");

  const auto pixels_by = [this](const char* name) {
    options.color = name;
    return shoot().picture.rgb;
  };
  EXPECT_NE(pixels_by("heat"), pixels_by("cold"));
  options.width = options.height = 40;
  EXPECT_EQ(pixels_by("heat"), pixels_by("cold"));
}

TEST_F(Coloring, AMissingAttributeListsWhatThereIs) {
  BodyFrame frame = ball;
  frame.attributes = {{"stress", 9, std::vector<float>(9 * ball.ids.size())}};
  write({{}, frame});
  EXPECT_THAT(rendering(), throws_with<InputError>("'heat'", "speed", "stress_xx", "attributes = ["));
  options.color.reset();
  options.positions = "stress";
  EXPECT_THAT(rendering(), throws_with<InputError>("--positions", "three components", "attributes = ["));
  EXPECT_FALSE(exists(path() / "preview"));
}

TEST_F(Coloring, AnAttributeStandsInForThePositionsWithoutColliders) {
  BodyFrame frame = ball;
  frame.attributes = {{"rest_position", 3, {}}};
  for (const auto& [x, y, z] : ball.positions) {
    for (const double coordinate : {x + 5, y, z}) frame.attributes[0].values.push_back(float(coordinate));
  }
  record.colliders = {box_collider({5, 0, 0}, {0.2, 0.2, 0.2})};
  record.domain = {{-1, -1, -1}, {6, 1, 1}, true};
  write({frame});
  options.color.reset();
  options.positions = "rest_position";
  const Shot shot = shoot();
  EXPECT_TRUE(shot.shows_material_at({5, 0, 0.1}));
  EXPECT_GT(shot.material_share(), 0.2);
  EXPECT_FALSE(shot.material_touches_border());
  EXPECT_TRUE(shot.stage.props.empty());
}

}  // namespace
}  // namespace pliant::test
