#pragma once

#include <optional>

#include "io/frame_files.hpp"
#include "surface/cracks/crack_surfacer.hpp"
#include "surface/face_surfacer.hpp"
#include "surface/fragment_surfacer.hpp"
#include "surface/method.hpp"
#include "surface/surfacer.hpp"

namespace pliant::surface {

/// Meshes one body of an output folder. A file that is missing or damaged is an InputError that names it.
class BodySurfacer {
 public:
  /// The body and its files must outlive it.
  BodySurfacer(const BodyRecord& body, const FrameFiles& files, Method method, const ShapeOptions& shape,
               const CrackOptions& cracks);

  /// For the user, if the body is not meshed in the best way. Otherwise it is empty.
  std::string remark() const { return cracks_ ? cracks_->remark(body_.name) : ""; }

  /// Frames must come in the order of time.
  Surface surface(int frame);

 private:
  const BodyRecord& body_;
  const FrameFiles& files_;
  Method method_;
  ShapeOptions shape_;
  std::optional<FragmentSurfacer> fragments_;
  std::optional<CrackSurfacer> cracks_;
  FaceSurfacer faces_;
};

}  // namespace pliant::surface
