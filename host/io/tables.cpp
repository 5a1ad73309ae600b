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

bool is_edited(const std::filesystem::path& file, const std::string& expected) {
  std::ifstream stream(file, std::ios::binary);
  const std::string text(std::istreambuf_iterator<char>(stream), {});
  if (!text.starts_with(expected)) return !expected.starts_with(text);
  // Later rows begin with their frame. A kill may have cut the last one short.
  for (std::size_t line = expected.size(); line < text.size();
       line = std::min(text.find('\n', line), text.size()) + 1) {
    const std::size_t end = text.find_first_not_of("0123456789", line);
    if (end == line || (end != text.npos && text[end] != ',')) return true;
  }
  return false;
}

std::filesystem::path set_aside(const std::filesystem::path& file) {
  std::error_code error;
  std::filesystem::path name;
  for (int number = 1; name.empty() || std::filesystem::exists(name, error); ++number)
    name = file.parent_path() / fmt::format("{}.edited-{}.csv", file.stem().string(), number);
  std::filesystem::rename(file, name, error);
  if (error) throw_write_error(name, error);
  return name;
}

void add_rows(GrowingFile& table, std::string& text, const std::string& rows) {
  if (!table.is_intact()) {
    if (is_edited(table.path(), text)) set_aside(table.path());
    table = GrowingFile(table.path(), text);
  }
  table.append(rows);
  text += rows;
}

}  // namespace

Tables::Tables(const std::filesystem::path& folder, const TableTexts& texts)
    : texts_(texts),
      statistics_(folder / statistics_file_name, texts.statistics),
      forces_(folder / forces_file_name, texts.forces) {}

std::vector<std::filesystem::path> set_aside_edited_tables(const std::filesystem::path& folder,
                                                           const TableTexts& texts) {
  std::vector<std::filesystem::path> names;
  if (is_edited(folder / statistics_file_name, texts.statistics))
    names.push_back(set_aside(folder / statistics_file_name));
  if (is_edited(folder / forces_file_name, texts.forces))
    names.push_back(set_aside(folder / forces_file_name));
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

  add_rows(statistics_, texts_.statistics, statistics_rows);
  add_rows(forces_, texts_.forces, force_rows);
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
