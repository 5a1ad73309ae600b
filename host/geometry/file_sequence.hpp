#pragma once

#include <filesystem>
#include <vector>

namespace pliant {

/// Whether the file's name holds a run of # that stands for a frame number. A file that really has such a
/// name is no sequence.
bool names_sequence(const std::filesystem::path& pattern);

/// The files of a sequence, from the lowest number on. Numbers are padded with zeros to the length of the
/// last run of #. Throws InputError if there are none or one is missing.
std::vector<std::filesystem::path> list_sequence(const std::filesystem::path& pattern);

}  // namespace pliant
