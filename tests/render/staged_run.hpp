#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "io/run_record.hpp"
#include "pliant/frame.hpp"
#include "render/picture.hpp"
#include "render/render.hpp"
#include "render/stage.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {

/// A ball of points on a cubic lattice.
BodyFrame ball_of_points(const Vec3d& center, double radius, double spacing);

void add_point(BodyFrame& frame, const Vec3d& position);

/// The frame with a further attribute that is -1 where x is negative, and 1 elsewhere.
BodyFrame with_sign_of_x(BodyFrame frame, const std::string& attribute);

ColliderRecord plane_collider(const Vec3d& point, const Vec3d& normal);
ColliderRecord box_collider(const Vec3d& center, const Vec3d& half_size);

/// A picture, and the camera that took it.
struct Shot {
  render::Picture picture;
  render::Stage stage;

  /// The mean sRGB level, from 0 to 255, of the 3 × 3 pixels that show a point of the world.
  double brightness_at(const Vec3d& point) const;
  /// Red less blue, in sRGB levels, of the pixel that shows a point.
  int redness_at(const Vec3d& point) const;
  bool shows_material_at(const Vec3d& point) const;

  /// The share of the pixels that show well-lit material.
  double material_share() const;
  bool material_touches_border() const;

  std::array<int, 2> pixel_of(const Vec3d& point) const;
  const std::uint8_t* pixel(int x, int y) const;
};

/// A made-up run of one red body, at one frame a second, among grey colliders.
struct StagedRun {
  StagedRun();

  /// Writes the output folder from `record` and these frames.
  void write(const std::vector<BodyFrame>& frames) const;

  /// Renders one frame of what was written.
  Shot shoot(int frame = 0) const;

  std::filesystem::path path() const { return scratch.path(); }

  ScratchFolder scratch;
  RunRecord record;
  RenderOptions options{.width = 240, .height = 160};
};

}  // namespace pliant::test
