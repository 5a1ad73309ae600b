#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace pliant {

struct SceneDescription;

/// A checked scene. It never changes, and is cheap to copy.
class Scene {
 public:
  /// Reads a scene file. Each override is "key=value", as `pliant run --set` takes it. Throws InputError.
  static Scene load(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

  /// The same from TOML text. `file` names the text in messages, and paths are relative to it.
  static Scene parse(const std::string& text, const std::filesystem::path& file = "scene.toml",
                     const std::vector<std::string>& overrides = {});

  /// For Pliant's own use: SceneDescription is not part of the public API.
  const SceneDescription& description() const { return *description_; }

 private:
  explicit Scene(std::shared_ptr<const SceneDescription> description)
      : description_(std::move(description)) {}

  std::shared_ptr<const SceneDescription> description_;
};

}  // namespace pliant
