#include "report/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>

#include "io/text.hpp"

namespace pliant::report {
namespace {

/// The next whole record, which goes on over line ends inside quotes.
bool read_record(std::istream& stream, std::string& record) {
  record.clear();
  bool quoted = false;
  for (std::string line; std::getline(stream, line) && !stream.eof(); record += '\n') {
    record += line;
    quoted ^= std::ranges::count(line, '"') % 2 == 1;
    if (quoted) continue;
    if (record.ends_with('\r')) record.pop_back();
    return true;
  }
  return false;
}

template <class Number>
bool parse(const std::string& text, Number& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

/// `places` are those of the frame, the name, and then the values.
bool parse_row(const std::vector<std::string>& fields, const std::vector<std::size_t>& places, Row& row) {
  row.name = fields[places[1]];
  row.values.resize(places.size() - 2);
  for (std::size_t index = 0; index < row.values.size(); ++index) {
    if (!parse(fields[places[index + 2]], row.values[index])) return false;
  }
  return parse(fields[places[0]], row.frame);
}

}  // namespace

std::string read_table(const std::filesystem::path& file, std::string_view name_column,
                       std::span<const std::string_view> value_columns,
                       const std::function<void(Row&)>& visit) {
  const std::string table = file.filename().string();
  std::ifstream stream(file, std::ios::binary);
  std::string record;
  if (!read_record(stream, record)) return fmt::format("{} is missing or cannot be read.", table);

  if (record.starts_with("\xEF\xBB\xBF")) record.erase(0, 3);  // as spreadsheets save it
  const std::vector<std::string> header = split_csv(record);
  std::vector<std::string_view> columns{"frame", name_column};
  columns.insert(columns.end(), value_columns.begin(), value_columns.end());
  std::vector<std::size_t> places;
  for (const std::string_view column : columns) {
    places.push_back(std::ranges::find(header, column) - header.begin());
    if (places.back() == header.size()) return fmt::format("{} has no column {}.", table, column);
  }

  std::size_t damaged = 0;
  int latest = 0;
  for (Row row; read_record(stream, record);) {
    if (record.empty()) continue;
    const std::vector<std::string> fields = split_csv(record);
    if (fields.size() != header.size() || !parse_row(fields, places, row) || row.frame < latest) {
      ++damaged;
      continue;
    }
    latest = row.frame;
    visit(row);
  }
  damaged += std::ranges::count(record, '\n');  // the lines after a quote that is never closed
  if (damaged == 0) return {};
  return fmt::format("{} has {} damaged row{}, which the plots leave out.", table, damaged,
                     damaged == 1 ? "" : "s");
}

}  // namespace pliant::report
