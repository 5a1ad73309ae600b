#include "geometry/point_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "geometry/input_file.hpp"
#include "geometry/table_row.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

using Fields = std::vector<std::string_view>;

/// The number of fields up to the last that is not empty.
std::size_t filled_size(const Fields& fields) {
  std::size_t size = fields.size();
  while (size > 0 && fields[size - 1].empty()) --size;
  return size;
}

/// The delimiter that parts a line into three numbers or more, if one does.
std::optional<char> find_delimiter(std::string_view line) {
  for (const char delimiter : delimiters) {
    const auto is_number = [](std::string_view field) { return parse_field(field).has_value(); };
    if (std::ranges::count_if(split_row(line, delimiter), is_number) >= 3) return delimiter;
  }
  return std::nullopt;
}

/// Reads a table of points line by line.
class PointTable {
 public:
  explicit PointTable(const std::filesystem::path& file) : file_(file.string()) {}

  void add_line(std::string_view line) {
    ++line_;
    if (line.find('\0') != std::string_view::npos)
      fail(line_, "the file holds binary data where text should be");
    const std::size_t start = line.find_first_not_of(" \t,;\"");
    if (start == std::string_view::npos) return;
    const std::string_view text = line.substr(start);
    if (line_ == 1 && text.starts_with("sep=")) return;  // Excel's note of the delimiter
    const bool is_comment =
        text.starts_with("//") || (text.starts_with('#') && !starts_with_formula_error(text));
    if (points_.empty() && read_header(line, is_comment)) return;
    if (is_comment) return;
    if (points_.empty() && !begin_rows(line)) return;
    read_row(split_row(line, delimiter_));
  }

  std::vector<Vec3d> finish() {
    refuse_stray_line();
    if (points_.empty()) throw InputError(file_ + ": the file holds no points");
    if (comma_line_ > 0 && point_line_ > 0) {
      fail(max(comma_line_, point_line_),
           fmt::format("line {} has a decimal point and line {} a decimal comma; use one kind, and no "
                       "separator of thousands",
                       point_line_, comma_line_));
    }
    if (comma_line_ > 0 && !surely_decimal_ && delimiter_ != ';') {
      fail(comma_line_, "a comma here may be a decimal comma or may part thousands; use a decimal point");
    }
    if (!has_header_ && fewest_fields_ > 3) check_unnamed_columns();
    return std::move(points_);
  }

 private:
  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line, cause));
  }

  void refuse_stray_line() const {
    if (stray_line_ == 0) return;
    fail(stray_line_,
         fmt::format("'{}' is neither three numbers nor a header that names the columns x, y and z",
                     stray_text_));
  }

  /// Lines above a header are its title.
  bool read_header(std::string_view line, bool is_comment) {
    if (is_comment) line.remove_prefix(min(line.find_first_not_of("#/ "), line.size()));
    for (const char delimiter : delimiters) {
      Fields titles = split_row(line, delimiter);
      std::erase_if(titles,
                    [](std::string_view title) { return title.starts_with('(') || title.starts_with('['); });
      std::array<int, 3> found{};
      std::array<std::size_t, 3> columns{};
      for (std::size_t column = 0; column < titles.size(); ++column) {
        const std::optional<int> axis = axis_of_title(titles[column]);
        // A bare x, y or z goes before a title like "px", which may be something else.
        if (!axis || found[*axis] > (titles[column].size() == 1 ? 1 : 0)) continue;
        found[*axis] = titles[column].size() == 1 ? 2 : 1;
        columns[*axis] = column;
      }
      if (std::ranges::count(found, 0) > 0) continue;
      has_header_ = true;
      header_is_comment_ = is_comment;
      columns_ = columns;
      delimiter_ = delimiter;
      fewest_fields_ = filled_size(titles);
      most_fields_ = titles.size();
      stray_line_ = 0;
      return true;
    }
    return false;
  }

  /// Takes the layout from the first row. False for a line that may prove to be a title.
  bool begin_rows(std::string_view line) {
    if (has_header_ && !header_is_comment_) return true;
    const std::optional<char> delimiter = find_delimiter(line);
    if (!delimiter) {
      if (stray_line_ == 0) {
        stray_line_ = line_;
        stray_text_ = line.substr(0, 60);
      }
      return false;
    }
    refuse_stray_line();
    delimiter_ = *delimiter;
    first_row_line_ = line_;
    const Fields fields = split_row(line, delimiter_);
    if (has_header_ && filled_size(fields) == fewest_fields_) return true;
    has_header_ = false;  // any comment was prose that mentions the axes
    columns_ = {0, 1, 2};
    fewest_fields_ = filled_size(fields);
    most_fields_ = fields.size();
    return true;
  }

  void read_row(const Fields& fields) {
    if (fields.size() < fewest_fields_) {
      fail(line_, fmt::format("this row has {} values, not {}; the file may be cut short", fields.size(),
                              fewest_fields_));
    }
    if (filled_size(fields) > most_fields_) {
      fail(line_,
           fmt::format("this row has {} values, not {}{}", filled_size(fields), fewest_fields_,
                       delimiter_ == ',' ? "; with decimal commas, part the values by semicolons" : ""));
    }
    points_.push_back({number(fields, 0), number(fields, 1), number(fields, 2)});
  }

  double number(const Fields& fields, int axis) {
    const std::string_view field = fields[columns_[axis]];
    if (field.empty()) fail(line_, fmt::format("the value of {} is empty", "xyz"[axis]));
    const std::optional<double> value = parse_field(field);
    if (!value) fail(line_, fmt::format("'{}' is not a number", field.substr(0, 40)));
    if (!(abs(*value) <= std::numeric_limits<float>::max())) {
      fail(line_, fmt::format("'{}' is NaN, infinite or too large", field));
    }
    if (point_line_ == 0 && field.find('.') != std::string_view::npos) point_line_ = line_;
    if (field.find(',') != std::string_view::npos) {
      if (comma_line_ == 0) comma_line_ = line_;
      surely_decimal_ = surely_decimal_ || !may_group_thousands(field);
    }
    return *value;
  }

  /// With no header the first three columns are taken, unless they look like something else.
  void check_unnamed_columns() const {
    constexpr const char* remedy = "add a header that names the columns x, y and z";
    if (delimiter_ == ',' && point_line_ == 0 && comma_line_ == 0) {
      fail(first_row_line_, fmt::format("these {} whole numbers may have been split at decimal commas; part "
                                        "the values by semicolons, or {}",
                                        fewest_fields_, remedy));
    }
    const auto breaks_count = [](const Vec3d& a, const Vec3d& b) { return b.x != a.x + 1; };
    if (points_.size() > 1 && std::ranges::adjacent_find(points_, breaks_count) == points_.end()) {
      fail(first_row_line_, fmt::format("the first column seems to number the rows; {}", remedy));
    }
  }

  std::string file_, stray_text_;
  std::vector<Vec3d> points_;
  bool has_header_ = false, header_is_comment_ = false, surely_decimal_ = false;
  char delimiter_ = ' ';
  std::array<std::size_t, 3> columns_{};
  std::size_t fewest_fields_ = 0, most_fields_ = 0;
  std::size_t line_ = 0;
  /// The first line of each kind, or zero.
  std::size_t stray_line_ = 0, first_row_line_ = 0, point_line_ = 0, comma_line_ = 0;
};

}  // namespace

std::vector<Vec3d> read_point_file(const std::filesystem::path& file) {
  const std::string bytes = read_input_file(file), extension = lower_case(file.extension().string());
  if (bytes.starts_with("version https://git-lfs")) {
    throw InputError(file.string() + ": this is a Git LFS pointer, not the points; run `git lfs pull`");
  }
  if (extension == ".ply") return read_ply_points(bytes, file);
  for (const char* mesh_extension : {".obj", ".stl", ".gltf", ".glb", ".fbx"}) {
    if (extension != mesh_extension) continue;
    throw InputError(file.string() +
                     ": points come from PLY, CSV or plain text; for this file use type = 'mesh'");
  }
  const std::string text = decode_text(bytes, file);
  PointTable table(file);
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = min(text.find('\n', start), text.size());
    table.add_line(std::string_view(text).substr(start, end - start));
  }
  return table.finish();
}

}  // namespace pliant
