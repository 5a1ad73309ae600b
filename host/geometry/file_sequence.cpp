#include "geometry/file_sequence.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cstdint>
#include <set>
#include <string>

#include "geometry/input_file.hpp"
#include "pliant/error.hpp"

namespace pliant {

namespace fs = std::filesystem;

bool names_sequence(const fs::path& pattern) {
  std::error_code error;
  return pattern.filename().string().find('#') != std::string::npos && !fs::exists(pattern, error);
}

std::vector<fs::path> list_sequence(const fs::path& pattern) {
  const std::string name = pattern.filename().string();
  const std::size_t end = name.rfind('#') + 1, start = name.find_last_not_of('#', end - 1) + 1;
  const auto numbered = [&](std::uint64_t number) {
    return fmt::format("{}{:0{}}{}", name.substr(0, start), number, end - start, name.substr(end));
  };

  const fs::path folder = pattern.parent_path();
  std::set<std::uint64_t> numbers;
  std::string hint;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string found = entry.path().filename().string();
    if (found.size() <= start) continue;
    std::uint64_t number = 0;
    const auto [rest, failure] = std::from_chars(found.data() + start, found.data() + found.size(), number);
    if (failure != std::errc()) continue;
    if (found == numbered(number)) {
      numbers.insert(number);
    } else if (lower_case(found.substr(0, start) + rest) ==
               lower_case(name.substr(0, start) + name.substr(end))) {
      hint = fmt::format("; there is '{}', but letter case matters and each # stands for one digit", found);
    }
  }
  if (numbers.empty()) throw InputError(fmt::format("{}: no file has such a name{}", pattern.string(), hint));

  std::vector<fs::path> files;
  for (std::uint64_t number = *numbers.begin(); files.size() < numbers.size(); ++number) {
    files.push_back(folder / numbered(number));
    if (numbers.contains(number)) continue;
    throw InputError(fmt::format("{}: no such file, which leaves a gap in the sequence from {} to {}{}",
                                 files.back().string(), *numbers.begin(), *numbers.rbegin(), hint));
  }
  return files;
}

}  // namespace pliant
