#pragma once

#include <map>

#include "geometry/fragment_mesh.hpp"
#include "io/output_folder.hpp"
#include "run/fragment_body.hpp"

namespace pliant {

/// The fragments of a run's shape-matching bodies. Checkpoints hold them, as another version of Pliant or of
/// TetGen may cut the same shape differently.
class KeptFragments {
 public:
  explicit KeptFragments(const SceneDescription& scene) : scene_(scene), fragments_(scene.bodies.size()) {}

  void exchange_state(Archive& archive);

  /// Those that were restored, or else new ones. It also makes the meshes that the folder lacks.
  std::vector<Fragments> provide(const std::filesystem::path& folder, const Warn& warn);

  void write_meshes(OutputFolder& output);

 private:
  void remake_mesh(std::size_t body, const std::filesystem::path& file, const Warn& warn);

  const SceneDescription& scene_;
  std::vector<Fragments> fragments_;
  std::map<std::size_t, FragmentMesh> unwritten_;
};

}  // namespace pliant
