#include "io/array_file.hpp"

#include <fmt/core.h>

#include "io/atomic_file.hpp"
#include "io/checksum.hpp"
#include "io/layout.hpp"
#include "io/number_packing.hpp"
#include "io/run_record.hpp"

namespace pliant {
namespace {

constexpr std::string_view array_header_end = "end_header\n";
/// No block of zstd unpacks to more than this many times its size.
constexpr std::size_t best_packing = std::size_t{1} << 15;

void append_word(std::string& bytes, std::uint64_t word) {
  bytes.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

}  // namespace

void ArrayFileWriter::add_bytes(std::string_view name, std::size_t count, std::span<const char> bytes,
                                std::size_t width) {
  lengths_ += fmt::format("{} {}\n", name, count);
  const std::string packed = pack_numbers(bytes, width);
  append_word(arrays_, packed.size());
  arrays_ += packed;
}

void ArrayFileWriter::write(const std::filesystem::path& file) const {
  std::string bytes = fmt::format("{}{}\n{}{}", signature, output_format, lengths_, array_header_end);
  bytes += arrays_;
  Checksum checksum;
  checksum.add(bytes);
  append_word(bytes, checksum.value());
  AtomicFile output(file);
  output.write(bytes);
  output.commit_to_disk();
}

ArrayFileReader::ArrayFileReader(const std::filesystem::path& file) : reader_(file, array_header_end) {
  reader_.require(1, sizeof(std::uint64_t));
  const std::size_t start = reader_.header().size(),
                    end = start + reader_.remaining() - sizeof(std::uint64_t);
  reader_.seek(end);
  Checksum checksum;
  if (!add_file(checksum, file, end) || checksum.value() != reader_.read_value<std::uint64_t>())
    reader_.fail("it is damaged: its checksum does not match");
  reader_.seek(start);
}

void ArrayFileReader::require_sound(bool is_sound) const {
  if (!is_sound) reader_.fail("it is damaged: its arrays do not fit each other");
}

std::size_t ArrayFileReader::load(std::string_view name, std::size_t item_size) {
  const std::size_t count = reader_.count_after(fmt::format("\n{} ", name));
  reader_.read(packed_, reader_.read_value<std::uint64_t>());
  if (count > packed_.size() * best_packing / item_size) reader_.fail("its header is damaged");
  return count;
}

void ArrayFileReader::unpack(std::string_view name, std::span<char> bytes, std::size_t width) const {
  if (!unpack_numbers({packed_.data(), packed_.size()}, bytes, width))
    reader_.fail(fmt::format("it is damaged: its {} cannot be unpacked", name));
}

}  // namespace pliant
