// Cem Yuksel's HAIR format: a header, then the arrays that its flags announce, all little-endian.

#include <fmt/core.h>

#include <bit>

#include "geometry/input_file.hpp"
#include "geometry/strand_formats.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// A file whose counts agree with each other and with its size, so they are safe to allocate and read by.
class HairFile {
 public:
  explicit HairFile(const std::filesystem::path& file) : file_(file.string()), bytes_(read_mesh_bytes(file)) {
    read_header();
    check_size();
    std::uint64_t total = 0;
    for (std::size_t strand = 0; strand < strand_count_; ++strand) total += point_count_of(strand);
    if (total != point_count_) {
      fail(fmt::format("the header counts {} points, but the segments of its {} strands need {}",
                       point_count_, strand_count_, total));
    }
  }

  std::vector<Polyline> strands(const Transform& transform) const {
    std::vector<Polyline> all;
    std::size_t offset = points_offset();
    for (std::size_t strand = 0; strand < strand_count_; ++strand) {
      std::vector<Vec3d> points(point_count_of(strand));
      for (std::size_t index = 0; index < points.size(); ++index, offset += 12) {
        points[index] = {float_at(offset), float_at(offset + 4), float_at(offset + 8)};
        if (!std::isfinite(sum(points[index]))) {
          fail(fmt::format("point {} of strand {} is NaN or infinite", index + 1, strand + 1));
        }
      }
      all.push_back(placed_strand(std::move(points), transform, /*may_close=*/false));
      if (all.back().points.size() < 2) {
        fail(fmt::format("strand {} has fewer than two distinct points", strand + 1));
      }
    }
    return all;
  }

 private:
  static constexpr std::size_t header_size = 128;
  enum class Array : std::uint8_t { segments, points, thickness, transparency, color };  ///< by flag bit

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file_ + ": " + cause); }

  void read_header() {
    if (!bytes_.starts_with("HAIR")) fail("this is not a HAIR file: it does not begin with 'HAIR'");
    if (bytes_.size() < header_size) fail("the file is cut short: it ends within its header");
    strand_count_ = integer_at(4, 4);
    point_count_ = integer_at(8, 4);
    flags_ = integer_at(12, 4);
    default_segments_ = integer_at(16, 4);
    if (strand_count_ == 0) fail("the file holds no strands");
    if (!has(Array::points)) fail("the file holds no array of points");
    if (strand_count_ > point_count_) {
      fail(fmt::format("the header counts {} strands but only {} points", strand_count_, point_count_));
    }
  }

  void check_size() const {
    const std::uint64_t floats_per_point = 3 + (has(Array::thickness) ? 1 : 0) +
                                           (has(Array::transparency) ? 1 : 0) + (has(Array::color) ? 3 : 0);
    const std::uint64_t size = points_offset() + 4 * floats_per_point * point_count_;
    if (bytes_.size() == size) return;
    fail(fmt::format("the file is {}: it has {} bytes, and its {} strands and {} points need {}",
                     bytes_.size() < size ? "cut short" : "longer than its header says", bytes_.size(),
                     strand_count_, point_count_, size));
  }

  bool has(Array array) const { return (flags_ >> static_cast<int>(array) & 1U) != 0; }

  std::uint64_t points_offset() const { return header_size + (has(Array::segments) ? 2 * strand_count_ : 0); }

  std::uint64_t point_count_of(std::size_t strand) const {
    return 1 + (has(Array::segments) ? integer_at(header_size + 2 * strand, 2) : default_segments_);
  }

  std::uint32_t integer_at(std::size_t offset, std::size_t size) const {
    std::uint32_t value = 0;
    while (size > 0) value = value << 8 | static_cast<unsigned char>(bytes_[offset + --size]);
    return value;
  }

  float float_at(std::size_t offset) const { return std::bit_cast<float>(integer_at(offset, 4)); }

  std::string file_, bytes_;
  /// 32 bits each in the file; wider here, so that sums and products of them cannot overflow.
  std::uint64_t strand_count_ = 0, point_count_ = 0, default_segments_ = 0;
  std::uint32_t flags_ = 0;
};

}  // namespace

std::vector<Polyline> load_hair_strands(const std::filesystem::path& file, const Transform& transform) {
  return HairFile(file).strands(transform);
}

}  // namespace pliant
