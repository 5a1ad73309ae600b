#pragma once

#include <map>

#include "geometry/rest_shape.hpp"
#include "io/output_folder.hpp"
#include "run/kept_fragments.hpp"

namespace pliant {

/// The stretch of an edge at which a body should show a crack: just past that at which its material has
/// failed. It is `unlimited` for a mesh that never fails.
double default_crack_stretch(const BodyDescription& body, double cell_size);

/// What a run records of the bodies that can crack, so that their surfaces can be made later.
class RestShapes {
 public:
  explicit RestShapes(const SceneDescription& scene);

  /// For a run that goes on in a folder: keeps the files there that are sound, and leaves out the bodies that
  /// began without one, as their earlier frames have no orientations.
  void resume_in(const std::filesystem::path& folder);

  /// A body for which that fails is left out, with a warning, since the simulation does not need it.
  void make(const Model& model, const KeptFragments& meshes, const Warn& warn);

  void describe(RunRecord& record) const;
  void write(OutputFolder& output);

 private:
  enum class Need { none, kept, wanted };

  RestShape shape_of(std::size_t body, const std::vector<Vec3d>& points, const FilledShape* filled) const;

  const SceneDescription& scene_;
  std::vector<Need> needs_;  ///< one per body
  std::map<std::size_t, RestShape> unwritten_;
};

}  // namespace pliant
