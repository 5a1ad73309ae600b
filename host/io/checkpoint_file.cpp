#include "io/checkpoint_file.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>

#include "io/number_packing.hpp"

namespace pliant {
namespace {

constexpr std::size_t piece_numbers = std::size_t(1) << 17;
/// Packed side by side, which bounds the memory.
constexpr std::size_t pieces_at_once = 16;

bool is_real(NumberType type) { return type == NumberType::float32 || type == NumberType::float64; }

template <class From, class To>
void convert(const std::vector<char>& from, void* to) {
  for (std::size_t i = 0; i < from.size() / sizeof(From); ++i) {
    From number;
    std::memcpy(&number, &from[i * sizeof(From)], sizeof(From));
    static_cast<To*>(to)[i] = To(number);
  }
}

}  // namespace

CheckpointWriter::CheckpointWriter(const std::filesystem::path& file) : path_(file), file_(file) {
  write(fmt::format("{}{}\n", checkpoint_signature, checkpoint_format));
}

void CheckpointWriter::require(bool holds, const std::string& what) const {
  if (!holds) throw RunError(fmt::format("cannot write {}: {}", path_.string(), what));
}

void CheckpointWriter::write(std::string_view bytes) {
  checksum_.add(bytes);
  file_.write(bytes);
}

void CheckpointWriter::write_number(std::uint64_t number) {
  checksum_.add({reinterpret_cast<const char*>(&number), sizeof(number)});
  file_.write_value(number);
}

void CheckpointWriter::exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) {
  write_number(name.size());
  write(name);
  write_number(std::uint64_t(type));
  write_number(count);
  const std::size_t width = width_of(type);
  const std::span bytes(static_cast<const char*>(numbers), count * width);
  const std::size_t pieces = (count + piece_numbers - 1) / piece_numbers;
  for (std::size_t done = 0; done < pieces; done += pieces_at_once) {
    std::vector<std::string> packed(std::min(pieces_at_once, pieces - done));
    tbb::parallel_for(std::size_t(0), packed.size(), [&](std::size_t k) {
      const std::size_t first = (done + k) * piece_numbers;
      packed[k] =
          pack_numbers(bytes.subspan(first * width, std::min(piece_numbers, count - first) * width), width);
    });
    for (const std::string& piece : packed) {
      write_number(piece.size());
      write(piece);
    }
  }
}

void CheckpointWriter::commit() {
  file_.write_value(checksum_.value());
  file_.commit_to_disk();
}

CheckpointReader::CheckpointReader(std::filesystem::path file)
    : path_(std::move(file)), stream_(path_, std::ios::binary) {
  // A file that may not be read is not damaged, and an older one must not take its place.
  if (!stream_)
    throw InputError(
        fmt::format("cannot read {}: {}", path_.string(), std::generic_category().message(errno)));
  check_sum_and_format();
  list_arrays();
}

void CheckpointReader::check_sum_and_format() {
  std::error_code unknown;
  const std::uint64_t size = std::filesystem::file_size(path_, unknown);
  const auto damaged = [this](const char* how) {
    return DamagedCheckpoint(fmt::format("checkpoint {} is damaged: {}", path_.string(), how));
  };
  if (unknown || size < checkpoint_signature.size() + 2 + sizeof(end_)) throw damaged("it is too short");
  end_ = size;
  stream_.seekg(std::streamoff(size - sizeof(end_)));
  const std::uint64_t expected = read_number();
  end_ = size - sizeof(end_);
  Checksum checksum;
  if (!add_file(checksum, path_, end_)) throw damaged("part of it cannot be read");
  if (checksum.value() != expected) throw damaged("its checksum does not match");

  stream_.seekg(0);
  std::string line;
  std::getline(stream_, line);
  require(line.starts_with(checkpoint_signature), "it is not a checkpoint");
  int format = 0;
  std::from_chars(line.data() + checkpoint_signature.size(), line.data() + line.size(), format);
  require(format >= 1, "it has no format");
  require(format <= checkpoint_format,
          fmt::format("it has format {}, which needs a newer Pliant; this version reads format {}", format,
                      checkpoint_format));
}

void CheckpointReader::list_arrays() {
  while (stream_ && std::uint64_t(stream_.tellg()) < end_) {
    const std::string name = read(read_number());
    const std::uint64_t type = read_number(), count = read_number();
    require(type <= std::uint64_t(NumberType::float64), "an array has an unknown type");
    entries_[name] = {NumberType(type), count, std::uint64_t(stream_.tellg())};
    for (std::uint64_t done = 0; done < count; done += piece_numbers) {
      const std::uint64_t size = read_number();
      require(size <= end_ - std::uint64_t(stream_.tellg()), "it ends too soon");
      stream_.seekg(std::streamoff(size), std::ios::cur);
    }
  }
}

std::string CheckpointReader::read(std::uint64_t size) {
  require(stream_ && size <= end_ - std::uint64_t(stream_.tellg()), "it ends too soon");
  std::string bytes(size, '\0');
  require(bool(stream_.read(bytes.data(), std::streamsize(size))), "part of it cannot be read");
  return bytes;
}

std::uint64_t CheckpointReader::read_number() {
  std::uint64_t number = 0;
  std::memcpy(&number, read(sizeof(number)).data(), sizeof(number));
  return number;
}

std::size_t CheckpointReader::length(const std::string& name) const {
  const auto entry = entries_.find(name);
  return entry == entries_.end() ? 0 : entry->second.count;
}

void CheckpointReader::require(bool holds, const std::string& what) const {
  if (!holds) throw InputError(fmt::format("cannot resume from {}: {}", path_.string(), what));
}

void CheckpointReader::exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) {
  require(entries_.contains(name), fmt::format("it has no array '{}'", name));
  const Entry& entry = entries_.at(name);
  require(entry.count == count,
          fmt::format("its array '{}' has {} numbers, and the scene needs {}", name, entry.count, count));
  require(entry.type == type || (is_real(entry.type) && is_real(type)),
          fmt::format("its array '{}' has the wrong type", name));

  const std::size_t width = width_of(entry.type);
  std::vector<char> other_type(entry.type == type ? 0 : count * width);
  const std::span bytes(entry.type == type ? static_cast<char*>(numbers) : other_type.data(), count * width);
  stream_.seekg(std::streamoff(entry.offset));
  for (std::size_t first = 0; first < count; first += piece_numbers) {
    const auto piece = bytes.subspan(first * width, std::min(piece_numbers, count - first) * width);
    require(unpack_numbers(read(read_number()), piece, width),
            fmt::format("its array '{}' cannot be unpacked", name));
  }
  if (type == NumberType::float32) convert<double, float>(other_type, numbers);
  if (type == NumberType::float64) convert<float, double>(other_type, numbers);
}

}  // namespace pliant
