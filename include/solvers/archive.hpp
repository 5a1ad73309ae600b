#pragma once

// State is a set of named arrays of numbers. Whatever has state lists it once, in a function that takes an
// Archive, and that one function both saves and restores it. Names are part of the checkpoint format.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "physics/matrix.hpp"

namespace pliant {

/// The values are stored in checkpoints.
enum class NumberType : std::uint8_t { byte, int32, uint32, int64, uint64, float32, float64 };

constexpr std::size_t width_of(NumberType type) {
  if (type == NumberType::byte) return 1;
  return type == NumberType::int32 || type == NumberType::uint32 || type == NumberType::float32 ? 4 : 8;
}

/// The number of which a value is made: itself, or a vector's or a matrix's entry.
template <class T>
struct NumberOf {
  using Type = T;
};

template <class T>
struct NumberOf<Vec3<T>> : NumberOf<T> {};

template <class T>
struct NumberOf<Mat3<T>> : NumberOf<T> {};

template <class T>
constexpr NumberType number_type() {
  static_assert(std::is_arithmetic_v<T> && sizeof(T) != 2 && sizeof(T) <= 8);
  if (sizeof(T) == 1) return NumberType::byte;
  if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? NumberType::float32 : NumberType::float64;
  if (std::is_signed_v<T>) return sizeof(T) == 4 ? NumberType::int32 : NumberType::int64;
  return sizeof(T) == 4 ? NumberType::uint32 : NumberType::uint64;
}

/// Takes arrays, or gives them back. Single and double precision are converted into each other, so that any
/// back end can go on from any other.
class Archive {
 public:
  virtual ~Archive() = default;

  virtual bool restoring() const = 0;
  /// How many numbers an array holds: zero if there is no such array, or when saving.
  virtual std::size_t length(const std::string& name) const = 0;

  /// An array whose length the caller knows.
  template <class T>
  void fixed(const std::string& name, std::span<T> values) {
    using Number = typename NumberOf<T>::Type;
    exchange(name, number_type<Number>(), values.data(), values.size() * numbers_in<T>());
  }

  /// An array that takes its length from the archive.
  template <class T>
  void array(const std::string& name, std::vector<T>& values) {
    if (restoring()) values.resize(length(name) / numbers_in<T>());
    fixed(name, std::span(values));
  }

  template <class T>
  void value(const std::string& name, T& one) {
    fixed(name, std::span(&one, 1));
  }

  void text(const std::string& name, std::string& letters) {
    if (restoring()) letters.resize(length(name));
    fixed(name, std::span(letters));
  }

  /// A span of device memory. It passes through the host on its own, so the state is never there whole.
  template <class T, class Executor, class Span>
  void device(const std::string& name, Executor& executor, const Span& span) {
    std::vector<T> values(span.size());
    if (!restoring() && !values.empty()) executor.download(values.data(), span);
    fixed(name, std::span(values));
    if (restoring() && !values.empty()) executor.upload(span, values.data());
  }

  /// Throws InputError, naming the archive, unless what has been restored makes sense.
  virtual void require(bool holds, const std::string& what) const = 0;

  /// What all the calls above come to.
  virtual void exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) = 0;

 private:
  template <class T>
  static constexpr std::size_t numbers_in() {
    constexpr std::size_t number_size = sizeof(typename NumberOf<T>::Type);
    return sizeof(T) / number_size;
  }
};

/// Puts a prefix before the names of one part of the state.
class ArchivePart final : public Archive {
 public:
  ArchivePart(Archive& whole, std::string prefix) : whole_(whole), prefix_(std::move(prefix)) {}

  bool restoring() const override { return whole_.restoring(); }
  std::size_t length(const std::string& name) const override { return whole_.length(prefix_ + name); }
  void require(bool holds, const std::string& what) const override { whole_.require(holds, what); }

  void exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) override {
    whole_.exchange(prefix_ + name, type, numbers, count);
  }

 private:
  Archive& whole_;
  std::string prefix_;
};

}  // namespace pliant
