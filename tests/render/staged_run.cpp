#include "render/staged_run.hpp"

#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb_image.h>

#include <stdexcept>

#include "io/layout.hpp"
#include "io/output_folder.hpp"

namespace pliant::test {
namespace {

render::Picture read_png(const std::filesystem::path& file) {
  render::Picture picture;
  stbi_uc* bytes = stbi_load(file.c_str(), &picture.width, &picture.height, nullptr, 3);
  if (bytes == nullptr) throw std::runtime_error("cannot decode " + file.string());
  picture.rgb.assign(bytes, bytes + 3 * picture.width * picture.height);
  stbi_image_free(bytes);
  return picture;
}

bool is_material(const std::uint8_t* rgb) { return rgb[0] > 90 && rgb[0] > rgb[2] + 40; }

}  // namespace

void add_point(BodyFrame& frame, const Vec3d& position) {
  frame.positions.push_back({position.x, position.y, position.z});
  frame.velocities.emplace_back();
  frame.ids.push_back(static_cast<std::int32_t>(frame.ids.size()));
}

BodyFrame ball_of_points(const Vec3d& center, double radius, double spacing) {
  BodyFrame frame;
  const int reach = int(radius / spacing) + 1;
  for (int x = -reach; x < reach; ++x) {
    for (int y = -reach; y < reach; ++y) {
      for (int z = -reach; z < reach; ++z) {
        const Vec3d offset = spacing * Vec3d{x + 0.5, y + 0.5, z + 0.5};
        if (length(offset) < radius) add_point(frame, center + offset);
      }
    }
  }
  return frame;
}

BodyFrame with_sign_of_x(BodyFrame frame, const std::string& attribute) {
  frame.attributes.push_back({attribute, 1, {}});
  for (const auto& position : frame.positions)
    frame.attributes.back().values.push_back(position[0] < 0 ? -1 : 1);
  return frame;
}

ColliderRecord plane_collider(const Vec3d& point, const Vec3d& normal) {
  return {"plane", {PrimitiveKind::plane, point, frame_around(normal)}};
}

ColliderRecord box_collider(const Vec3d& center, const Vec3d& half_size) {
  return {"box", {PrimitiveKind::box, center, identity<double>(), half_size}};
}

std::array<int, 2> Shot::pixel_of(const Vec3d& point) const {
  const render::Camera& camera = stage.camera;
  const Vec3d seen = transpose(camera.axes) * (point - camera.eye);
  const double scale = -1 / (seen.z * camera.pixel_angle);
  return {int(0.5 * camera.width + scale * seen.x), int(0.5 * camera.height - scale * seen.y)};
}

const std::uint8_t* Shot::pixel(int x, int y) const {
  if (x < 0 || y < 0 || x >= picture.width || y >= picture.height) throw std::out_of_range("out of frame");
  return &picture.rgb[3 * (y * picture.width + x)];
}

double Shot::brightness_at(const Vec3d& point) const {
  const auto [x, y] = pixel_of(point);
  double total = 0;
  for (int index = 0; index < 9; ++index) {
    const std::uint8_t* rgb = pixel(x + index % 3 - 1, y + index / 3 - 1);
    total += rgb[0] + rgb[1] + rgb[2];
  }
  return total / 27;
}

int Shot::redness_at(const Vec3d& point) const {
  const auto [x, y] = pixel_of(point);
  return pixel(x, y)[0] - pixel(x, y)[2];
}

bool Shot::shows_material_at(const Vec3d& point) const {
  const auto [x, y] = pixel_of(point);
  return is_material(pixel(x, y));
}

double Shot::material_share() const {
  int count = 0;
  for (std::size_t first = 0; first < picture.rgb.size(); first += 3)
    count += is_material(&picture.rgb[first]);
  return double(count) / (picture.width * picture.height);
}

bool Shot::material_touches_border() const {
  bool touches = false;
  for (int x = 0; x < picture.width; ++x)
    touches |= is_material(pixel(x, 0)) || is_material(pixel(x, picture.height - 1));
  for (int y = 0; y < picture.height; ++y)
    touches |= is_material(pixel(0, y)) || is_material(pixel(picture.width - 1, y));
  return touches;
}

StagedRun::StagedRun() {
  record.fps = 1;
  record.formats = {"vtu"};
  record.bodies = {{"ball", "mpm", 0.01, {0.95F, 0.2F, 0.15F}}};
}

void StagedRun::write(const std::vector<BodyFrame>& frames) const {
  OutputFolder folder(path(), record, true);
  for (std::size_t frame = 0; frame < frames.size(); ++frame) folder.write_body(0, int(frame), frames[frame]);
}

Shot StagedRun::shoot(int frame) const {
  RenderOptions one_frame = options;
  one_frame.first_frame = one_frame.last_frame = frame;
  render_run(path(), one_frame, {});
  const render::RecordedRun run(path(), options);
  return {read_png(path() / "preview" / frame_file_name(frame, "png")),
          render::set_stage(run.record(), render::sample_subject(run), options)};
}

}  // namespace pliant::test
