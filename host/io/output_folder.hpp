#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <vector>

#include "io/frame_pieces.hpp"
#include "io/paraview_index.hpp"
#include "io/run_record.hpp"
#include "io/tables.hpp"
#include "pliant/frame.hpp"

namespace pliant {

struct FaceUvs;
struct FragmentMesh;
struct RestShape;

/// Writes one run's results. Each write throws RunError if a value is not finite or the disk refuses it, and
/// leaves the files as they were.
class OutputFolder {
 public:
  /// Throws InputError if the folder can neither be made nor written to.
  static void check_writable(const std::filesystem::path& path);

  /// Also throws if it holds results and `overwrite` is not set. It changes
  /// nothing, so call it before any slow set-up.
  static void check_available(const std::filesystem::path& path, bool overwrite);

  /// Makes the folder, clears an earlier run from it, and writes run.json, the colliders' meshes and the
  /// tables' headers.
  OutputFolder(const std::filesystem::path& path, const RunRecord& record, bool overwrite);

  /// Takes the folder of the same run back to the end of a frame, or with -1 to its start, when its tables
  /// held `texts`.
  OutputFolder(const std::filesystem::path& path, const RunRecord& record, int last_frame,
               const TableTexts& texts, const std::function<void(const std::string&)>& warn);

  /// Writes a frame file in each of the record's formats. `body` is an index into the record's bodies.
  void write_body(std::size_t body, int frame, const FramePieces& points);

  /// Writes the mesh at rest of a body that has fragments, unless the record has no formats.
  void write_fragments(std::size_t body, const FragmentMesh& mesh);

  /// Writes the shape at rest of a body that can crack. The record must have a format.
  void write_rest_shape(std::size_t body, const RestShape& shape);

  /// Writes the UVs of a body whose frames have faces. The record must have a format.
  void write_uvs(std::size_t body, const FaceUvs& uvs);

  /// Adds a frame's rows to stats.csv and forces.csv. `statistics` has an entry for each body.
  void write_tables(int frame, const std::vector<BodyStatistics>& statistics,
                    const std::vector<Force>& forces);

  void write_record(const RunRecord& record);

  /// Returns once every frame file written so far would outlast a power cut.
  void sync_frames();

  const TableTexts& table_texts() const { return tables_.texts(); }

 private:
  std::filesystem::path path_;
  RunRecord record_;
  Tables tables_;
  std::vector<ParaviewIndex> indexes_;          ///< one per body if VTU frames are written
  int first_unsynced_ = 0, last_written_ = -1;  ///< frames
};

}  // namespace pliant
