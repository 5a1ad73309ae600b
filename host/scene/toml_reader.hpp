#pragma once

#include <optional>
#include <string>

#include "scene/value.hpp"

namespace pliant {

/// Parses decoded TOML text. Throws InputError at a syntax error.
Value parse_toml(const std::string& text, const std::string& file);

/// Parses what may follow `key =` in TOML. The result has no locations.
std::optional<Value> parse_toml_value(const std::string& text);

}  // namespace pliant
