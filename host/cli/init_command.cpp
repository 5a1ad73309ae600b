#include <fmt/format.h>
#include <strings.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "cli/commands.hpp"
#include "pliant/error.hpp"

namespace pliant::cli {
namespace {

constexpr std::string_view starter_scene =
#include "starter_scene.inc"
    ;

/// As a shell would take it.
std::string shell_word(const std::string& path) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::strchr("_-./", c) != nullptr;
  };
  std::string word = path.starts_with('-') ? "./" + path : path;
  if (std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

/// Never replaces anything, and leaves nothing if it fails.
void write_new_file(const std::filesystem::path& file, std::string_view text) {
  const auto failure = [&file](int cause) {
    return fmt::format("cannot write {}: {}", file.string(), std::generic_category().message(cause));
  };
  std::FILE* const stream = std::fopen(file.c_str(), "wx");
  if (stream == nullptr) {
    throw InputError(errno == EEXIST ? fmt::format("{} exists already; choose another name", file.string())
                                     : failure(errno));
  }
  const bool is_written = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  if (std::fclose(stream) == 0 && is_written) return;
  const int cause = errno;
  std::remove(file.c_str());
  throw RunError(failure(cause));
}

ExitStatus init(const Arguments& arguments, Console& console) {
  std::filesystem::path file = arguments.operand();
  if (!file.has_filename() || file.filename() == "." || file.filename() == "..")
    throw InputError(fmt::format("'{}' is no name for a scene; try `pliant init drop`", file.string()));
  if (strcasecmp(file.extension().c_str(), ".toml") != 0) file += ".toml";
  write_new_file(file, starter_scene);
  const std::string folder = shell_word(("out" / file.stem()).string());
  console.note(fmt::format("Wrote {}. Edit it, and then:\n  pliant run {} -o {}\n  pliant render {}",
                           file.string(), shell_word(file.string()), folder, folder));
  return success;
}

}  // namespace

Command init_command() {
  return {"init", "NAME", "Write a commented starter scene to NAME.toml", {quiet_option()}, init};
}

}  // namespace pliant::cli
