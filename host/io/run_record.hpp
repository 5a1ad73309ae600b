#pragma once

// run.json: how far a run got, and all that is needed to draw its frames without the scene file.

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/frame_info.hpp"
#include "physics/collider_surfaces.hpp"
#include "physics/primitive.hpp"

namespace pliant {

/// The version of the output folder's layout and files. Readers refuse anything newer.
inline constexpr int output_format = 1;

struct BodyRecord {
  std::string name;
  std::string solver;
  double spacing = 0;            ///< between points, m
  std::array<float, 3> color{};  ///< sRGB from 0 to 1
  std::optional<double> interior_spacing;
  /// Present if the body can crack, and so has its shape at rest beside its frames: the stretch at which it
  /// does by default, which may be `unlimited`.
  std::optional<double> crack_stretch;
  double radius = 0;     ///< of a strand, or half a sheet's thickness, m; 0 for other bodies
  bool has_uvs = false;  ///< whether the UVs of its faces lie beside its frames

  /// Whether its points are linked fragments, whose mesh at rest lies beside its frames.
  bool has_fragments() const { return solver == "shape_matching"; }

  BodyForm form() const {
    if (solver == "fem" || solver == "rigid") return BodyForm::solid;
    if (solver == "cloth") return BodyForm::sheet;
    return solver == "hair" ? BodyForm::strands : BodyForm::points;
  }
};

/// What run.json says of a collider's triangles, which lie in files of their own.
struct MeshFiles {
  int frames = 1;
  double fps = 1;
  double thickness = 0;
};

struct ColliderRecord {
  std::string name;
  /// Before any motion. For a mesh or a level set, a box that holds it and gives it its frame.
  Primitive shape;
  Motion motion;
  std::shared_ptr<const MeshSurface> mesh{};    ///< or null
  std::shared_ptr<const LevelSet> level_set{};  ///< or null
  std::optional<MeshFiles> mesh_files{};        ///< what read_run_record gives in place of those two

  /// How many mesh files the collider has: none for a primitive.
  int mesh_frames() const {
    if (mesh) return static_cast<int>(mesh->frames.size());
    if (mesh_files) return mesh_files->frames;
    return level_set ? 1 : 0;
  }
};

struct DomainRecord {
  Vec3d min{}, max{};
  bool walls = false;
};

struct RunRecord {
  int format = output_format;
  std::string version;
  std::string backend;
  std::string status = "running";  ///< or "completed", "interrupted", "failed"
  std::string error;               ///< why the run failed
  std::string scene;               ///< the scene file's name
  int frames = 0;                  ///< the number of the last finished frame
  int frames_requested = 0;
  int every = 1;  ///< frames between frame files
  double fps = 24;
  double cell_size = 0;
  Vec3d gravity{};
  std::uint64_t steps = 0;
  std::uint64_t particle_steps = 0;
  std::uint64_t retried_steps = 0;
  int ranks = 1;
  double simulate_seconds = 0;           ///< stepping alone
  std::map<std::string, double> stages;  ///< seconds each
  std::vector<std::string> formats;
  std::vector<BodyRecord> bodies;
  std::vector<ColliderRecord> colliders;
  std::optional<DomainRecord> domain;

  double time_of(int frame) const { return frame / fps; }
};

/// Throws InputError if the file is missing, damaged or of a newer format.
RunRecord read_run_record(const std::filesystem::path& file);

/// Replaces the file whole or not at all. Throws RunError.
void write_run_record(const std::filesystem::path& file, const RunRecord& record);

}  // namespace pliant
