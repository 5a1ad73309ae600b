#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/frame_formats.hpp"
#include "io/render_mesh.hpp"
#include "io/run_record.hpp"
#include "render/render.hpp"
#include "surface/cracks/crack_surfacer.hpp"
#include "surface/fragment_surfacer.hpp"

namespace pliant::render {

using Positions = std::vector<std::array<double, 3>>;

inline Vec3d vector_of(const std::array<double, 3>& position) {
  return {position[0], position[1], position[2]};
}

inline constexpr std::string_view advice_for_missing_attribute =
    "To record an attribute, list it in `attributes = [...]` under [output] and run the scene again";

/// An output folder, opened for reading. The run need not have finished.
class RecordedRun {
 public:
  /// Throws InputError if the folder is not a run, or lacks a collider's mesh or the attribute that
  /// `options.positions` names, and NoFrames if it has no frame files.
  explicit RecordedRun(std::filesystem::path folder, const RenderOptions& options = {});

  /// It has no colliders and no domain if an attribute stands in for the positions.
  const RunRecord& record() const { return record_; }

  /// The frames that are on disk for every body that has any, in rising order.
  const std::vector<int>& frames() const { return frames_; }

  /// A few of those frames, spread evenly, from which the camera and the colours are chosen.
  std::vector<int> sample_frames() const;

  /// Frames without points that show, between them, which attributes the bodies have.
  std::vector<BodyFrame> attribute_samples() const;

  /// The points, where they are to be drawn. A body that lacks the attribute for that has none.
  BodyFrame read_points(std::size_t body, int frame) const;

  /// What the body is drawn as, straight from its frames. A body of points may still have a surface.
  BodyForm form_of(std::size_t body) const {
    return shows_forms_ && formats_[body] != nullptr ? record_.bodies[body].form() : BodyForm::points;
  }

  /// The body's surface, if it has one in this frame and is not to be drawn as points. A body of fragments,
  /// one that can crack or one of ellipsoids has one even without a file. The last then keeps its sheets and
  /// rods `least_thickness` metres thick.
  std::optional<RenderMesh> read_surface(std::size_t body, int frame, double least_thickness = 0) const;

  /// Places that show how far the body reaches: its points, or the vertices around a body of fragments.
  Positions read_outline(std::size_t body, int frame) const;

  /// For the user, about the bodies that `read_surface` has cracked in a lesser way.
  std::vector<std::string> remarks() const;

 private:
  /// A body's fragments, as broken as they are in the frame that was last asked for.
  struct Skinner {
    std::unique_ptr<surface::FragmentSurfacer> surfacer;
    int frame = 0;
  };

  bool is_skinned(std::size_t body) const;
  RenderMesh skin(std::size_t body, int frame) const;
  RenderMesh crack(std::size_t body, int frame, double stretch) const;
  RenderMesh mesh_frame(std::size_t body, int frame,
                        const std::function<RenderMesh(const BodyFrame&)>& mesher) const;
  void require_position_attribute(const std::string& name) const;

  std::filesystem::path folder_;
  RunRecord record_;
  std::vector<const FrameFormat*> formats_;  ///< what each body is read from, or null if it has no files
  std::vector<int> frames_;
  std::optional<std::string> position_attribute_;
  bool shows_forms_, shows_surfaces_;
  mutable std::vector<Skinner> skinners_;  ///< one per body
  mutable std::vector<std::unique_ptr<surface::CrackSurfacer>>
      crackers_;  ///< one per body, once it is needed
};

}  // namespace pliant::render
