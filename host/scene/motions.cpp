#include "scene/motions.hpp"

#include <fmt/core.h>

namespace pliant {
namespace {

std::vector<Keyframe> read_keyframes(const Value& list, const Table& owner) {
  constexpr const char* form =
      "'keyframes' must be a list of one or more tables, as in [{ time = 0 }, { time = 1, translate = [0, 1, "
      "0] }]";
  if (list.kind != Value::Kind::list || list.items.empty()) list.fail(form);
  std::vector<Keyframe> keyframes;
  Keyframe keyframe;
  const Value* last_time = nullptr;
  for (const Value& item : list.items) {
    if (item.kind != Value::Kind::table) item.fail(form);
    const Table table(item, "a keyframe of " + owner.title(), {"time", "translate", "rotate"});
    const Value& time = table.require("time");
    keyframe.time = as_number(time, not_negative);
    if (last_time != nullptr && keyframe.time <= last_time->number) {
      blame(*last_time, time)
          .fail(fmt::format("the keyframes of {} must be in rising order of 'time', but {} follows {}",
                            owner.title(), keyframe.time, last_time->number));
    }
    last_time = &time;
    keyframe.translation = table.vector("translate", keyframe.translation);
    if (const Value* rotate = table.find("rotate")) keyframe.angles = (pi / 180) * as_vector(*rotate);
    keyframes.push_back(keyframe);
  }
  return keyframes;
}

}  // namespace

Motion read_motion(const Table& owner, const Vec3d& center) {
  Motion motion{.pivot = center};
  const Value* value = owner.find("motion");
  if (value == nullptr) return motion;
  const Table table(*value, "the motion of " + owner.title(),
                    {"velocity", "angular_velocity", "pivot", "until", "keyframes"});
  motion.pivot = table.vector("pivot", motion.pivot);
  if (const Value* keyframes = table.find("keyframes")) {
    table.refuse({"velocity", "angular_velocity", "until"}, *keyframes,
                 "cannot go with 'keyframes', which give the whole motion");
    motion.keyframes = read_keyframes(*keyframes, owner);
    motion.until = motion.keyframes.back().time;
    return motion;
  }
  motion.velocity = table.vector("velocity", {});
  motion.angular_velocity = table.vector("angular_velocity", {});
  motion.until = table.number("until", not_negative, motion.until);
  return motion;
}

}  // namespace pliant
