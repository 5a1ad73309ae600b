#include "solvers/structured/mesh.hpp"

namespace pliant::structured {
namespace {

class StrandMaker {
 public:
  StrandMaker(const Body& body, const coupled::Strand& strand) : body_(body), strand_(strand) {
    for (std::uint32_t k = 0; k < strand.segments(); ++k) {
      const Vec3d edge = body.positions[point(k + 1)] - body.positions[point(k)], tangent = normalized(edge);
      const Vec3d director =
          k == 0 ? frame_around(tangent).x
                 : turned_director(frames_.back().director, frames_.back().tangent, tangent, 0.0);
      frames_.push_back({tangent, director, length(edge)});
    }
    for (std::uint32_t k = 0; k < strand.segments(); ++k)
      jointed_length_ += has_joint(k) ? joint_length(k) : 0;
  }

  void add_to(Mesh& mesh) const {
    const auto first = std::uint32_t(mesh.segments.size()), vertex = mesh.first_vertices.back();
    for (std::uint32_t k = 0; k < strand_.segments(); ++k) {
      mesh.segments.push_back({{vertex + point(k), vertex + point(k + 1), vertex + point(next(k) + 1)},
                               std::uint32_t(mesh.bodies.size() - 1),
                               rest_of(k)});
      const std::uint32_t previous = k > 0 ? k - 1 : strand_.closed ? strand_.segments() - 1 : k;
      mesh.neighbours.push_back({first + previous, first + next(k)});
      mesh.directors.push_back(frames_[k].director);
    }
  }

 private:
  std::uint32_t point(std::uint32_t k) const { return strand_.first + k % strand_.count; }
  bool has_joint(std::uint32_t k) const { return strand_.closed || k + 1 < strand_.segments(); }
  std::uint32_t next(std::uint32_t k) const { return has_joint(k) ? (k + 1) % strand_.segments() : k; }

  bool is_held(std::uint32_t k) const {
    return !body_.grip.empty() && body_.grip[point(k)] >= 0 &&
           body_.grip[point(k)] == body_.grip[point(k + 1)];
  }

  /// A held segment does not bend, so that the clamp is at its end and not in its middle.
  double joint_length(std::uint32_t k) const {
    const bool own = is_held(k), other = is_held(next(k));
    return ((own && !other ? 0 : frames_[k].length) + (other && !own ? 0 : frames_[next(k)].length)) / 2;
  }

  RodRest<double> rest_of(std::uint32_t k) const {
    const coupled::Structure& structure = *body_.structure;
    const MaterialParameters& material = body_.material;
    const RodFrame<double>&own = frames_[k], &other = frames_[next(k)];
    const double area = pi * square(structure.radius), moment = area * square(structure.radius) / 4;
    // A thin strand would spin far faster than it can swing, so it gets the inertia of the swing.
    const double inertia = material.density * own.length * max(2 * moment, area * square(own.length) / 4);
    RodRest<double> rest{own.length, structure.stretch_modulus * area / own.length, 0, 0, {}, 1, 0,
                         1 / inertia};
    if (!has_joint(k)) return rest;

    rest.bending = material.youngs_modulus * moment / joint_length(k);
    rest.twisting = rest.bending / (1 + material.poisson_ratio);
    const Vec3d bend = structure.rests_straight ? Vec3d{} : curvature_binormal(own.tangent, other.tangent);
    std::ranges::copy(std::array{dot(bend, own.director), dot(bend, cross(own.tangent, own.director)),
                                 dot(bend, other.director), dot(bend, cross(other.tangent, other.director))},
                      rest.curvature);
    const Vec3d carried = transported(own.director, own.tangent, other.tangent);
    const double twist =
        atan2(dot(cross(carried, other.director), other.tangent), dot(carried, other.director)) -
        structure.twist * joint_length(k) / jointed_length_;
    rest.twist_cosine = std::cos(twist);
    rest.twist_sine = std::sin(twist);
    return rest;
  }

  const Body& body_;
  coupled::Strand strand_;
  std::vector<RodFrame<double>> frames_;
  double jointed_length_ = 0;
};

}  // namespace

void add_strands(const Body& body, Mesh& mesh) {
  for (const coupled::Strand& strand : body.structure->strands) StrandMaker(body, strand).add_to(mesh);
}

}  // namespace pliant::structured
