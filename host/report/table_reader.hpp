#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pliant::report {

struct Row {
  int frame = 0;
  std::string name;
  std::vector<double> values;  ///< of the chosen columns
};

/// Calls `visit` for each sound row of stats.csv or forces.csv, whose frames then never fall. A last line
/// with no end is one that the run has not finished writing, and is passed over. Returns a sentence on
/// anything else that could not be read, or an empty string.
std::string read_table(const std::filesystem::path& file, std::string_view name_column,
                       std::span<const std::string_view> value_columns,
                       const std::function<void(Row&)>& visit);

}  // namespace pliant::report
