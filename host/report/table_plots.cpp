#include "report/table_plots.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "io/layout.hpp"
#include "report/table_reader.hpp"

namespace pliant::report {
namespace {

/// Keeps a table's part of the page to a few megabytes, with at least a sample for each pixel of a plot.
std::size_t series_capacity(std::size_t series) {
  constexpr std::size_t samples_in_table = 300'000;
  constexpr std::size_t fewest = 1000, most = 10'000;
  return std::clamp(samples_in_table / series, fewest, most);
}

/// Sorts a table's rows into curves, and sums each frame's.
class Plotter {
 public:
  Plotter(std::vector<std::string> columns, std::size_t expected_members)
      : empty_(columns.size(), Series(series_capacity(columns.size() * (expected_members + 1)))),
        sums_(columns.size()),
        plots_{std::move(columns), {}, empty_} {}

  void add(const Row& row) {
    if (row.frame != plots_.last_frame) close_frame();
    plots_.last_frame = row.frame;
    const auto [entry, is_new] = members_.try_emplace(row.name, Member{plots_.members.size()});
    if (is_new) plots_.members.push_back({row.name, empty_});
    if (std::exchange(entry->second.last_frame, row.frame) == row.frame) return;
    for (std::size_t column = 0; column < sums_.size(); ++column) {
      plots_.members[entry->second.index].series[column].add({row.frame, row.values[column]});
      sums_[column] += row.values[column];
    }
    ++rows_in_frame_;
  }

  TablePlots finish(std::string problem) {
    close_frame();
    plots_.problem = std::move(problem);
    return std::move(plots_);
  }

 private:
  struct Member {
    std::size_t index;
    int last_frame = -1;
  };

  void close_frame() {
    if (rows_in_frame_ > 0 && rows_in_frame_ == members_.size()) {
      for (std::size_t column = 0; column < sums_.size(); ++column)
        plots_.sums[column].add({plots_.last_frame, sums_[column]});
    }
    std::ranges::fill(sums_, 0);
    rows_in_frame_ = 0;
  }

  std::vector<Series> empty_;
  std::vector<double> sums_;
  TablePlots plots_;
  std::map<std::string, Member> members_;
  std::size_t rows_in_frame_ = 0;
};

}  // namespace

TablePlots plot_statistics(const std::filesystem::path& folder, const RunRecord& record) {
  constexpr auto read = std::to_array<std::string_view>(
      {"kinetic_energy", "elastic_energy", "momentum_x", "momentum_y", "momentum_z", "angular_momentum_x",
       "angular_momentum_y", "angular_momentum_z", "points", "mass"});
  std::vector<std::string> columns(read.begin(), read.end());
  columns.emplace_back("energy");
  Plotter plotter(std::move(columns), record.bodies.size());
  return plotter.finish(read_table(folder / statistics_file_name, "body", read, [&](Row& row) {
    row.values.push_back(row.values[0] + row.values[1]);
    plotter.add(row);
  }));
}

TablePlots plot_forces(const std::filesystem::path& folder, const RunRecord& record) {
  constexpr auto read = std::to_array<std::string_view>({"force_x", "force_y", "force_z"});
  Plotter plotter({read.begin(), read.end()}, record.colliders.size());
  return plotter.finish(
      read_table(folder / forces_file_name, "name", read, [&](const Row& row) { plotter.add(row); }));
}

}  // namespace pliant::report
