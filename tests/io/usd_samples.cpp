// Writes files that no scene can ask for into the folder given, for readers_test.py.

#include <iostream>

#include "io/layout.hpp"
#include "io/output_folder.hpp"
#include "io/sample_forms.hpp"
#include "io/surface_files.hpp"
#include "io/usd_frame.hpp"
#include "io/usd_mesh.hpp"
#include "io/usd_stage.hpp"

namespace pliant {
namespace {

FrameInfo info_of(int frame) { return {frame, 10, 0.5, {1, 0.5F, 0}}; }

/// A unit square at the height of its frame's number.
RenderMesh square(int frame) {
  const auto y = static_cast<float>(frame);
  return {{{0, y, 0}, {0, y, 1}, {1, y, 1}, {1, y, 0}},
          {4, {0, 10, 0}},
          {{0, 1, 2}, {0, 2, 3}},
          {{0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0}}};
}

/// Frames 0 to 4 of three bodies of one point, with surfaces for all frames, for some and for none. The
/// surfaces of frames 0 and 3 are empty.
void write_samples(const std::filesystem::path& folder) {
  RunRecord record;
  record.status = "completed";
  record.frames = 4;
  record.fps = 10;
  record.formats = {"usd"};
  record.bodies = {{"all"}, {"some"}, {"none"}};
  for (const BodyRecord& body : record.bodies) {
    const std::filesystem::path files = folder / body.name;
    std::filesystem::create_directories(files);
    for (int frame = 0; frame <= record.frames; ++frame) {
      write_usd_frame(files / frame_file_name(frame, "usd"), {{{0, double(frame), 0}}, {{0, 10, 0}}, {7}, {}},
                      info_of(frame));
      if (body.name == "none" || (body.name == "some" && frame != 1 && frame != 2)) continue;
      write_usd_mesh(files / frame_file_name(frame, "usd", surface_prefix),
                     frame % 3 == 0 ? RenderMesh{} : square(frame), info_of(frame));
    }
  }
  write_usd_stage(folder, record);
}

/// A chain of three points, which loses an edge in each frame. Its square has a crack face in frame 1 alone.
void write_chain(const std::filesystem::path& folder) {
  RunRecord record;
  record.status = "completed";
  record.frames = record.frames_requested = 2;
  record.formats = {"vtu", "ply", "usd"};
  record.bodies = {{"chain", "shape_matching"}};
  OutputFolder output(folder, record, false);
  BodyFrame points{{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}},
                   {{}, {}, {}},
                   {4, 5, 7},
                   {{"orientation", 4, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}}},
                   {{0, 1}, {1, 2}}};
  for (int frame = 0; frame <= record.frames; ++frame) {
    points.edges.resize(2 - frame);
    output.write_body(0, frame, points);
    RenderMesh mesh = square(frame);
    mesh.cracks = {0, frame == 1};
    write_surface(folder / "chain", frame, surface_formats.back(), mesh, info_of(frame));
  }
  output.write_record(record);
}

/// A solid, a sheet and strands that are whole in frame 0, lose points in frame 1, and are gone in frame 2.
void write_forms(const std::filesystem::path& folder) {
  RunRecord record;
  record.status = "completed";
  record.frames = record.frames_requested = 2;
  record.formats = {"vtu", "ply", "usd"};
  record.bodies = {{"solid", "fem", 1},
                   {"sheet", "cloth", 1},
                   {.name = "hair", .solver = "hair", .spacing = 1, .radius = 0.125}};
  OutputFolder output(folder, record, false);
  const std::array bodies{test::cube_frame(1), test::sheet_frame(1, 1), test::strand_and_loop()};
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    output.write_body(body, 0, bodies[body]);
    output.write_body(body, 1, test::without_points(bodies[body], {1, 4}));
    output.write_body(body, 2, test::without_points(bodies[body], bodies[body].ids));
  }
  output.write_record(record);
}

}  // namespace
}  // namespace pliant

int main(int count, char** arguments) {
  if (count != 2) {
    std::cerr << "usage: usd_samples FOLDER\n";
    return 2;
  }
  pliant::write_samples(arguments[1]);
  pliant::write_chain(std::filesystem::path(arguments[1]) / "linked");
  pliant::write_forms(std::filesystem::path(arguments[1]) / "forms");
}
