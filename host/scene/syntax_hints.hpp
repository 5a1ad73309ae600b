#pragma once

#include <string>
#include <string_view>

namespace pliant {

/// The likely slip in a line that is not valid TOML, or nothing.
std::string syntax_hint(std::string_view line);

/// Whether a comma stands between two digits.
bool has_decimal_comma(std::string_view text);

/// The number, from 1, of the first line that is not UTF-8. Zero if all are.
std::size_t first_line_not_utf8(std::string_view text);

}  // namespace pliant
