#pragma once

#include "run/model.hpp"
#include "run/seeding.hpp"

namespace pliant {

/// One of the scene's bodies with this rank's points and their volumes. Throws InputError if it has none.
Body sample_body(const SceneDescription& scene, std::size_t index, const BodyParts& parts,
                 const SeedFilter& filter, const Warn& warn, const Team& team);

}  // namespace pliant
