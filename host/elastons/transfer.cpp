#include "elastons/transfer.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "elastons/basis.hpp"
#include "elastons/clusters.hpp"
#include "elastons/sampling.hpp"
#include "solvers/obstacles/removal.hpp"

namespace pliant::elastons {
namespace {

/// Each sweep leaves less of the misfit of the velocities. Going on to the end would fit noise.
constexpr int fitting_sweeps = 3;
/// The most by which a new elaston's strain is scaled up, and the most swelling that it sets out to undo.
constexpr double most_sharpening = 1.2, most_swelling = 0.08;

void settle_fates(const Body& body, State& state, char lost) {
  const auto settle = [lost](char& what) {
    what = what == fate::leaving || what == fate::left ? lost : what;
  };
  for (char& what : state.points) settle(what);
  for (std::size_t k = 0; k < state.links.size(); ++k) {
    const auto [a, b] = body.matter->links[k];
    if (counts(state.links[k]) && !(counts(state.points[a]) && counts(state.points[b])))
      state.links[k] = fate::leaving;
    settle(state.links[k]);
  }
}

/// Each node's best fit to values and gradients at its points. Momentum and angular momentum are kept.
std::vector<Vec3d> fit_nodes(const Body& body, const State& state, const Topology& topology,
                             const std::vector<FieldValue>& given) {
  const double inertia = own_inertia(body.matter->resolution);
  std::vector<Polynomial> products(topology.nodes.size(), Polynomial::Zero());
  for_shares(body, state, topology,
             [&](std::size_t node, std::uint32_t p, double share, const Monomials& at) {
               products[node].noalias() += at.values * row_of(share * given[p].value);
               for (int axis = 0; axis < 3; ++axis) {
                 products[node].noalias() += at.along(identity<double>().column(axis)) *
                                             row_of(share * inertia * given[p].gradient.column(axis));
               }
             });
  return coefficients_from(topology, products);
}

/// Solves equation 5 by defect correction, with the nodes' own masses in place of the Gram matrix's inverse.
std::vector<Vec3d> fit_velocities(const Body& body, const State& state, const Topology& topology,
                                  const std::vector<FieldValue>& given) {
  std::vector<Vec3d> fit = fit_nodes(body, state, topology, given);
  for (int sweep = 0; sweep < fitting_sweeps; ++sweep) {
    std::vector<FieldValue> misfit = evaluate(state, topology, fit);
    for (std::size_t p = 0; p < misfit.size(); ++p) misfit[p] = {given[p].value - misfit[p].value, {}};
    std::ranges::transform(fit, fit_nodes(body, state, topology, misfit), fit.begin(), std::plus<>());
  }
  return fit;
}

/// A discretisation that is being replaced.
struct Former {
  State state;
  Topology topology;
};

/// Each new elaston's best linear fit to the old ones' strains (equations 10 to 13, averaged over all that it
/// overlaps). `maps` take each point from the old rest state to the new, and `strains_of(elaston)` gives the
/// old strains.
template <class Strains>
std::vector<double> carry_pasts(const Body& body, const Former& old, const State& state,
                                const Topology& topology, const std::vector<Mat3d>& maps,
                                const Strains& strains_of) {
  std::vector<double> pasts(past::size * topology.elastons.size());
  tbb::parallel_for(std::size_t(0), topology.elastons.size(), [&](std::size_t e) {
    const Elaston& elaston = topology.elastons[e];
    const Mat3d to_local = inverse_axes(elaston.axes);
    double* own = &pasts[past::size * e];
    Moments<double> fit{};
    for (const std::uint32_t p : topology.members[e]) {
      const std::uint32_t source = old.state.elastons[p];
      const Elaston& before = old.topology.elastons[source];
      const Moments<double> strains = strains_of(source);
      const double share = body.volumes[p] / elaston.volume;
      // Equations 8 and 9 map the strain by F⁻¹, which would scale its energy by the stretch to the fourth.
      const Mat3d map = maps.empty() ? identity<double>() : maps[p],
                  turn = maps.empty() ? map : polar(map).rotation;
      const auto add = [&](Mat3d& sum, const Mat3d& strain) {
        sum = sum + share * (turn * strain * transpose(turn));
      };
      const Mat3d here = strain_at(before, strains, old.state.rest[p]);
      const Mat3d overlap = inverse_axes(before.axes) * old.state.spreads[p] * transpose(to_local * map);
      const Vec3d local = to_local * (state.rest[p] - elaston.center);
      add(fit.of[0], here);
      for (int k = 0; k < 3; ++k) {
        add(fit.of[1 + k], local[k] * here + overlap(0, k) * strains.of[1] + overlap(1, k) * strains.of[2] +
                               overlap(2, k) * strains.of[3]);
      }
      for (const int number : {past::strain, past::fresh_strain, past::swelling})
        own[number] += share * old.state.pasts[past::size * source + number];
    }
    put_moments(fit, own + past::plastic);
  });
  return pasts;
}

/// The squares of a strain's change of volume and of its shear, which store energy apart.
Eigen::Array2d squares_of(const Mat3d& strain) {
  const double volume = square(trace(strain)) / 3;
  return {volume, max(squared_norm(strain) - volume, 0.0)};
}

/// Their means over one point, in its old elaston.
Eigen::Array2d squares_over(const Former& old, std::uint32_t p) {
  const Elaston& elaston = old.topology.elastons[old.state.elastons[p]];
  const Moments<double> strains = moments_at(&old.state.strains[24 * std::size_t(old.state.elastons[p])]);
  const Mat3d own = inverse_axes(elaston.axes) * cholesky(old.state.spreads[p]);
  Eigen::Array2d total = squares_of(strain_at(elaston, strains, old.state.rest[p]));
  for (const Vec3d& way : {own.x, own.y, own.z})
    total += squares_of(way.x * strains.of[1] + way.y * strains.of[2] + way.z * strains.of[3]);
  return total;
}

/// From the elastic strains that a new elaston has been given, in place of its plastic ones, to its past.
void start_afresh(const Body& body, const Former& old, const State& state,
                  std::span<const std::uint32_t> points, double* own) {
  double volume = 0, grown = 0;
  Eigen::Array2d before(0, 0), fitted(1e-300, 1e-300);
  for (const std::uint32_t p : points) {
    volume += body.volumes[p];
    before += body.volumes[p] * squares_over(old, p);
    grown += body.volumes[p] *
             determinant(inverse_axes(cholesky(body.matter->spreads[p])) * cholesky(state.spreads[p]));
  }
  Moments<double> strains = moments_at(own + past::plastic);
  own[past::swelling] = clamp(std::log(grown / volume) - trace(strains.of[0]), -most_swelling, most_swelling);
  own[past::fresh_strain] = 0;
  // A fit rounds the strain off, which would lose energy and take flowing material below its yield stress.
  for (const Mat3d& strain : strains.of) fitted += volume * squares_of(strain);
  const Eigen::Array2d scales = (before / fitted).sqrt().min(most_sharpening);
  // With no displacement, the new plastic strain is minus the elastic strain.
  for (Mat3d& strain : strains.of)
    strain = diagonal(splat((scales[1] - scales[0]) * trace(strain) / 3)) - scales[1] * strain;
  put_moments(strains, own + past::plastic);
}

/// A copy of a sample keeps its polynomial. Copies that join take the best fit to theirs.
void carry_fields(const Body& body, const Former& old, State& state, const Topology& topology) {
  struct Source {
    std::uint32_t node;
    TermMatrix products;
  };
  std::vector<std::vector<Source>> sources(topology.nodes.size());
  for_shares(
      body, state, topology, [&](std::size_t node, std::uint32_t p, double share, const Monomials& at) {
        const std::span<const std::uint32_t> before = old.topology.supports[old.state.elastons[p]];
        const auto found = std::ranges::find(before, topology.nodes[node].sample,
                                             [&](std::uint32_t n) { return old.topology.nodes[n].sample; });
        // When a grip lets go, a copy can gain an elaston at its very rim. That counts with any other.
        const std::uint32_t from = found != before.end() ? *found : none;
        auto source = std::ranges::find(sources[node], from, &Source::node);
        if (source == sources[node].end()) source = sources[node].insert(source, {from, TermMatrix::Zero()});
        source->products.noalias() += (share * at.values) * at.values.transpose();
      });
  for (const auto field : {&State::displacements, &State::velocities}) {
    const std::vector<Polynomial> before = polynomials_of(old.topology, old.state.*field);
    std::vector<Polynomial> products(sources.size(), Polynomial::Zero());
    tbb::parallel_for(std::size_t(0), sources.size(), [&](std::size_t node) {
      const std::uint32_t any = std::ranges::min_element(sources[node], {}, &Source::node)->node;
      for (const Source& source : sources[node]) {
        products[node] += mass_matrix(body, state.radii[topology.nodes[node].sample], source.products)
                              .lazyProduct(before[source.node == none ? any : source.node]);
      }
    });
    state.*field = coefficients_from(topology, products);
  }
}

}  // namespace

Mat3d strain_at(const Elaston& elaston, const Moments<double>& strains, const Vec3d& rest_place) {
  const Vec3d local = inverse_axes(elaston.axes) * (rest_place - elaston.center);
  return strains.of[0] + local.x * strains.of[1] + local.y * strains.of[2] + local.z * strains.of[3];
}

std::vector<Mat3d> point_maps(const Body& body, const State& state, const Topology& topology) {
  // Points follow their links, so they go on filling the body without gaps. The field decides only where
  // there are none, across a sheet or a strand.
  constexpr double field_weight = 0.1;
  std::vector<Mat3d> maps, spans(state.rest.size(), field_weight * identity<double>());
  for (const FieldValue& moved : evaluate(state, topology, state.displacements))
    maps.push_back(field_weight * (identity<double>() + moved.gradient));
  for (std::size_t k = 0; k < state.links.size(); ++k) {
    const auto [a, b] = body.matter->links[k];
    if (state.links[k] != fate::whole || state.holders[a] != state.holders[b] ||
        state.points[a] != state.points[b])
      continue;
    const Vec3d before = state.rest[b] - state.rest[a], way = (1 / (dot(before, before) + 1e-300)) * before;
    for (const std::uint32_t p : {a, b}) {
      maps[p] = maps[p] + outer(state.positions[b] - state.positions[a], way);
      spans[p] = spans[p] + outer(before, way);
    }
  }
  for (std::size_t p = 0; p < maps.size(); ++p) maps[p] = maps[p] * damped_inverse(spans[p], 0);
  return maps;
}

void start_body(const Model& party, State& state, Topology& topology) {
  const Body& body = party.bodies.front();
  const std::size_t count = body.positions.size();
  state.impulses.resize(party.colliders.size() + party.grips.size());
  state.positions = state.rest = body.positions;
  state.spreads = body.matter->spreads;
  state.turns.assign(count, identity<double>());
  state.holders.assign(body.grip.begin(), body.grip.end());
  state.holders.resize(count, -1);
  state.links.assign(body.matter->links.size(), fate::whole);
  for (const Vec3d& place : body.positions)
    state.points.push_back(is_removed(party, place) ? fate::gone : fate::whole);
  settle_fates(body, state, fate::gone);
  sample_anew(body, state);
  topology = Topology(body, state);

  state.pasts.resize(past::size * topology.elastons.size());
  for (const Node& node : topology.nodes) {
    state.velocities.push_back(body.velocity + cross(body.angular_velocity, node.rest[0] - body.center));
    for (int term = 1; term < topology.terms; ++term)
      state.velocities.push_back(term < 4 ? cross(body.angular_velocity, node.rest[term]) : Vec3d{});
  }
  state.displacements.resize(state.velocities.size());
}

void rearrange(const Body& body, State& state, Topology& topology) {
  const Former old{state, std::move(topology)};
  settle_fates(body, state, fate::left);
  split_elastons(connectivity(body, state), state);
  topology = Topology(body, state);
  carry_fields(body, old, state, topology);
  state.pasts = carry_pasts(body, old, state, topology, {}, [&](std::size_t e) {
    return moments_at(&old.state.pasts[past::size * e + past::plastic]);
  });
}

void resample(const Body& body, State& state, Topology& topology) {
  const std::vector<Mat3d> maps = point_maps(body, state, topology);
  std::vector<FieldValue> velocities = evaluate(state, topology, state.velocities);
  const Former old{state, std::move(topology)};
  tbb::parallel_for(std::size_t(0), maps.size(), [&](std::size_t p) {
    velocities[p].gradient = velocities[p].gradient * damped_inverse(maps[p], 1e-3f);
    state.spreads[p] = maps[p] * state.spreads[p] * transpose(maps[p]);
    state.turns[p] = polar(maps[p]).rotation * state.turns[p];
  });
  state.rest = state.positions;
  settle_fates(body, state, fate::gone);
  sample_anew(body, state);
  topology = Topology(body, state);

  state.velocities = fit_velocities(body, state, topology, velocities);
  state.displacements.assign(state.velocities.size(), {});
  state.pasts = carry_pasts(body, old, state, topology, maps,
                            [&](std::size_t e) { return moments_at(&old.state.strains[24 * e]); });
  tbb::parallel_for(std::size_t(0), topology.elastons.size(), [&](std::size_t e) {
    start_afresh(body, old, state, topology.members[e], &state.pasts[past::size * e]);
  });
}

}  // namespace pliant::elastons
