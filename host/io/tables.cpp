#include "io/tables.hpp"

#include <fmt/core.h>

#include <cmath>
#include <fstream>
#include <iterator>
#include <optional>
#include <stdexcept>

#include "io/layout.hpp"
#include "io/text.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// One line of a table: frame, time and name, and then numbers.
class Row {
 public:
  Row(const GrowingFile& table, int frame, double time, const std::string& name)
      : table_(table),
        frame_(frame),
        name_(name),
        text_(fmt::format("{},{},{}", frame, time, quote_csv(name))) {}

  Row& operator<<(std::size_t count) {
    text_ += fmt::format(",{}", count);
    return *this;
  }

  Row& operator<<(double value) {
    if (!std::isfinite(value)) {
      throw RunError(fmt::format("cannot write {}: a value for '{}' in frame {} is not finite",
                                 table_.path().string(), name_, frame_));
    }
    text_ += fmt::format(",{}", value == 0 ? 0.0 : value);  // never "-0"
    return *this;
  }

  Row& operator<<(const std::array<double, 3>& vector) {
    return *this << vector[0] << vector[1] << vector[2];
  }

  std::string line() const { return text_ + '\n'; }

 private:
  const GrowingFile& table_;
  int frame_;
  const std::string& name_;
  std::string text_;
};

std::optional<std::string> text_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) return std::nullopt;
  return std::string(std::istreambuf_iterator<char>(stream), {});
}

}  // namespace

Tables::Tables(const std::filesystem::path& folder, const TableTexts& texts)
    : statistics_(folder / statistics_file_name, texts.statistics),
      forces_(folder / forces_file_name, texts.forces) {}

TableTexts Tables::read() const {
  const auto read_one = [](const GrowingFile& table) {
    std::optional<std::string> text = text_of(table.path());
    if (!text) throw RunError("cannot read back " + table.path().string());
    return std::move(*text);
  };
  return {read_one(statistics_), read_one(forces_)};
}

std::vector<std::filesystem::path> set_aside_edited_tables(const std::filesystem::path& folder,
                                                           const TableTexts& texts) {
  std::vector<std::filesystem::path> names;
  const auto check = [&](const std::filesystem::path& file, const std::string& expected) {
    const std::string text = text_of(file).value_or("");
    if (text.starts_with(expected) || expected.starts_with(text)) return;
    std::error_code error;
    std::filesystem::path name;
    for (int number = 1; name.empty() || std::filesystem::exists(name, error); ++number)
      name = folder / fmt::format("{}.edited-{}.csv", file.stem().string(), number);
    std::filesystem::rename(file, name, error);
    if (error) throw_write_error(name, error);
    names.push_back(name);
  };
  check(folder / statistics_file_name, texts.statistics);
  check(folder / forces_file_name, texts.forces);
  return names;
}

void Tables::add(const RunRecord& record, int frame, const std::vector<BodyStatistics>& statistics,
                 const std::vector<Force>& forces) {
  if (statistics.size() != record.bodies.size()) throw std::invalid_argument("each body needs statistics");
  const double time = record.time_of(frame);

  std::string statistics_rows;
  for (std::size_t index = 0; index < statistics.size(); ++index) {
    const BodyStatistics& body = statistics[index];
    Row row(statistics_, frame, time, record.bodies[index].name);
    row << body.points << body.mass << body.center_of_mass << body.momentum << body.angular_momentum
        << body.kinetic_energy << body.elastic_energy << body.min << body.max;
    statistics_rows += row.line();
  }
  std::string force_rows;
  for (const Force& force : forces)
    force_rows += (Row(forces_, frame, time, force.name) << force.value).line();

  statistics_.append(statistics_rows);
  forces_.append(force_rows);
}

std::vector<std::string> bodies_in_statistics(const std::filesystem::path& file) {
  std::ifstream stream(file);
  std::string line;
  std::getline(stream, line);
  std::vector<std::string> bodies;
  while (std::getline(stream, line)) {
    const std::vector<std::string> fields = split_csv(line);
    if (fields.size() < 3 || fields[0] != "0") break;
    bodies.push_back(fields[2]);
  }
  return bodies;
}

}  // namespace pliant
