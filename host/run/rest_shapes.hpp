#pragma once

#include <map>

#include "geometry/rest_shape.hpp"
#include "io/output_folder.hpp"
#include "io/uv_file.hpp"
#include "run/kept_fragments.hpp"

namespace pliant {

/// The stretch of an edge at which a body should show a crack: just past that at which its material has
/// failed. It is `unlimited` for a mesh that never fails.
double default_crack_stretch(const BodyDescription& body, double cell_size);

/// What a run records of its bodies at rest, so that their surfaces can be made later: the shapes of those
/// that can crack, the UVs of textured meshes, and the radii of strands and sheets.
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

  /// Of a body with faces or strands.
  struct Look {
    double radius = 0;
    Need uvs = Need::none;
  };

  void note_structure(std::size_t body, const coupled::Structure& structure, const Warn& warn);
  RestShape shape_of(std::size_t body, const std::vector<Vec3d>& points, const FilledShape* filled) const;

  const SceneDescription& scene_;
  std::vector<Need> needs_;  ///< one per body
  std::map<std::size_t, RestShape> unwritten_;
  std::vector<Look> looks_;  ///< one per body
  std::map<std::size_t, FaceUvs> unwritten_uvs_;
};

}  // namespace pliant
