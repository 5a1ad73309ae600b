#include "solvers/contact/features.hpp"

#include <numeric>

#include "coupling/sheet_edges.hpp"
#include "solvers/elastons/matter.hpp"

namespace pliant::contact {
namespace {

/// The most that Σ w² of the quadratic spline can be along one axis.
constexpr double own_weight = 0.594;

double mean_edge(const Body& body) {
  double total = 0, count = 0;
  for (const auto& face : body.structure->faces) {
    for (int k = 0; k < 3; ++k, ++count)
      total += length(body.positions[face[k]] - body.positions[face[(k + 1) % 3]]);
  }
  for (const coupled::Strand& strand : body.structure->strands) {
    for (std::uint32_t k = 1; k < strand.count; ++k, ++count)
      total += length(body.positions[strand.first + k] - body.positions[strand.first + k - 1]);
  }
  return total / count;
}

double contact_radius(const Body& body, double cell_size) {
  if (body.is_meshed()) {
    const double volume = std::accumulate(body.tet_volumes.begin(), body.tet_volumes.end(), 0.0);
    return std::cbrt(volume / double(body.volumes.size())) / 2;
  }
  if (!body.structure) return typical_size(body) / 2;
  if (body.structure->radius == 0) return 0;
  const double least = body.solver == SolverKind::hair ? least_strand_radius : least_sheet_radius;
  return max(body.structure->radius, least * min(cell_size, mean_edge(body)));
}

/// Only a solid that is not rigid can vibrate against a slope.
double credit_time(const Body& body, double cell_size) {
  const Material m = make_material(body.material);
  return body.solver == SolverKind::fem ? friction_memory * max(cell_size, 2 * typical_size(body)) /
                                              std::sqrt((m.lambda + 2 * m.mu) * m.inverse_density)
                                        : 0;
}

/// Not quite a whole number of spacings, at which rounding would choose among the points of a lattice.
float neighbourhood_of(const Body& body) {
  return body.matter ? float(1.004 * neighbouring_samples * body.matter->resolution.sample_spacing) : 0;
}

class FeatureMaker {
 public:
  FeatureMaker(Features& all, double cell_size) : all_(all), cell_size_(cell_size) {}

  void add(const Body& body, double radius) {
    body_ = &body;
    first_ = std::uint32_t(all_.rest.size());
    for (const Vec3d& place : body.positions) all_.rest.push_back(cast<float>(place - body.center));
    std::vector<char> is_outer(body.positions.size(), char(body.solver == SolverKind::hair));
    for (const auto& face : body.structure->faces) {
      for (const int vertex : face) is_outer[vertex] = 1;
    }
    for (std::uint32_t v = 0; v < is_outer.size(); ++v) {
      if (is_outer[v] != 0) all_.probes.push_back({{first_ + v, first_ + v, first_ + v}, {1, 0, 0}});
    }
    for (const auto& face : body.structure->faces) add_face(face);
    add_edges();
    for (std::size_t s = 0; s < body.structure->strands.size(); ++s)
      add_strand(body.structure->strands[s], 8 * radius * double(s));
  }

  /// Each material point of elastons is a probe, and a target too.
  void add_grains(const Body& body) {
    for (const Vec3d& place : body.positions) {
      const auto point = std::uint32_t(all_.rest.size());
      all_.rest.push_back(cast<float>(place - body.center));
      all_.probes.push_back({{point, point, point}, {1, 0, 0}});
      all_.features.push_back({{point, point, point}, Kind::particle});
    }
  }

  void finish() {
    all_.wedges = {all_.rest.size(), wedges_};
    const auto is_thin_edge = [](const Feature& f) {
      return f.kind == Kind::strand || f.kind == Kind::sheet_edge;
    };
    all_.thin_edges = std::size_t(std::ranges::count_if(all_.features, is_thin_edge));
    std::ranges::stable_sort(all_.features, {}, [&](const Feature& f) {
      return f.kind == Kind::strand ? 0 : is_thin_edge(f) ? 1 : 2;
    });
  }

 private:
  const Vec3d& at(std::size_t vertex) const { return body_->positions[vertex]; }
  bool is_sheet() const { return body_->solver == SolverKind::cloth; }
  int pieces(double span) const { return int(max(std::round(span / cell_size_), 1.0)); }

  /// `extent` is its length or its area in cells, and `dimensions` says which.
  void add_parcel(double volume, double extent, int dimensions) {
    const double spread = dimensions == 1 ? square(own_weight) / extent
                                          : max(own_weight / extent, square(own_weight) / std::sqrt(extent));
    all_.parcels.push_back({all_.features.back(), float(body_->material.density * volume),
                            float(1 / max(spread, std::pow(own_weight, 3)))});
  }

  void add_face(const std::array<int, 3>& face) {
    const std::uint32_t a = first_ + face[0], b = first_ + face[1], c = first_ + face[2];
    all_.features.push_back({{a, b, c}, is_sheet() ? Kind::sheet_face : Kind::solid_face});
    const double area = length(cross(at(face[1]) - at(face[0]), at(face[2]) - at(face[0]))) / 2;
    if (is_sheet()) add_parcel(2 * body_->structure->radius * area, area / square(cell_size_), 2);
    for (int k = 0; k < 3 && !is_sheet(); ++k) {
      const int next = face[(k + 1) % 3], last = face[(k + 2) % 3];
      const double angle = std::atan2(2 * area, dot(at(next) - at(face[k]), at(last) - at(face[k])));
      wedges_.emplace_back(first_ + face[k], Wedge{first_ + next, first_ + last, float(angle)});
    }
    const int n = pieces(std::sqrt(4 / std::sqrt(3.0) * area));
    for (int i = 1; i < n; ++i) {
      for (int j = 1; i + j < n; ++j)
        all_.probes.push_back({{a, b, c}, (1 / float(n)) * cast<float>(Vec3i{i, j, n - i - j})});
    }
  }

  void sample_edge(std::uint32_t from, std::uint32_t to) {
    const int n = pieces(length(at(to) - at(from)));
    for (int i = 1; i < n; ++i)
      all_.probes.push_back(
          {{first_ + from, first_ + to, first_ + to}, (1 / float(n)) * cast<float>(Vec3i{n - i, i, 0})});
  }

  void add_edges() {
    const auto& faces = body_->structure->faces;
    const auto normal = [&](int f) {
      return normalized(cross(at(faces[f][1]) - at(faces[f][0]), at(faces[f][2]) - at(faces[f][0])));
    };
    const std::vector<coupled::EdgeUse> uses = coupled::edge_uses(faces);
    for (std::size_t k = 0; k < uses.size(); ++k) {
      const coupled::EdgeUse& use = uses[k];
      if (k > 0 && use.is_same_edge(uses[k - 1])) continue;
      sample_edge(use.low, use.high);
      const bool is_smooth = k + 1 < uses.size() && use.is_same_edge(uses[k + 1]) &&
                             dot(normal(use.face), normal(uses[k + 1].face)) > sharp_edge;
      if (!is_sheet() && is_smooth) continue;
      all_.features.push_back({{first_ + use.low, first_ + use.high, first_ + use.high},
                               is_sheet() ? Kind::sheet_edge : Kind::solid_edge});
    }
  }

  void add_strand(const coupled::Strand& strand, double level) {
    std::vector<double> arcs{0};
    for (std::uint32_t k = 0; k < strand.segments(); ++k) {
      const std::uint32_t from = strand.first + k, to = strand.first + (k + 1) % strand.count;
      const double span = length(at(to) - at(from));
      arcs.push_back(arcs.back() + span);
      sample_edge(from, to);
      all_.features.push_back({{first_ + from, first_ + to, first_ + to}, Kind::strand});
      add_parcel(pi * square(body_->structure->radius) * span, span / cell_size_, 1);
    }
    // An open strand takes half a circle, so that its ends can meet.
    const double radius = arcs.back() / (strand.closed ? 2 * pi : pi);
    for (std::uint32_t k = 0; k < strand.count; ++k) {
      all_.rest[first_ + strand.first + k] =
          cast<float>(Vec3d{radius * std::cos(arcs[k] / radius), radius * std::sin(arcs[k] / radius), level});
    }
  }

  Features& all_;
  double cell_size_;
  const Body* body_ = nullptr;
  std::uint32_t first_ = 0;
  std::vector<std::pair<std::uint32_t, Wedge>> wedges_;
};

}  // namespace

Features::Features(const Model& model)
    : bodies(model.bodies.size()), crowd_speed(model.coupling->crowd_speed) {
  FeatureMaker maker(*this, model.policy.cell_size);
  const std::vector<coupled::Party>& parties = model.coupling->parties;
  for (std::size_t p = 0; p < parties.size(); ++p) {
    for (std::size_t own = 0; own < parties[p].bodies.size(); ++own) {
      const Body& body = parties[p].model.bodies[own];
      const double radius = contact_radius(body, model.policy.cell_size);
      bodies[parties[p].bodies[own]] = {body.solver,
                                        std::uint32_t(p),
                                        float(body.friction),
                                        float(radius),
                                        float(credit_time(body, model.policy.cell_size)),
                                        neighbourhood_of(body)};
      if (body.structure) maker.add(body, radius);
      if (body.matter) maker.add_grains(body);
    }
  }
  maker.finish();
  if (crowd_speed == 0) parcels.clear();
}

MaterialParameters continuum_material(double crowd_speed, const Body& body) {
  constexpr double nu = 0.3;
  // A cone without any slope would have no tip, and so no limit in tension.
  constexpr double least_angle = 1;
  return {.density = 1,
          .youngs_modulus = square(crowd_speed) * (1 + nu) * (1 - 2 * nu) / (1 - nu),
          .poisson_ratio = nu,
          .plasticity = Plasticity::drucker_prager,
          .friction_angle = max(std::atan(body.friction) * 180 / pi, least_angle)};
}

}  // namespace pliant::contact
