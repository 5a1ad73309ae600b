#pragma once

#include "reference/embedded_contact.hpp"
#include "solvers/embedding/snapshot.hpp"

namespace pliant::reference {

/// All that the reference's deformation embedding carries from step to step.
struct EmbeddingState {
  EmbeddingState(const Model& model, const embedding::Snapshot<double>& snapshot);

  embedding::Snapshot<double> snapshot(const Model& model) const;

  embedding::Progress progress;
  std::vector<EmbeddedBody> bodies;
  ContactForces contact_forces;
};

/// Saves the state, or replaces it.
void exchange_embedding_state(Archive& archive, const Model& model, EmbeddingState& state);

}  // namespace pliant::reference
