#include "run/frame_writer.hpp"

#include <system_error>

#include "pliant/error.hpp"

namespace pliant {

void note_effort(Engine& engine, RunRecord& record) {
  const Effort effort = engine.effort();
  record.steps = effort.steps;
  record.particle_steps = effort.particle_steps;
  record.retried_steps = effort.retried_steps;
  record.simulate_seconds = effort.seconds;
  record.stages = effort.stages;
}

bool can_write_in_pieces(const SceneDescription& scene) {
  // A point's volume is estimated from its neighbours.
  return scene.solver() == SolverKind::mpm && std::ranges::count(scene.output.formats, "usd") == 0 &&
         std::ranges::count(scene.output.attributes, "volume") == 0;
}

void FrameWriter::write_in_pieces(Engine& engine, std::size_t body) {
  const std::size_t count = engine.statistics()[body].points, ids = most_whole_ / 8 + 1;
  output_.write_body(body, engine.frame(),
                     {count, [&](const FramePieces::Take& take) {
                        for (std::size_t first = 0, given = 0;
                             first == 0 || (given < count && first <= INT32_MAX); first += ids) {
                          const BodyFrame piece = engine.points(body, first, first + ids);
                          given += piece.ids.size();
                          take(piece);
                        }
                      }});
}

void FrameWriter::write(Engine& engine) {
  finish();
  pending_frame_ = engine.frame();
  RunRecord record = record_;
  record.frames = pending_frame_;
  note_effort(engine, record);
  std::vector<BodyFrame> bodies;
  if (record.frames % record.every == 0 && !record.formats.empty()) {
    std::size_t points = 0;
    for (const BodyStatistics& body : engine.statistics()) points += body.points;
    for (std::size_t body = 0; body < record.bodies.size(); ++body)
      points > most_whole_ ? write_in_pieces(engine, body) : bodies.push_back(engine.points(body));
  }
  auto work = [&output = output_, record = std::move(record), bodies = std::move(bodies),
               statistics = engine.statistics(), forces = engine.forces()]() mutable {
    // Each body's memory is given back as soon as it is written.
    for (std::size_t body = 0; body < bodies.size(); ++body)
      output.write_body(body, record.frames, std::exchange(bodies[body], {}));
    output.write_tables(record.frames, statistics, forces);
    output.write_record(record);
  };
  try {
    pending_ = std::async(std::launch::async, std::move(work));
  } catch (const std::system_error& error) {
    throw RunError(std::string("out of memory or of threads: cannot start to write a frame: ") +
                   error.what());
  }
}

void FrameWriter::finish() {
  if (!pending_.valid()) return;
  pending_.get();
  record_.frames = pending_frame_;
}

void FrameWriter::check() {
  if (pending_.valid() && pending_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) finish();
}

}  // namespace pliant
