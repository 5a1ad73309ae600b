#include "surface/cracks/poses.hpp"

#include <cmath>

#include "surface/frame_values.hpp"

namespace pliant::surface {

void read_poses(const BodyFrame& frame, std::vector<Pose>& poses) {
  const float* orientations = values_named(frame, "orientation", 4);
  for (Pose& pose : poses) pose.is_present = false;
  for (std::size_t place = 0; place < frame.ids.size(); ++place) {
    const int id = frame.ids[place];
    if (id < 0) throw InputError("it is damaged: an id is negative");
    if (id >= std::ssize(poses)) continue;
    const float* turn = orientations + 4 * place;
    const Pose& pose = poses[id] = {
        .point = {three_from(frame.positions[place].data()), three_from(frame.velocities[place].data())},
        .turn = normalized(Quaternion<double>{three_from(turn), turn[3]}),
        .is_present = true};
    if (!std::isfinite(sum(pose.point.position + pose.point.velocity)))
      throw InputError("it is damaged: a value is not finite");
    if (!std::isfinite(squared_norm(pose.turn)))
      throw InputError("it is damaged: an orientation is not a turn");
  }
}

}  // namespace pliant::surface
