#include "io/growing_file.hpp"

#include <utility>

#include "io/atomic_file.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"

namespace pliant {

GrowingFile::GrowingFile(std::filesystem::path file, std::string_view header, std::string footer)
    : file_(std::move(file)), footer_(std::move(footer)), footer_offset_(header.size()) {
  write_atomically(file_, std::string(header) + footer_);
}

bool GrowingFile::is_intact() const {
  std::error_code missing;
  return std::filesystem::file_size(file_, missing) == footer_offset_ + footer_.size();
}

void GrowingFile::append(std::string_view entries) {
  WritableFile output = WritableFile::open_existing(file_);
  try {
    output.write_at(footer_offset_, std::string(entries) + footer_);
  } catch (const RunError&) {
    // The footer goes back into space that the file already had, so this works on a full disk.
    output.truncate(footer_offset_ + footer_.size());
    output.write_at(footer_offset_, footer_);
    throw;
  }
  output.close();
  footer_offset_ += entries.size();
}

}  // namespace pliant
