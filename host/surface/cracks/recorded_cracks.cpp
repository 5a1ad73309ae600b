#include "surface/cracks/recorded_cracks.hpp"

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
  return {rest_shape_in(frames.folder()), spacing, options, [&](const auto& visit) {
            for (const int frame : frames.numbers()) {
              const BodyFrame points = frames.read(frame);
              try {
                visit(frame, points);
              } catch (const InputError& error) {
                throw InputError("cannot find the cracks in " + frames.file(frame).string() + ": " +
                                 error.what());
              }
            }
          }};
}

}  // namespace pliant::surface
