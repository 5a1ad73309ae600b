#include "io/frame_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <utility>

#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr std::size_t longest_header = std::size_t{64} * 1024;
constexpr std::string_view cut_short = "the file is cut short";

}  // namespace

FrameReader::FrameReader(std::filesystem::path file, std::string_view header_end) : file_(std::move(file)) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(file_, error);
  if (error) fail(error.message());
  if (size == 0) fail("the file is empty");
  stream_.open(file_, std::ios::binary);
  if (!stream_) fail(std::generic_category().message(errno));

  size_ = remaining_ = size;
  header_.resize(std::min(size, longest_header));
  read_bytes(header_.data(), header_.size());

  const std::size_t mark = header_.find(signature);
  if (mark == std::string::npos) fail("it is not a frame that Pliant wrote");
  const std::size_t format = parse_count(std::string_view(header_).substr(mark + signature.size()));
  if (format > output_format) {
    fail(fmt::format("it has format {}, and this Pliant reads up to {}; use a newer Pliant", format,
                     output_format));
  }
  const std::size_t end = header_.find(header_end);
  if (end == std::string::npos) fail("its header is cut short or damaged");

  header_.resize(end + header_end.size());
  seek(header_.size());
}

void FrameReader::require(std::size_t count, std::size_t size) const {
  if (count > remaining_ / size) fail(cut_short);
}

void FrameReader::skip(std::size_t bytes) {
  require(bytes, 1);
  stream_.seekg(static_cast<std::streamoff>(bytes), std::ios::cur);
  remaining_ -= bytes;
}

void FrameReader::seek(std::size_t offset) {
  if (offset > size_) fail(cut_short);
  stream_.seekg(static_cast<std::streamoff>(offset));
  remaining_ = size_ - offset;
}

void FrameReader::read_bytes(void* destination, std::size_t bytes) {
  require(bytes, 1);
  if (!stream_.read(static_cast<char*>(destination), static_cast<std::streamsize>(bytes))) fail(cut_short);
  remaining_ -= bytes;
}

std::size_t FrameReader::parse_count(std::string_view text) const {
  std::size_t count = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), count).ec != std::errc()) {
    fail("its header is cut short or damaged");
  }
  return count;
}

std::size_t FrameReader::count_after(std::string_view label) const {
  const std::size_t place = header_.find(label);
  return place == header_.npos ? 0 : parse_count(std::string_view(header_).substr(place + label.size()));
}

void FrameReader::fail(std::string_view problem) const {
  throw InputError(fmt::format("cannot read {}: {}", file_.string(), problem));
}

}  // namespace pliant
