#pragma once

#include <map>

#include "geometry/fragment_mesh.hpp"
#include "io/output_folder.hpp"
#include "run/body_parts.hpp"

namespace pliant {

/// The fragments and meshes of a run's bodies. Checkpoints hold them, as another version of Pliant or of
/// TetGen may cut the same shape differently.
class KeptFragments {
 public:
  explicit KeptFragments(const SceneDescription& scene) : scene_(scene), parts_(scene.bodies.size()) {}

  void exchange_state(Archive& archive);

  /// Those that were restored, or else new ones.
  std::vector<BodyParts> provide(const Warn& warn);
  /// The same, and it makes the meshes that the folder lacks.
  std::vector<BodyParts> provide(const std::filesystem::path& folder, const Warn& warn);

  void write_meshes(OutputFolder& output);

  /// A Lagrangian body's, until `write_meshes`; or null if its mesh came from a checkpoint.
  const FilledShape* filled_shape(std::size_t body) const {
    return filled_.contains(body) ? &filled_.at(body) : nullptr;
  }

 private:
  void remake_mesh(std::size_t body, const std::filesystem::path& file, const Warn& warn);

  const SceneDescription& scene_;
  std::vector<BodyParts> parts_;
  std::map<std::size_t, FragmentMesh> unwritten_;
  std::map<std::size_t, FilledShape> filled_;
};

}  // namespace pliant
