#include "scene/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scene/syntax_hints.hpp"

namespace pliant {
namespace {

using Kind = Value::Kind;

std::string describe(const Value& value) {
  switch (value.kind) {
    case Kind::table:
      return "a table";
    case Kind::list:
      return fmt::format("a list of {}", value.items.size());
    case Kind::text:
      return fmt::format("the text '{}'", value.text);
    case Kind::integer:
      return fmt::format("{}", value.integer);
    case Kind::real:
      return fmt::format("{}", value.number);
    case Kind::boolean:
      return "true or false";
    case Kind::points:
      return "an array of points";
    case Kind::date:
      break;
  }
  return "a date or a time";
}

std::string describe(const Range& range) {
  std::string text;
  if (range.low.value > -unlimited) {
    text = fmt::format("{} {}", range.low.allowed ? "at least" : "greater than", range.low.value);
  }
  if (range.high.value < unlimited) {
    text += fmt::format("{}{} {}", text.empty() ? "" : " and ", range.high.allowed ? "at most" : "less than",
                        range.high.value);
  }
  return text;
}

[[noreturn]] void fail_expecting(const Value& value, std::string_view expected, std::string_view hint = "") {
  value.fail(fmt::format("'{}' must be {}, not {}{}", value.key, expected, describe(value), hint));
}

bool is_number(const Value& value) { return value.kind == Kind::integer || value.kind == Kind::real; }

std::string_view number_hint(const Value& value) {
  if (has_decimal_comma(value.text)) return "; use a decimal point, not a decimal comma";
  const bool numeric =
      !value.text.empty() && value.text.find_first_not_of("0123456789.+-eE") == std::string::npos;
  if (!numeric) return "";
  return value.overridden ? "; write numbers like 5, 0.5 or 5e-3" : "; leave out the quotes";
}

bool within(double number, const Range& range) {
  return (number > range.low.value || (range.low.allowed && number == range.low.value)) &&
         (number < range.high.value || (range.high.allowed && number == range.high.value));
}

bool contains(const Names& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

double as_number(const Value& value, const Range& range) {
  if (!is_number(value)) fail_expecting(value, "a number", number_hint(value));
  const double number = value.number;
  if (!std::isfinite(number)) fail_expecting(value, "a finite number");
  if (abs(number) > unlimited) fail_expecting(value, "at most 1e30 in size, for single precision");
  if (!within(number, range)) fail_expecting(value, describe(range));
  for (const Limit& limit : {range.low, range.high}) {
    if (!limit.allowed && abs(number - limit.value) < max(1 / unlimited, 1e-7 * abs(limit.value))) {
      value.fail(
          fmt::format("'{}' is {}, too close to {} for single precision", value.key, number, limit.value));
    }
  }
  return number;
}

std::int64_t as_integer(const Value& value, std::int64_t low, std::int64_t high) {
  const bool is_whole_real =
      value.kind == Kind::real && abs(value.number) < 0x1p53 && value.number == std::floor(value.number);
  if (value.kind != Kind::integer && !is_whole_real)
    fail_expecting(value, "a whole number", number_hint(value));
  const std::int64_t integer = is_whole_real ? static_cast<std::int64_t>(value.number) : value.integer;
  if (integer < low) fail_expecting(value, fmt::format("at least {}", low));
  if (integer > high) fail_expecting(value, fmt::format("at most {}", high));
  return integer;
}

Vec3d as_vector(const Value& value, const Range& range) {
  if (value.kind != Kind::list || value.items.size() != 3) {
    const bool maybe_commas = value.kind == Kind::list && value.items.size() > 3;
    fail_expecting(value, "three numbers in brackets",
                   maybe_commas ? "; a decimal comma splits a number in two, so use a decimal point" : "");
  }
  return {as_number(value.items[0], range), as_number(value.items[1], range),
          as_number(value.items[2], range)};
}

std::vector<Vec3d> as_points(const Value& value) {
  std::vector<Vec3d> points = value.points ? *value.points : std::vector<Vec3d>();
  const auto is_list = [](const Value& item) { return item.kind == Kind::list; };
  if (!value.points && (value.kind != Kind::list || !std::ranges::all_of(value.items, is_list)))
    fail_expecting(value, "a list of points, as in [[0, 0, 0], [0.1, 0, 0]]");
  for (const Value& item : value.items) points.push_back(as_vector(item));
  if (points.empty()) value.fail(fmt::format("'{}' holds no points", value.key));
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!(sum(abs(points[i])) <= 3 * unlimited)) {
      value.fail(
          fmt::format("point {} of '{}' is [{}, {}, {}]; numbers must be finite and at most 1e30 in size", i,
                      value.key, points[i].x, points[i].y, points[i].z));
    }
  }
  return points;
}

const std::string& as_text(const Value& value) {
  if (value.kind != Kind::text) fail_expecting(value, "text in quotes");
  return value.text;
}

bool as_boolean(const Value& value) {
  if (value.kind != Kind::boolean) fail_expecting(value, "true or false, in lower case and without quotes");
  return value.boolean;
}

std::size_t as_choice(const Value& value, const Names& names) {
  const std::string& name = as_text(value);
  if (!contains(names, name)) {
    value.fail(fmt::format("unknown value '{}' for '{}'; {}", name, value.key, suggestion(name, names)));
  }
  return std::ranges::find(names, name) - names.begin();
}

Table::Table(const Value& value, std::string title, const Names& keys)
    : value_(&value), title_(std::move(title)) {
  if (value.kind != Kind::table) fail_expecting(value, "a table");
  for (const Value& item : value.items) {
    if (!contains(keys, item.key)) {
      item.fail(fmt::format("unknown key '{}' in {}; {}", item.key, title_, suggestion(item.key, keys)));
    }
  }
}

const Value& Table::require(std::string_view key) const {
  const Value* found = find(key);
  if (found == nullptr) value_->fail(fmt::format("{} needs '{}'", title_, key));
  return *found;
}

void Table::refuse(const Names& keys, const Value& cause, std::string_view reason) const {
  for (const Value& item : value_->items) {
    if (contains(keys, item.key))
      blame(cause, item).fail(fmt::format("'{}' in {} {}", item.key, title_, reason));
  }
}

double Table::number(std::string_view key, const Range& range, double fallback) const {
  const Value* found = find(key);
  return found != nullptr ? as_number(*found, range) : fallback;
}

Vec3d Table::vector(std::string_view key, const Vec3d& fallback) const {
  const Value* found = find(key);
  return found != nullptr ? as_vector(*found) : fallback;
}

std::pair<Vec3d, Vec3d> Table::corners() const {
  const Vec3d low = as_vector(require("min")), high = as_vector(require("max"));
  for (int axis = 0; axis < 3; ++axis) {
    if (low[axis] < high[axis]) continue;
    blame(require("min").items[axis], require("max").items[axis])
        .fail(fmt::format("{} is empty: along {}, 'max' ({}) must be greater than 'min' ({})", title_,
                          "xyz"[axis], high[axis], low[axis]));
  }
  return {low, high};
}

const Value& blame(const Value& first, const Value& second) {
  return first.overridden && !second.overridden ? first : second;
}

}  // namespace pliant
