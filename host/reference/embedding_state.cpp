#include "reference/embedding_state.hpp"

#include "reference/obstacles.hpp"

namespace pliant::reference {
namespace {

std::vector<ParticleName> names_by_number(const Model& model) {
  std::vector<ParticleName> names;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    for (std::size_t id = 0; id < model.bodies[body].positions.size(); ++id) names.emplace_back(body, id);
  }
  return names;
}

}  // namespace

EmbeddingState::EmbeddingState(const Model& model, const embedding::Snapshot<double>& snapshot)
    : progress(snapshot.progress) {
  for (const Body& body : model.bodies) bodies.emplace_back(body, embedding::viscosity_of(body, model));
  const std::vector<ParticleName> names = names_by_number(model);
  for (std::size_t i = 0, link = 0; i < names.size(); ++i) {
    const auto& [b, id] = names[i];
    const Body& body = model.bodies[b];
    EmbeddedParticle p{to_eigen(snapshot.position[i]),
                       to_eigen(snapshot.velocity[i]),
                       to_eigen(typical_size(body) * snapshot.embedded[i]),
                       body.volume_of(id),
                       snapshot.volume[i] > 0,
                       body.grip.empty() ? -1 : body.grip[id],
                       to_eigen(snapshot.acceleration[i]),
                       to_eigen(typical_size(body) * snapshot.last_shift[i]),
                       to_eigen(snapshot.reaction[i])};
    for (int axis = 0; axis < 3; ++axis) p.offset.col(axis) = to_eigen(snapshot.offset[i].column(axis));
    p.state = {Eigen::Matrix3d::Identity(), snapshot.plastic_strain[i], snapshot.plastic_volume_strain[i],
               snapshot.damage[i]};
    p.friction_credit = snapshot.friction_credit[i];
    p.pending_share = snapshot.flow_share[i];
    for (std::size_t k = 0; k < snapshot.link_count[i]; ++k, ++link)
      p.links[names[snapshot.link_other[link]].second] = {snapshot.link_weight[link],
                                                          snapshot.link_target[link]};
    bodies[b].particles.push_back(p);
  }
  const double unit = heaviest_typical_mass(model);
  for (std::size_t k = 0; k < snapshot.pair_force.size(); ++k) {
    const ParticleName &a = names[snapshot.pair_first[k]], &b = names[snapshot.pair_second[k]];
    contact_forces[std::minmax(a, b)] = (a < b ? unit : -unit) * to_eigen(snapshot.pair_force[k]);
  }
}

embedding::Snapshot<double> EmbeddingState::snapshot(const Model& model) const {
  embedding::Snapshot<double> result(model);
  result.progress = progress;
  const std::vector<ParticleName> names = names_by_number(model);
  const auto number = [&names](const ParticleName& name) {
    return std::uint32_t(std::ranges::lower_bound(names, name) - names.begin());
  };
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::size_t b = names[i].first;
    const EmbeddedParticle& p = bodies[b].particles[names[i].second];
    result.position[i] = from_eigen(p.position);
    result.embedded[i] = from_eigen(p.embedded / typical_size(model.bodies[b]));
    result.last_shift[i] = from_eigen(p.last_shift / typical_size(model.bodies[b]));
    result.reaction[i] = from_eigen(p.reaction);
    result.velocity[i] = from_eigen(p.velocity);
    result.acceleration[i] = from_eigen(p.acceleration);
    for (int axis = 0; axis < 3; ++axis) result.offset[i].column(axis) = from_eigen(p.offset.col(axis));
    if (!p.present) result.volume[i] = 0;
    result.plastic_strain[i] = p.state.plastic_strain;
    result.plastic_volume_strain[i] = p.state.plastic_volume;
    result.damage[i] = p.state.damage;
    result.friction_credit[i] = p.friction_credit;
    result.flow_share[i] = p.pending_share;
    result.link_count[i] = std::uint32_t(p.links.size());
    for (const auto& [j, link] : p.links) {
      result.link_other.push_back(number({b, j}));
      result.link_weight.push_back(link.weight);
      result.link_target.push_back(link.target);
    }
  }
  const double unit = heaviest_typical_mass(model);
  for (const auto& [pair, force] : contact_forces) {
    result.pair_first.push_back(number(pair.first));
    result.pair_second.push_back(number(pair.second));
    result.pair_force.push_back(from_eigen(force / unit));
  }
  return result;
}

void exchange_embedding_state(Archive& archive, const Model& model, EmbeddingState& state) {
  embedding::Snapshot<double> snapshot = state.snapshot(model);
  // Only the pairs that touch are listed, so the other back ends must look again.
  snapshot.progress.closed_in = unlimited;
  snapshot.exchange(archive);
  if (archive.restoring()) state = EmbeddingState(model, snapshot);

  // The snapshot's units round these, and the reference too must go on bit for bit.
  std::vector<double> exact;
  const auto each_number = [&state](const auto& visit) {
    for (EmbeddedBody& body : state.bodies) {
      for (EmbeddedParticle& p : body.particles) {
        std::ranges::for_each(p.embedded, visit);
        std::ranges::for_each(p.last_shift, visit);
      }
    }
    for (auto& [pair, force] : state.contact_forces) std::ranges::for_each(force, visit);
  };
  each_number([&exact](double number) { exact.push_back(number); });
  if (!archive.restoring() || archive.length("exact") > 0) archive.fixed("exact", std::span(exact));
  auto next = exact.begin();
  each_number([&next](double& number) { number = *next++; });
  if (!archive.restoring()) return;
  for (EmbeddedBody& body : state.bodies) body.fade_links(0);
}

}  // namespace pliant::reference
