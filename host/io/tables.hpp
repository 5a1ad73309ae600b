#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/growing_file.hpp"
#include "io/run_record.hpp"
#include "pliant/frame.hpp"

namespace pliant {

inline constexpr std::string_view statistics_header =
    "frame,time,body,points,mass,com_x,com_y,com_z,momentum_x,momentum_y,momentum_z,"
    "angular_momentum_x,angular_momentum_y,angular_momentum_z,kinetic_energy,elastic_energy,"
    "min_x,min_y,min_z,max_x,max_y,max_z\n";
inline constexpr std::string_view forces_header = "frame,time,name,force_x,force_y,force_z\n";

/// The whole text of both tables.
struct TableTexts {
  std::string statistics{statistics_header};
  std::string forces{forces_header};
};

/// stats.csv and forces.csv.
class Tables {
 public:
  /// Replaces both files.
  explicit Tables(const std::filesystem::path& folder, const TableTexts& texts = {});

  /// What has been written, whatever has become of the files.
  const TableTexts& texts() const { return texts_; }

  /// Adds a frame's rows. If any value is not finite it throws RunError and adds to neither table. A table
  /// that
  /// someone has changed or removed is set aside and written anew.
  void add(const RunRecord& record, int frame, const std::vector<BodyStatistics>& statistics,
           const std::vector<Force>& forces);

 private:
  TableTexts texts_;
  GrowingFile statistics_;
  GrowingFile forces_;
};

/// Renames each table that holds anything but the start of its text, or that and the rows of later frames.
/// Returns the new names. Throws RunError.
std::vector<std::filesystem::path> set_aside_edited_tables(const std::filesystem::path& folder,
                                                           const TableTexts& texts);

/// The bodies that have rows for the first frame of a stats.csv, as far as it can be read.
std::vector<std::string> bodies_in_statistics(const std::filesystem::path& file);

}  // namespace pliant
