#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pliant {

using Names = std::vector<std::string_view>;

/// "did you mean 'x'?" with the valid name nearest to the given one, and all of them if none is close.
std::string suggestion(std::string_view given, const Names& valid);

}  // namespace pliant
