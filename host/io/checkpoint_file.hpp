#pragma once

// One checkpoint: named arrays, compressed, under a checksum. docs/checkpoints.md gives the layout.

#include <filesystem>
#include <fstream>
#include <map>

#include "io/atomic_file.hpp"
#include "io/checksum.hpp"
#include "pliant/error.hpp"
#include "solvers/archive.hpp"

namespace pliant {

inline constexpr int checkpoint_format = 1;
/// Begins the file, and the number of the format follows it.
inline constexpr std::string_view checkpoint_signature = "Pliant checkpoint format ";

/// The file is not as it was written.
class DamagedCheckpoint : public InputError {
 public:
  using InputError::InputError;
};

/// Every failure is a RunError, and leaves no file.
class CheckpointWriter final : public Archive {
 public:
  explicit CheckpointWriter(const std::filesystem::path& file);

  bool restoring() const override { return false; }
  std::size_t length(const std::string& /*name*/) const override { return 0; }
  void require(bool holds, const std::string& what) const override;
  void exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) override;

  /// Returns once the file is on the disk under its name.
  void commit();

 private:
  void write(std::string_view bytes);
  void write_number(std::uint64_t number);

  std::filesystem::path path_;
  AtomicFile file_;
  Checksum checksum_;
};

class CheckpointReader final : public Archive {
 public:
  /// Checks the whole file. Throws DamagedCheckpoint, or InputError if it is sound but of a newer format.
  explicit CheckpointReader(std::filesystem::path file);

  const std::filesystem::path& path() const { return path_; }

  bool restoring() const override { return true; }
  std::size_t length(const std::string& name) const override;
  void require(bool holds, const std::string& what) const override;
  void exchange(const std::string& name, NumberType type, void* numbers, std::size_t count) override;

 private:
  struct Entry {
    NumberType type;
    std::size_t count;
    std::uint64_t offset;  ///< of its first piece
  };

  void check_sum_and_format();
  void list_arrays();
  std::string read(std::uint64_t size);
  std::uint64_t read_number();

  std::filesystem::path path_;
  std::ifstream stream_;
  std::uint64_t end_ = 0;  ///< where the checksum begins
  std::map<std::string, Entry> entries_;
};

}  // namespace pliant
