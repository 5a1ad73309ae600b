#pragma once

// Names as they must be spelt inside XML and CSV.

#include <string>
#include <string_view>
#include <vector>

namespace pliant {

std::string escape_xml(std::string_view text);

/// The text as one CSV field, quoted as RFC 4180 has it where that is needed.
std::string quote_csv(std::string_view text);

/// The fields of one line of CSV, unquoted.
std::vector<std::string> split_csv(std::string_view line);

}  // namespace pliant
