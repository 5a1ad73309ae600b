#include "report/report.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "io/atomic_file.hpp"
#include "io/file_top.hpp"
#include "io/layout.hpp"
#include "page_files.hpp"
#include "pliant/error.hpp"
#include "report/table_plots.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;
using report::Series;

/// A JSON string with no "<", so that nothing in it can end the script element that holds it, or open a
/// comment.
std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ' || letter == '"' || letter == '\\' || letter == '<') {
      json += fmt::format("\\u{:04x}", code);
    } else {
      json += letter;
    }
  }
  return json + '"';
}

std::string json_number(double value) { return std::isfinite(value) ? fmt::format("{}", value) : "null"; }

template <class Items, class ToJson>
std::string json_list(const Items& items, const ToJson& to_json) {
  std::string json = "[";
  for (const auto& item : items) json.append(json.size() > 1 ? "," : "").append(to_json(item));
  return json + ']';
}

std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string json = "{";
  for (const auto& [key, value] : members)
    json += fmt::format("{}{}:{}", json.size() > 1 ? "," : "", json_text(key), value);
  return json + '}';
}

/// Eight digits are more than a plot shows, and halve the page.
std::string json_of_series(const Series& series) {
  std::vector<Series::Sample> samples = series.samples();
  std::erase_if(samples, [](const Series::Sample& sample) { return !std::isfinite(sample.value); });
  return json_object(
      {{"frames",
        json_list(samples, [](const Series::Sample& sample) { return std::to_string(sample.frame); })},
       {"values", json_list(samples, [](const Series::Sample& sample) {
          return fmt::format("{:.8g}", sample.value);
        })}});
}

std::string json_of(const report::TablePlots& plots) {
  const auto member = [](const report::Curves& curves) {
    return json_object(
        {{"name", json_text(curves.name)}, {"series", json_list(curves.series, json_of_series)}});
  };
  return json_object({{"columns", json_list(plots.columns, json_text)},
                      {"members", json_list(plots.members, member)},
                      {"sums", json_list(plots.sums, json_of_series)},
                      {"lastFrame", json_number(plots.last_frame)},
                      {"problem", json_text(plots.problem)}});
}

std::string json_of(const RunRecord& record) {
  const auto body = [](const BodyRecord& one) {
    return json_object({{"name", json_text(one.name)},
                        {"solver", json_text(one.solver)},
                        {"spacing", json_number(one.spacing)},
                        {"color", json_list(one.color, json_number)}});
  };
  const auto stage = [](const auto& one) {
    return json_object({{"name", json_text(one.first)}, {"seconds", json_number(one.second)}});
  };
  return json_object({{"scene", json_text(record.scene)},
                      {"version", json_text(record.version)},
                      {"backend", json_text(record.backend)},
                      {"status", json_text(record.status)},
                      {"error", json_text(record.error)},
                      {"frames", std::to_string(record.frames)},
                      {"framesRequested", std::to_string(record.frames_requested)},
                      {"every", std::to_string(record.every)},
                      {"fps", json_number(record.fps)},
                      {"cellSize", json_number(record.cell_size)},
                      {"steps", std::to_string(record.steps)},
                      {"particleSteps", std::to_string(record.particle_steps)},
                      {"seconds", json_number(record.simulate_seconds)},
                      {"stages", json_list(record.stages, stage)},
                      {"formats", json_list(record.formats, json_text)},
                      {"bodies", json_list(record.bodies, body)}});
}

std::string page_data(const fs::path& folder, const RunRecord& record, const PreviewNotes& notes) {
  const std::string movie = fmt::format("{}/{}", preview_folder_name, movie_file_name);
  return json_object({{"run", json_of(record)},
                      {"pictures", json_list(frames_in(folder / preview_folder_name, "png"),
                                             [](int frame) { return std::to_string(frame); })},
                      {"colors", json_text(notes.colors)},
                      {"movie", json_text(notes.has_movie ? movie : "")},
                      {"statistics", json_of(report::plot_statistics(folder, record))},
                      {"forces", json_of(report::plot_forces(folder, record))}});
}

/// Writes the page with each {{name}} replaced. What is put in is not searched again.
void write_page(const fs::path& file, const std::map<std::string_view, std::string_view>& parts) {
  AtomicFile output(file);
  std::string_view rest = report::page_html;
  for (std::size_t open = rest.find("{{"); open != rest.npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    output.write(rest.substr(0, open));
    output.write(parts.at(rest.substr(open + 2, close - open - 2)));
    rest.remove_prefix(close + 2);
  }
  output.write(rest);
  output.commit();
}

bool is_replaceable(const fs::path& file) {
  std::error_code unknown;
  const fs::file_status status = fs::symlink_status(file, unknown);
  if (!fs::exists(status)) return true;
  if (!fs::is_regular_file(status)) return false;
  return top_of(file).find(signature) != std::string::npos || fs::is_empty(file, unknown);
}

}  // namespace

void require_room_for_report(const fs::path& folder) {
  const fs::path file = folder / report_file_name;
  if (!is_replaceable(file))
    throw InputError(file.string() + " is not a report that Pliant wrote; move it, and render again");
}

void write_report(const fs::path& folder, const RunRecord& record, const PreviewNotes& notes) {
  require_room_for_report(folder);
  write_page(folder / report_file_name, {{"signature", fmt::format("{}{}", signature, output_format)},
                                         {"style", report::page_css},
                                         {"script", report::page_js},
                                         {"data", page_data(folder, record, notes)}});
}

}  // namespace pliant
