#pragma once

#include <span>

#include "solvers/obstacles/surroundings.hpp"
#include "solvers/obstacles/tables.hpp"

namespace pliant {

/// Owns what Surroundings shows. The model must outlive it.
template <class Executor>
class Scenery {
 public:
  Scenery(Executor& executor, const Model& model)
      : model_(model), obstacles_(executor, ObstacleTables(model)) {
    upload_all(executor, kill_volumes_, model.kill_volumes);
  }

  /// After the model has taken a ColliderMove.
  void take_motions(Executor& executor) { obstacles_.take_motions(executor, model_); }

  bool has_thin_collider() const {
    return std::ranges::any_of(obstacles_.motions.obstacles,
                               [](const Obstacle& each) { return each.form != Form::solid; });
  }

  /// Good until the next call.
  Surroundings<Executor> during(Executor& executor, double time, double step, float impulse_scale) {
    const double cell_size = model_.policy.cell_size;
    std::vector<ObstaclePose> poses;
    for (const double start : {time, time + step}) {
      for (const Obstacle& obstacle : obstacles_.motions.obstacles) {
        const auto keyframes =
            std::span(obstacles_.motions.keyframes).subspan(obstacle.first_keyframe, obstacle.keyframe_count);
        poses.push_back(pose_during(obstacle, keyframes, start, step, cell_size));
      }
    }
    upload_all(executor, poses_, poses);
    double collider_speed = 0;
    for (std::size_t c = 0; c < model_.colliders.size(); ++c)
      collider_speed = max(collider_speed, speed_at(obstacles_.motions.obstacles[c], time));
    return {obstacles_.view(), poses_.span(),   kill_volumes_.span(),
            model_.keep_min,   model_.keep_max, std::uint32_t(model_.colliders.size()),
            1 / cell_size,     float(step),     float(2 * collider_speed * step / cell_size),
            impulse_scale};
  }

 private:
  const Model& model_;
  ObstacleBuffers<Executor> obstacles_;
  BufferOf<Executor, ObstaclePose> poses_;
  BufferOf<Executor, Primitive> kill_volumes_;
};

/// Adds what `add_impulse` has summed, three numbers to an obstacle, to the totals in N s.
inline void book_impulses(std::span<const std::uint64_t> sums, double unit, std::vector<Vec3d>& totals) {
  for (std::size_t k = 0; k < 3 * totals.size(); ++k)
    totals[k / 3][int(k % 3)] += unit * double(std::int64_t(sums[k]));
}

}  // namespace pliant
