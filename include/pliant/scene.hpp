#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace pliant {

struct SceneDescription;

/// Named lists of positions in m, for shapes such as { type = "points", positions = "name" }.
using PointLists = std::map<std::string, std::vector<std::array<double, 3>>>;

/// A checked scene. It never changes, and is cheap to copy.
class Scene {
 public:
  /// Reads a scene file. Each override is "key=value", as `pliant run --set` takes it. Throws InputError.
  static Scene load(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

  /// The same from TOML text. `file` names the text in messages, and paths are relative to it.
  static Scene parse(const std::string& text, const std::filesystem::path& file = "scene.toml",
                     const std::vector<std::string>& overrides = {}, const PointLists& points = {});

  /// How many the scene asks for after frame 0. A Simulation may go on past them.
  int frames() const;
  double fps() const;
  std::vector<std::string> body_names() const;
  /// The number by which a Simulation knows a body. Throws InputError if there is none of that name.
  std::size_t body_index(const std::string& name) const;

  // For Pliant's own use: SceneDescription is not part of the public API.

  explicit Scene(std::shared_ptr<const SceneDescription> description)
      : description_(std::move(description)) {}
  const SceneDescription& description() const { return *description_; }

 private:
  std::shared_ptr<const SceneDescription> description_;
};

}  // namespace pliant
