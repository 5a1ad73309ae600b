#include "scene/setting_list.hpp"

#include <fmt/format.h>
#include <strings.h>

#include "geometry/file_sequence.hpp"
#include "geometry/input_file.hpp"
#include "geometry/tet_file.hpp"
#include "io/checksum.hpp"
#include "scene/names.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

std::string spelt(const Value& value) {
  switch (value.kind) {
    case Value::Kind::integer:
      return std::to_string(value.integer);
    case Value::Kind::real:
      return fmt::format("{}", value.number == 0 ? 0.0 : value.number);
    case Value::Kind::boolean:
      return value.boolean ? "true" : "false";
    case Value::Kind::list: {
      std::vector<std::string> items;
      items.reserve(value.items.size());
      for (const Value& item : value.items) items.push_back(spelt(item));
      // Where names are listed, one alone counts as a list of one.
      return items.size() == 1 ? items.front() : fmt::format("[{}]", fmt::join(items, ", "));
    }
    default:
      return fmt::format("'{}'", value.text);
  }
}

/// A .gltf file keeps its vertices in .bin files that it names.
std::vector<std::filesystem::path> with_buffers(std::vector<std::filesystem::path> files) {
  for (const std::filesystem::path& file : std::vector(files)) {
    if (strcasecmp(file.extension().c_str(), ".gltf") != 0) continue;
    const std::string text = read_input_file(file);
    for (std::size_t end = text.find(".bin\""); end != text.npos; end = text.find(".bin\"", end + 1)) {
      const std::size_t begin = text.rfind('"', end) + 1;
      const std::filesystem::path buffer = file.parent_path() / text.substr(begin, end + 4 - begin);
      if (std::error_code unknown; std::filesystem::is_regular_file(buffer, unknown)) files.push_back(buffer);
    }
  }
  return files;
}

std::string contents_of(const std::vector<std::filesystem::path>& files, const Value& source) {
  Checksum checksum;
  for (const std::filesystem::path& file : files) {
    if (!add_file(checksum, file)) source.fail("cannot read " + file.string());
  }
  return fmt::format("a file with the checksum {:016x}", checksum.value());
}

std::string contents_of(const std::vector<Vec3d>& points) {
  Checksum checksum;
  checksum.add({reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Vec3d)});
  return fmt::format("{} points with the checksum {:016x}", points.size(), checksum.value());
}

class Lister {
 public:
  explicit Lister(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void add(const std::string& key, const Value& value) {
    if (key == "format" || key == "simulation.frames" || key == "output.checkpoint_every") return;
    for (const ListKind& kind : {body_list, collider_list, grip_list, kill_volume_list}) {
      if (key == kind.key) return add_objects(kind, value);
    }
    if (value.kind == Value::Kind::table) {
      for (const Value& item : value.items) add(key.empty() ? item.key : key + '.' + item.key, item);
      if (value.key == "emit") settings.push_back({key, "on", value.location});
    } else if (!value.items.empty() && value.items.front().kind == Value::Kind::table) {
      for (std::size_t i = 0; i < value.items.size(); ++i) add(fmt::format("{}.{}", key, i), value.items[i]);
    } else if (value.key == "file") {
      const std::filesystem::path file = folder_ / value.text;
      const auto files = with_buffers(names_sequence(file) ? list_sequence(file) : files_of_tet_mesh(file));
      settings.push_back({key, contents_of(files, value), value.location, files});
    } else if (value.key == "positions") {
      settings.push_back({key, contents_of(as_points(value)), value.location});
    } else if (value.key != "color" && value.key != "name") {
      settings.push_back({key, spelt(value), value.location});
    }
  }

  std::vector<Setting> settings;

 private:
  /// Their order counts too.
  void add_objects(const ListKind& kind, const Value& list) {
    std::vector<std::string> names;
    for (const Value& item : list.items) names.push_back(item_name(item, kind, names.size()));
    if (names.empty()) return;
    settings.push_back(
        {std::string(kind.key), fmt::format("['{}']", fmt::join(names, "', '")), list.location});
    for (std::size_t i = 0; i < names.size(); ++i)
      add(fmt::format("{}.{}", kind.key, names[i]), list.items[i]);
  }

  std::filesystem::path folder_;
};

}  // namespace

std::vector<Setting> list_settings(const Value& source, const std::filesystem::path& scene_file) {
  Lister lister(scene_file.parent_path());
  lister.add("", source);
  return lister.settings;
}

}  // namespace pliant
