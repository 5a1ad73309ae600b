#include "render/exposure.hpp"

#include <tbb/blocked_range2d.h>
#include <tbb/parallel_for.h>

namespace pliant::render {
namespace {

constexpr int tile_size = 128;
constexpr int apron = SamplePattern::period / 2;

/// The traced pixels of a rectangle, and of an apron around it for the smoothing to read.
class Tile {
 public:
  Tile(const Tracer& tracer, const tbb::blocked_range2d<int>& area)
      : left_(area.cols().begin() - apron),
        top_(area.rows().begin() - apron),
        width_(area.cols().end() + apron - left_) {
    const int bottom = area.rows().end() + apron;
    pixels_.reserve(static_cast<std::size_t>(width_) * (bottom - top_));
    for (int y = top_; y < bottom; ++y) {
      for (int x = left_; x < left_ + width_; ++x) pixels_.push_back(tracer.trace(x, y));
    }
  }

  const Pixel& at(int x, int y) const { return pixels_[(y - top_) * width_ + x - left_]; }

 private:
  int left_, top_, width_;
  std::vector<Pixel> pixels_;
};

/// Light that is kept from a hollow is partly given back by its walls, bounce after bounce.
Color with_bounces(double openness, const Color& albedo) {
  const auto channel = [openness](double reflected) {
    return openness / (1 - 0.7 * reflected * (1 - openness));
  };
  return {channel(albedo.x), channel(albedo.y), channel(albedo.z)};
}

/// A layer's colour, with its visibilities averaged over the neighbours that lie on the same surface. The
/// window's outer rows and columns count half, which weighs every pixel of the sample pattern alike.
Color shadowed(const Tile& tile, int x, int y, std::size_t index, double pixel_angle) {
  const Layer& own = tile.at(x, y).layers[index];
  const double tolerance = 6 * pixel_angle * length(own.position);
  const double least_agreement = 0.7 * dot(own.normal, own.normal);
  Visibility key, sky;
  for (int down = -apron; down <= apron; ++down) {
    for (int right = -apron; right <= apron; ++right) {
      const Layer& other = tile.at(x + right, y + down).layers[index];
      if (dot(own.normal, other.normal) < least_agreement) continue;
      if (abs(dot(own.normal, other.position - own.position)) > tolerance) continue;
      const double weight = (abs(down) == apron ? 0.5 : 1) * (abs(right) == apron ? 0.5 : 1);
      key.add(other.key, weight);
      sky.add(other.sky, weight);
    }
  }
  return key.share() * own.under_key + times(with_bounces(sky.share(), own.albedo), own.under_sky);
}

Color color_at(const Tile& tile, int x, int y, double pixel_angle) {
  const Pixel& pixel = tile.at(x, y);
  Color color = pixel.unshadowed;
  for (std::size_t index = 0; index < pixel.layers.size(); ++index) {
    if (pixel.layers[index].hits > 0) color = color + shadowed(tile, x, y, index, pixel_angle);
  }
  return color;
}

}  // namespace

Picture expose(const Tracer& tracer) {
  const Camera& camera = tracer.camera();
  Picture picture{camera.width, camera.height, {}};
  picture.rgb.resize(std::size_t{3} * camera.width * camera.height);
  const auto expose_area = [&](const tbb::blocked_range2d<int>& area) {
    const Tile tile(tracer, area);
    for (int y = area.rows().begin(); y < area.rows().end(); ++y) {
      for (int x = area.cols().begin(); x < area.cols().end(); ++x) {
        const Color color = color_at(tile, x, y, camera.pixel_angle);
        const std::size_t first = 3 * (static_cast<std::size_t>(y) * camera.width + x);
        for (int channel = 0; channel < 3; ++channel)
          picture.rgb[first + channel] = to_srgb_byte(color[channel]);
      }
    }
  };
  tbb::parallel_for(tbb::blocked_range2d<int>(0, camera.height, tile_size, 0, camera.width, tile_size),
                    expose_area, tbb::simple_partitioner());
  return picture;
}

}  // namespace pliant::render
