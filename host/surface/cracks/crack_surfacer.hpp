#pragma once

// The surface of an MPM body that tears: its own skin, and the cracks in it (Wang 2020, section 3.5).

#include <functional>
#include <memory>
#include <string>

#include "io/render_mesh.hpp"
#include "pliant/frame.hpp"
#include "surface/options.hpp"

namespace pliant {
struct RestShape;
}

namespace pliant::surface {

class CrackSurfacer {
 public:
  /// Calls visit(number, points) for each of a body's frames, in the order of time.
  using Replay = std::function<void(const std::function<void(int, const BodyFrame&)>& visit)>;

  /// Goes through the frames, up to three times, to learn when each crack opens. Throws InputError, from
  /// within `replay` for a frame that does not fit the body.
  CrackSurfacer(RestShape shape, double spacing, const CrackOptions& options, const Replay& replay);
  CrackSurfacer(CrackSurfacer&&) noexcept;
  CrackSurfacer& operator=(CrackSurfacer&&) noexcept;
  ~CrackSurfacer();

  /// For the user, if the cracks of the body of this name are not made in the best way. Otherwise it is
  /// empty.
  std::string remark(const std::string& name) const;

  /// Of any frame that was replayed, in any order. Throws InputError for one that does not fit the body.
  RenderMesh surface(int frame, const BodyFrame& points);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pliant::surface
