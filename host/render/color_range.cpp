#include "render/color_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "pliant/error.hpp"
#include "render/quantity.hpp"
#include "render/ray.hpp"

namespace pliant::render {
namespace {

/// The share of a frame's points that may lie beyond each limit.
constexpr double color_tail = 0.01;

struct Interval {
  double low = infinity;
  double high = -infinity;

  void add(double value) {
    low = min(low, value);
    high = max(high, value);
  }
  /// Differences near the rounding error of a float are not worth a colour.
  bool is_wide() const { return high - low > 1e-5 * max(abs(low), abs(high)); }
};

void require_quantity(const RecordedRun& run, const std::string& name) {
  std::set<std::string> available;
  for (const BodyFrame& sample : run.attribute_samples()) {
    if (values_of(sample, name)) return;
    for (const std::string& quantity : quantities_in(sample)) available.insert(quantity);
  }
  throw InputError(fmt::format("--color: this run's frames have no '{}'. They have {}. {}", name,
                               fmt::join(available, ", "), advice_for_missing_attribute));
}

std::vector<float> values_in_frame(const RecordedRun& run, int frame, const std::string& name) {
  std::vector<float> pooled;
  for (std::size_t body = 0; body < run.record().bodies.size(); ++body) {
    if (const auto values = values_of(run.read_points(body, frame), name))
      pooled.insert(pooled.end(), values->begin(), values->end());
  }
  std::erase_if(pooled, [](float value) { return !std::isfinite(value); });
  return pooled;
}

// Each frame is trimmed by itself, so a short impact is not lost among many frames of rest.
Interval automatic_range(const RecordedRun& run, const std::string& name) {
  Interval bulk, all;
  for (const int frame : run.sample_frames()) {
    std::vector<float> values = values_in_frame(run, frame, name);
    if (values.empty()) continue;
    for (const float value : values) all.add(value);
    const auto left_out = std::ptrdiff_t(color_tail * values.size());
    for (const auto place : {values.begin() + left_out, values.end() - 1 - left_out}) {
      std::ranges::nth_element(values, place);
      bulk.add(*place);
    }
  }
  // What differs in only a few points, as damage does along a crack, is all in the tails.
  const Interval range = bulk.is_wide() ? bulk : all;
  if (range.low > range.high || (range.low == 0 && range.high == 0)) return {0, 1};
  if (!range.is_wide()) return {min(0.0, 2 * range.low), max(0.0, 2 * range.high)};
  if (range.low >= 0 || range.high <= 0) return range;
  const double reach = max(-range.low, range.high);
  return {-reach, reach};
}

}  // namespace

std::optional<ColorScale> choose_color_scale(const RecordedRun& run, const RenderOptions& options) {
  if (!options.color) return std::nullopt;
  require_quantity(run, *options.color);
  const Interval range = options.range ? Interval{options.range->front(), options.range->back()}
                                       : automatic_range(run, *options.color);
  return ColorScale(*options.color, range.low, range.high);
}

}  // namespace pliant::render
