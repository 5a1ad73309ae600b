#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "physics/vector.hpp"
#include "pliant/error.hpp"

namespace pliant {

/// One node of a scene file before checking. It remembers where it was written.
struct Value {
  enum class Kind { table, list, text, integer, real, boolean, date, points };

  Kind kind = Kind::table;
  std::string key;       ///< in its table; the items of a list have the list's
  std::string location;  ///< "file:line", or the "--set key=value" that made it
  bool overridden = false;
  bool boolean = false;
  std::string text;
  std::int64_t integer = 0;
  double number = 0;         ///< of a real or an integer
  std::vector<Value> items;  ///< of a table or a list, in the order written
  /// Those that a program gives in place of a list, which would take too much room.
  std::shared_ptr<const std::vector<Vec3d>> points;

  const Value* find(std::string_view name) const {
    for (const Value& item : items) {
      if (item.key == name) return &item;
    }
    return nullptr;
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(location + ": " + cause); }
};

}  // namespace pliant
