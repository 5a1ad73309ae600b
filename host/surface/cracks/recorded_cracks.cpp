#include "surface/cracks/recorded_cracks.hpp"

#include <utility>

#include "io/layout.hpp"
#include "io/rest_file.hpp"
#include "pliant/error.hpp"

namespace pliant::surface {
namespace {

RestShape rest_shape_in(const std::filesystem::path& body_folder) {
  try {
    return read_rest_file(body_folder / rest_file_name);
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) + ". Running the scene with --resume makes it again");
  }
}

}  // namespace

CrackSurfacer recorded_cracks(const FrameFiles& frames, double spacing, const CrackOptions& options) {
  RestShape shape = rest_shape_in(frames.folder());
  bool is_filled = false;
  const auto replay = [&](const auto& visit) {
    is_filled = true;
    for (const int frame : frames.numbers()) {
      const BodyFrame points = frames.read(frame);
      try {
        visit(frame, points);
      } catch (const InputError& error) {
        throw InputError("cannot find the cracks in " + frames.file(frame).string() + ": " + error.what());
      }
    }
  };
  try {
    return {std::move(shape), spacing, options, replay};
  } catch (const InputError& error) {
    if (is_filled) throw;
    throw InputError("cannot fill " + (frames.folder() / rest_file_name).string() +
                     " with tetrahedra: " + error.what());
  }
}

}  // namespace pliant::surface
