#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "physics/material_parameters.hpp"
#include "scene/value.hpp"

namespace pliant {

struct NamedMaterial {
  MaterialParameters parameters;
  std::optional<std::array<float, 3>> color;
};

/// The scene's `[materials.*]` tables, all checked, with the presets behind them.
class MaterialLibrary {
 public:
  MaterialLibrary(const Value& scene, std::vector<std::string>& warnings);

  /// The material that a body's `material` key names.
  const NamedMaterial& find(const Value& name) const;

 private:
  std::map<std::string, NamedMaterial> materials_;
};

}  // namespace pliant
