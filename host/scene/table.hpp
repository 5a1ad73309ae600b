#pragma once

// Checked reading of values. Everything here throws InputError at the location of the value at fault.

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "physics/motion.hpp"
#include "scene/suggestion.hpp"
#include "scene/value.hpp"

namespace pliant {

/// One end of a range.
struct Limit {
  double value;
  bool allowed;  ///< whether the end itself is in the range
};

struct Range {
  Limit low{-unlimited, true}, high{unlimited, true};
};

inline constexpr Range any_number{};
inline constexpr Range positive{.low = {0, false}};
inline constexpr Range not_negative{.low = {0, true}};
inline constexpr Range zero_to_one{{0, true}, {1, true}};

double as_number(const Value& value, const Range& range);
std::int64_t as_integer(const Value& value, std::int64_t low, std::int64_t high);
Vec3d as_vector(const Value& value, const Range& range = any_number);
/// One or more, from a list of vectors or from a program.
std::vector<Vec3d> as_points(const Value& value);
const std::string& as_text(const Value& value);
bool as_boolean(const Value& value);

/// The index of a value among `names`.
std::size_t as_choice(const Value& value, const Names& names);

/// A table whose keys have been checked against the valid ones. It refers to the Value that it was made from.
class Table {
 public:
  /// `title` names the table in messages.
  Table(const Value& value, std::string title, const Names& keys);

  const Value& value() const { return *value_; }
  const std::string& title() const { return title_; }

  /// The same table as a part of another, whose `scale`, `rotate` and `translate` follow its own.
  Table placed_by(const Table& whole) const {
    Table part = *this;
    part.whole_ = &whole;
    return part;
  }
  const Table* whole() const { return whole_; }

  const Value* find(std::string_view key) const { return value_->find(key); }
  const Value& require(std::string_view key) const;

  /// Fails if the table has any of the keys, which `cause` rules out. `reason` follows the key's name.
  void refuse(const Names& keys, const Value& cause, std::string_view reason) const;

  double number(std::string_view key, const Range& range, double fallback) const;
  Vec3d vector(std::string_view key, const Vec3d& fallback) const;

  /// The enumerator with the index of the key's value among `names`.
  template <class Enum>
  Enum choice(std::string_view key, const Names& names, Enum fallback) const {
    const Value* found = find(key);
    return found != nullptr ? static_cast<Enum>(as_choice(*found, names)) : fallback;
  }

  /// The `min` and `max` of a box with some volume.
  std::pair<Vec3d, Vec3d> corners() const;

 private:
  const Value* value_;
  std::string title_;
  const Table* whole_ = nullptr;
};

/// Of two values that disagree, the one to name: the second, unless only the first was set by an override.
const Value& blame(const Value& first, const Value& second);

}  // namespace pliant
