#pragma once

#include <string>
#include <vector>

#include "scene/description.hpp"
#include "solvers/archive.hpp"

namespace pliant {

/// What makes a scene the same scene: its settings, with the contents of files in place of their names.
class SceneIdentity {
 public:
  explicit SceneIdentity(const SceneDescription& scene) : settings_(scene.settings) {}

  /// On restoring, throws InputError with the differences if there are any, and the way out.
  void exchange_state(Archive& archive, std::string_view way_out) const;

  std::uint64_t checksum() const;

 private:
  std::string text() const;

  std::vector<Setting> settings_;
};

}  // namespace pliant
