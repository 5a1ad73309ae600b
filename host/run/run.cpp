#include "run/run.hpp"

#include "io/output_folder.hpp"
#include "scene/description.hpp"

namespace pliant {

const char* const version = PLIANT_VERSION;

namespace {

RunRecord first_record(const SceneDescription& scene, const std::string& backend) {
  RunRecord record;
  record.version = version;
  record.backend = backend;
  record.scene = scene.file.filename().string();
  record.frames_requested = scene.simulation.frames;
  record.every = scene.output.every;
  record.fps = scene.simulation.fps;
  record.cell_size = scene.simulation.cell_size;
  record.gravity = scene.simulation.gravity;
  record.formats = scene.output.formats;
  for (const BodyDescription& body : scene.bodies)
    record.bodies.push_back({body.name, "mpm", body.spacing, body.color});
  for (const ColliderDescription& collider : scene.colliders)
    record.colliders.push_back(
        {collider.name, collider.shape, collider.motion, collider.mesh, collider.level_set});
  if (scene.domain)
    record.domain = {scene.domain->min, scene.domain->max, scene.domain->boundary == DomainBoundary::wall};
  return record;
}

void note_effort(Simulation& simulation, RunRecord& record) {
  const Effort effort = simulation.effort();
  record.steps = effort.steps;
  record.particle_steps = effort.particle_steps;
  record.simulate_seconds = effort.seconds;
  record.stages = effort.stages;
}

void write_frame(Simulation& simulation, OutputFolder& output, RunRecord& record) {
  const int frame = simulation.frame();
  if (frame % record.every == 0 && !record.formats.empty()) {
    for (std::size_t body = 0; body < record.bodies.size(); ++body)
      output.write_body(body, frame, simulation.points(body));
  }
  output.write_tables(frame, simulation.statistics(), simulation.forces());
  record.frames = frame;
  note_effort(simulation, record);
  output.write_record(record);
}

/// The disk or the device may be what failed, and the first error is the one to report.
void try_to_record_failure(Simulation& simulation, OutputFolder& output, RunRecord& record,
                           const char* cause) noexcept {
  try {
    record.status = "failed";
    record.error = cause;
    output.write_record(record);
    note_effort(simulation, record);
    output.write_record(record);
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace

RunRecord run_scene(const Scene& scene, const SimulationOptions& options, const std::filesystem::path& folder,
                    bool overwrite, const std::function<bool(const RunProgress&)>& keep_going) {
  // An earlier run is cleared only once the new one is known to start.
  OutputFolder::check_available(folder, overwrite);
  Simulation simulation(scene, options);
  RunRecord record = first_record(scene.description(), simulation.backend());
  OutputFolder output(folder, record, overwrite);

  const auto report = [&](double time, std::uint64_t particle_steps) {
    return !keep_going ||
           keep_going({record.frames, time / record.time_of(record.frames_requested), particle_steps});
  };
  try {
    write_frame(simulation, output, record);
    while (record.frames < record.frames_requested && simulation.advance_frame(report))
      write_frame(simulation, output, record);
  } catch (const std::exception& error) {
    try_to_record_failure(simulation, output, record, error.what());
    throw;
  }
  record.status = record.frames == record.frames_requested ? "completed" : "interrupted";
  note_effort(simulation, record);
  output.write_record(record);
  return record;
}

}  // namespace pliant
