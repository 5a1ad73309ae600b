#include "render/stage.hpp"

#include <algorithm>

#include "render/bounds.hpp"
#include "render/chord.hpp"
#include "render/obstruction.hpp"

namespace pliant::render {
namespace {

constexpr double usual_elevation = 22;
constexpr std::array<double, 8> three_quarter_azimuths{35, -35, 55, -55, 145, -145, 125, -125};
constexpr double light_elevation = 46;
constexpr double light_turn = 66;  ///< from the camera's azimuth

// The shares of the material that colliders may hide from the camera and from the light.
constexpr double tolerable_hiding = 0.25;
constexpr double tolerable_shading = 0.5;

std::vector<Prop> props_of(const RunRecord& record, double padding) {
  std::vector<Prop> props;
  props.reserve(record.colliders.size() + 2);
  for (const ColliderRecord& collider : record.colliders) props.push_back(prop_of(collider));
  if (record.domain && record.domain->walls) {
    const Bounds tank{record.domain->min, record.domain->max};
    props.push_back({{PrimitiveKind::plane, tank.low}});
    // Drawn a little wide, as spheres against the walls would break up the lines.
    const Vec3d half_size = 0.5 * tank.size() + Vec3d{padding, 0, padding};
    props.push_back(
        {{PrimitiveKind::box, tank.center(), identity<double>(), half_size}, {}, Finish::outline});
  }
  return props;
}

Bounds bounds_of(const std::vector<Vec3d>& points) {
  Bounds bounds;
  for (const Vec3d& point : points) bounds.add(point);
  return bounds;
}

void add_corners(const Primitive& shape, std::vector<Vec3d>& points) {
  for (const double x : {-1.0, 1.0}) {
    for (const double y : {-1.0, 1.0}) {
      for (const double z : {-1.0, 1.0}) {
        points.push_back(shape.center + shape.axes * times(half_extent(shape), {x, y, z}));
      }
    }
  }
}

/// What there is to show of a run that has no material yet: the bounded props, or else some spot.
std::vector<Vec3d> points_of_empty_stage(const std::vector<Moment>& subject, const std::vector<Prop>& props) {
  std::vector<Vec3d> points;
  for (const Prop& prop : props) {
    if (prop.shape.kind == PrimitiveKind::plane) continue;
    for (const Moment& moment : subject) add_corners(moved(prop.shape, prop.motion, moment.time), points);
  }
  if (points.empty()) points.push_back(props.empty() ? Vec3d{} : props.front().shape.center);
  return points;
}

/// The points that the camera must show: the material, each prop that is near it and not much larger, and the
/// nearest spot on each plane that is near it.
std::vector<Vec3d> points_to_frame(const std::vector<Moment>& subject, const std::vector<Prop>& props,
                                   double padding) {
  std::vector<Vec3d> points;
  for (const Moment& moment : subject)
    points.insert(points.end(), moment.points.begin(), moment.points.end());
  if (points.empty()) return points_of_empty_stage(subject, props);

  const Bounds material = bounds_of(points).grown(padding);
  const double radius = length(material.size()) / 2;
  for (const Prop& prop : props) {
    for (const Moment& moment : subject) {
      const Primitive shape = moved(prop.shape, prop.motion, moment.time);
      const double distance = signed_distance(shape, material.center());
      if (distance > 1.5 * radius) continue;
      if (shape.kind == PrimitiveKind::plane) {
        if (distance > 0) points.push_back(material.center() - distance * shape.axes.y);
      } else if (length(half_extent(shape)) < 2 * radius) {
        add_corners(shape, points);
      }
    }
  }
  return points;
}

/// Each plane adds 1 if its open side clearly faces the direction, and -1 if it clearly faces away.
double openness(const std::vector<Prop>& props, const Vec3d& direction) {
  double total = 0;
  for (const Prop& prop : props) {
    if (prop.shape.kind == PrimitiveKind::plane)
      total += clamp(dot(prop.shape.axes.y, direction) / 0.4, -1.0, 1.0);
  }
  return total;
}

/// The first of the azimuths that no later one clearly beats. `merit_of` takes an index.
template <class Merit>
double best_azimuth(std::span<const double> azimuths, const Merit& merit_of) {
  constexpr double clear_lead = 0.05;
  double best = azimuths.front();
  double best_merit = -infinity;
  for (std::size_t index = 0; index < azimuths.size(); ++index) {
    const double merit = merit_of(index);
    if (merit <= best_merit + clear_lead) continue;
    best = azimuths[index];
    best_merit = merit;
  }
  return best;
}

/// Prefers the open side of planes, then a clear line of sight, and then seeing a long subject broadside.
Bearing choose_view(const Stage& stage, const std::vector<Moment>& subject, const Bounds& framed,
                    const RenderOptions& options) {
  const double elevation = options.elevation.value_or(usual_elevation);
  if (options.azimuth) return {*options.azimuth, elevation};
  std::vector<Vec3d> viewpoints;
  viewpoints.reserve(three_quarter_azimuths.size());
  for (const double azimuth : three_quarter_azimuths)
    viewpoints.push_back(stage.center + 4 * stage.radius * Bearing{azimuth, elevation}.direction());
  const std::vector<Obstruction> obstructions = worst_obstructions(stage, subject, viewpoints);
  const auto merit = [&](std::size_t index) {
    const Mat3d axes = Bearing{three_quarter_azimuths[index], elevation}.axes();
    const double breadth = dot(abs(axes.x), framed.size()) / length(framed.size());
    return openness(stage.props, axes.z) - obstructions[index].share + 0.4 * breadth;
  };
  return {best_azimuth(three_quarter_azimuths, merit), elevation};
}

/// From above, and from the camera's left unless the planes are more open to its right.
Vec3d choose_light(const std::vector<Prop>& props, const Bearing& view) {
  const auto towards = [](double azimuth) { return Bearing{azimuth, light_elevation}.direction(); };
  const std::array sides{view.azimuth - light_turn, view.azimuth + light_turn};
  return towards(
      best_azimuth(sides, [&](std::size_t side) { return openness(props, towards(sides[side])); }));
}

/// Gives the worst offenders a new finish, one by one, until enough of the material is seen from `viewpoint`.
void clear_line_of_sight(Stage& stage, const std::vector<Moment>& subject, const Vec3d& viewpoint,
                         double tolerable, Finish finish) {
  for (;;) {
    const Obstruction worst = worst_obstructions(stage, subject, {viewpoint}).front();
    if (worst.share <= tolerable) return;
    stage.props[worst.chief_prop].finish = finish;
  }
}

}  // namespace

Stage set_stage(const RunRecord& record, const std::vector<Moment>& subject, const RenderOptions& options) {
  Stage stage;
  double padding = 0;
  for (const BodyRecord& body : record.bodies) padding = std::max({padding, body.spacing, body.radius});
  stage.finest_spacing = std::ranges::min(record.bodies, {}, &BodyRecord::spacing).spacing;
  stage.props = props_of(record, padding);
  const std::vector<Vec3d> points = points_to_frame(subject, stage.props, padding);
  const Bounds framed = bounds_of(points).grown(padding);
  stage.center = framed.center();
  stage.radius = length(framed.size()) / 2;

  const Bearing view = choose_view(stage, subject, framed, options);
  stage.camera = fit_camera(points, padding, view, options.width, options.height);
  stage.camera.pixel_angle /= options.zoom;
  stage.towards_light = choose_light(stage.props, view);

  const Vec3d distant_light = stage.center + 1e6 * stage.radius * stage.towards_light;
  clear_line_of_sight(stage, subject, stage.camera.eye, tolerable_hiding, Finish::glass);
  clear_line_of_sight(stage, subject, distant_light, tolerable_shading, Finish::shadowless);
  return stage;
}

}  // namespace pliant::render
