#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pliant/error.hpp"

namespace pliant {

using Names = std::vector<std::string_view>;

/// "did you mean 'x'?" with the valid name nearest to the given one, and all of them if none is close.
std::string suggestion(std::string_view given, const Names& valid);

/// The place of the item with that `name`. Throws InputError, which calls it a `noun`, if there is none.
template <class Item>
std::size_t index_named(const std::string& name, const std::vector<Item>& items, const std::string& noun) {
  Names names;
  for (const Item& item : items) {
    if (item.name == name) return names.size();
    names.push_back(item.name);
  }
  throw InputError("the scene has no " + noun + " '" + name +
                   (names.empty() ? "'" : "'; " + suggestion(name, names)));
}

}  // namespace pliant
