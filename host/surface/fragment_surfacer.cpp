#include "surface/fragment_surfacer.hpp"

#include "cpu/kernels.hpp"
#include "io/fragment_file.hpp"
#include "io/layout.hpp"
#include "io/mesh_check.hpp"
#include "pliant/error.hpp"
#include "surface/skinned_body.hpp"

namespace pliant::surface {

struct FragmentSurfacer::State {
  explicit State(FragmentMesh rest) : body(executor, std::move(rest)) {}

  cpu::Executor executor{cpu::choose_kernels("").set};
  SkinnedBody<cpu::Executor> body;
};

FragmentSurfacer::FragmentSurfacer(const std::filesystem::path& body_folder)
    : state_(std::make_unique<State>(read_fragment_file(body_folder / fragment_file_name))) {}

FragmentSurfacer::~FragmentSurfacer() = default;

RenderMesh FragmentSurfacer::surface(const BodyFrame& frame) {
  RenderMesh mesh = state_->body.surface(frame);
  if (!is_finite(mesh)) throw InputError("it is damaged: a value is not finite");
  return mesh;
}

}  // namespace pliant::surface
