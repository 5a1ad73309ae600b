#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/run_record.hpp"
#include "report/series.hpp"

namespace pliant::report {

/// The curves of one body, collider or grip.
struct Curves {
  std::string name;
  std::vector<Series> series;  ///< one for each column
};

struct TablePlots {
  std::vector<std::string> columns;
  std::vector<Curves> members;  ///< in the table's order
  std::vector<Series> sums;     ///< over the members, in the frames that have rows for them all
  int last_frame = 0;
  std::string problem;  ///< what could not be read, or empty
};

/// The points, mass, energies and momenta in stats.csv, with the column `energy` for kinetic plus elastic.
TablePlots plot_statistics(const std::filesystem::path& folder, const RunRecord& record);

TablePlots plot_forces(const std::filesystem::path& folder, const RunRecord& record);

}  // namespace pliant::report
