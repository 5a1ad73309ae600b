#pragma once

#include <filesystem>
#include <memory>

#include "io/render_mesh.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

/// Skins a shape-matching body of an output folder, on the CPU.
class FragmentSurfacer {
 public:
  /// Throws InputError if the body's mesh at rest is missing or damaged.
  explicit FragmentSurfacer(const std::filesystem::path& body_folder);
  ~FragmentSurfacer();

  /// Frames must come in the order of time. Throws InputError for one that does not fit the body.
  RenderMesh surface(const BodyFrame& frame);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pliant::surface
