#include "io/atomic_file.hpp"

#include <utility>

#include "io/layout.hpp"

namespace pliant {
namespace {

constexpr std::size_t buffer_bytes = std::size_t{256} * 1024;

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path file)
    : file_(std::move(file)),
      temporary_(file_.parent_path() / temporary_file_name(file_.filename().string())),
      buffer_(buffer_bytes),
      output_(WritableFile::create(temporary_, file_)) {}

AtomicFile::~AtomicFile() {
  std::error_code ignored;
  if (!committed_) std::filesystem::remove(temporary_, ignored);
}

void AtomicFile::write(std::string_view bytes) {
  flush();
  output_.write_at(written_, bytes);
  written_ += bytes.size();
}

std::size_t AtomicFile::reserve(std::size_t bytes) {
  flush();
  return std::exchange(written_, written_ + bytes);
}

void AtomicFile::flush() {
  output_.write_at(written_, {buffer_.data(), buffered_});
  written_ += std::exchange(buffered_, 0);
}

void AtomicFile::commit() {
  flush();
  output_.close();
  std::error_code error;
  std::filesystem::rename(temporary_, file_, error);
  if (error) throw_write_error(file_, error);
  committed_ = true;
}

void AtomicFile::commit_to_disk() {
  flush();
  output_.sync();
  commit();
  sync_to_disk(file_.parent_path());
}

void write_atomically(const std::filesystem::path& file, std::string_view bytes) {
  AtomicFile output(file);
  output.write(bytes);
  output.commit();
}

}  // namespace pliant
