#include "scene/suggestion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "geometry/input_file.hpp"

namespace pliant {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older, previous, row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older = previous;
    previous = row;
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

/// From 0 for the same name in any letter case to 1 for nothing in common. A shortened name counts as near.
double unlikeness(std::string_view given, std::string_view valid) {
  const std::string a = lower_case(given), b = lower_case(valid);
  const double share =
      static_cast<double>(edit_distance(a, b)) / static_cast<double>(std::max(a.size(), b.size()));
  const bool within = std::min(a.size(), b.size()) >= 3 && (a.find(b) != a.npos || b.find(a) != b.npos);
  return within ? share / 2 : share;
}

}  // namespace

std::string suggestion(std::string_view given, const Names& valid) {
  if (valid.empty()) return "there are none";
  const std::string_view nearest =
      *std::ranges::min_element(valid, {}, [&](std::string_view name) { return unlikeness(given, name); });
  const double distance = unlikeness(given, nearest);
  if (distance == 0) return fmt::format("did you mean '{}'? Letter case matters", nearest);
  if (distance <= 0.4 || valid.size() == 1) return fmt::format("did you mean '{}'?", nearest);
  return fmt::format("did you mean '{}'? The choices are {}", nearest, fmt::join(valid, ", "));
}

}  // namespace pliant
