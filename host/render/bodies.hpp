#pragma once

#include <optional>
#include <vector>

#include "io/render_mesh.hpp"
#include "render/density_field.hpp"
#include "render/mesh_shading.hpp"
#include "render/point_values.hpp"
#include "render/recorded_run.hpp"
#include "render/shape_set.hpp"
#include "render/stage.hpp"
#include "render/strands.hpp"
#include "render/surface.hpp"

namespace pliant::render {

/// The bodies in one frame. Each is its own faces or strands, or its surface if it has one, or else
/// overlapping spheres that are shaded like the smooth solid that they sample.
class Bodies {
 public:
  Bodies(const RecordedRun& run, int frame, const Stage& stage);

  std::optional<Surface> nearest(const Ray& ray, double reach) const;
  bool blocks(const Ray& ray, double reach) const;

 private:
  struct Points {
    std::vector<Vec3f> positions;
    std::vector<float> values;  ///< of the quantity that colours them, or none
  };
  struct Cloud {
    Color color;  ///< where there are no values
    double spacing;
    std::vector<float> values;
    DensityField density;
  };
  struct Skin {
    Color color;  ///< where there are no values
    MeshShading shading;
    ShapeSet triangles;
    std::optional<PointValues> values;                ///< of the points inside a surface
    std::vector<std::array<float, 3>> corner_values;  ///< or of each triangle's own points
  };
  struct Hair {
    Color color;  ///< where there are no values
    Strands strands;
    std::vector<float> values;
  };

  Points points_of(const BodyFrame& frame) const;
  void add_skins(const RenderMesh& mesh, const BodyRecord& about, const Color& color, const Points& points);
  void add_form(const BodyFrame& frame, const BodyRecord& about, const Color& color, const Camera& camera);
  Surface surface_of(const Cloud& cloud, const Ray& inner, const ShapeHit& hit) const;
  Surface surface_of(const Skin& skin, const Ray& inner, const ShapeHit& hit) const;
  Surface surface_of(const Hair& hair, const Ray& inner, const ShapeHit& hit) const;
  Color albedo_of(double value) const;

  // Everything is held about the stage's centre and in units of its radius, so that floats serve at any size
  // and place.
  Vec3d scaled(const Vec3d& position) const { return scale_ * (position - center_); }
  Ray scaled(const Ray& ray) const { return {scaled(ray.origin), ray.direction}; }

  Vec3d center_;
  double scale_;
  const ColorScale* colors_;  ///< or null
  std::vector<Cloud> clouds_;
  ShapeSet spheres_;  ///< a group for each cloud
  std::vector<Skin> skins_;
  std::vector<Hair> hairs_;
};

}  // namespace pliant::render
