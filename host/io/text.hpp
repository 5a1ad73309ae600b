#pragma once

// Names as they must be spelt inside PLY, XML and CSV.

#include <string>
#include <string_view>
#include <vector>

namespace pliant {

/// "stress_xy" from "stress", 9 and 1. A scalar keeps its name.
std::string component_name(std::string_view attribute, int components, int index);

std::string escape_xml(std::string_view text);

/// The text as one CSV field, quoted as RFC 4180 has it where that is needed.
std::string quote_csv(std::string_view text);

/// The fields of one line of CSV, unquoted.
std::vector<std::string> split_csv(std::string_view line);

}  // namespace pliant
