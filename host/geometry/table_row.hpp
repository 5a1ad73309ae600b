#pragma once

// One line of a table in plain text, as programs, spreadsheets and people write them.

#include <array>
#include <optional>
#include <string_view>
#include <vector>

namespace pliant {

/// In the order in which to try them. A space stands for any run of blanks.
inline constexpr std::array<char, 5> delimiters{';', '\t', ',', '|', ' '};

/// The fields without their quotes and the blanks around them.
std::vector<std::string_view> split_row(std::string_view line, char delimiter);

/// A number with a decimal point or a decimal comma. It may be NaN or infinite.
std::optional<double> parse_field(std::string_view field);

/// Whether a number's comma could be parting thousands, as in 1,250.
bool may_group_thousands(std::string_view field);

/// Whether text begins with what a spreadsheet writes for a failed formula, such as #DIV/0! or #N/A.
bool starts_with_formula_error(std::string_view text);

/// The axis that a column's title names, as do "x", "Y (m)", "pos_z", "P.x" and "Points:0".
std::optional<int> axis_of_title(std::string_view title);

}  // namespace pliant
