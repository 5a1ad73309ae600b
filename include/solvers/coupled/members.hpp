#pragma once

// The list of what a party can be.

#include "solvers/coupled/grid_guest.hpp"
#include "solvers/elastons/member.hpp"
#include "solvers/structured/rigid_member.hpp"
#include "solvers/structured/solids.hpp"
#include "solvers/structured/thin_members.hpp"

namespace pliant::coupled {

/// Takes the party's model. The executor's namespace must have declared its guests.
template <class Executor>
std::unique_ptr<Member<Executor>> member_for(Party& party, const contact::Features& features,
                                             std::size_t colliders, const std::shared_ptr<Executor>& shared) {
  Executor& executor = *shared;
  Model& model = party.model;
  NameTables<Executor> names(executor, party, features, colliders,
                             is_always_coupled(model.solver) ? 0 : colliders);
  const auto make = [&]<class Type>(std::type_identity<Type>,
                                    auto... more) -> std::unique_ptr<Member<Executor>> {
    return std::make_unique<Type>(executor, std::move(names), std::move(more)...);
  };
  const double mass_unit = heaviest_typical_mass(model);
  switch (model.solver) {
    case SolverKind::fem:
      return make(std::type_identity<structured::Solids<Executor>>{}, std::move(model));
    case SolverKind::rigid:
      return make(std::type_identity<structured::RigidMember<Executor>>{}, std::move(model));
    case SolverKind::hair:
      return make(std::type_identity<structured::Strands<Executor>>{}, std::move(model));
    case SolverKind::cloth:
      return make(std::type_identity<structured::Sheets<Executor>>{}, std::move(model));
    case SolverKind::elastons:
      return make(std::type_identity<elastons::ElastonMember<Executor>>{}, std::move(model));
    case SolverKind::embedding:
      return make(std::type_identity<ParticleGuest<Executor, EmbeddedParticles<Executor>>>{}, mass_unit,
                  make_embedding_guest(std::move(model), shared));
    case SolverKind::shape_matching:
      return make(std::type_identity<ParticleGuest<Executor, MatchedParticles<Executor>>>{}, mass_unit,
                  make_shape_matching_guest(std::move(model), shared));
    default:
      return make(std::type_identity<GridGuest<Executor>>{}, make_mpm_guest(std::move(model), shared));
  }
}

}  // namespace pliant::coupled
