#include "run/scene_identity.hpp"

#include <fmt/format.h>

#include <map>
#include <sstream>

#include "io/checksum.hpp"

namespace pliant {
namespace {

constexpr std::size_t most_listed = 12;

std::vector<std::string> differences(const std::vector<Setting>& now, const std::string& saved) {
  std::map<std::string, std::string> before;
  std::istringstream stream(saved);
  for (std::string key, value; std::getline(stream, key, '\0') && std::getline(stream, value, '\0');)
    before[key] = value;

  std::vector<std::string> found;
  for (const Setting& setting : now) {
    const auto old = before.extract(setting.key);
    if (old && old.mapped() == setting.value) continue;
    found.push_back(setting.files.empty()
                        ? fmt::format("{}: {} is {}, and was {}", setting.location, setting.key,
                                      setting.value, old ? old.mapped() : "not set")
                        : fmt::format("{}: {}: the contents of {}{} are not those that the run began with",
                                      setting.location, setting.key, setting.files.front().string(),
                                      setting.files.size() > 1 ? " or the files that go with it" : ""));
  }
  for (const auto& [key, value] : before)
    found.push_back(fmt::format("{} is not set, and was {}", key, value));
  if (found.size() > most_listed + 1) {
    found[most_listed] = fmt::format("and {} more", found.size() - most_listed);
    found.resize(most_listed + 1);
  }
  return found;
}

}  // namespace

std::string SceneIdentity::text() const {
  std::string all;
  for (const Setting& setting : settings_) all += setting.key + '\0' + setting.value + '\0';
  return all;
}

std::uint64_t SceneIdentity::checksum() const {
  Checksum sum;
  sum.add(text());
  return sum.value();
}

void SceneIdentity::exchange_state(Archive& archive, std::string_view way_out) const {
  std::string saved = text();
  archive.text("scene", saved);
  const std::vector<std::string> found = differences(settings_, saved);
  archive.require(found.empty(), fmt::format("the scene has changed:\n  {}\nChange it back, or {}",
                                             fmt::join(found, "\n  "), way_out));
}

}  // namespace pliant
