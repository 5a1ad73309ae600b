#include "io/crate_reader.hpp"

#include <algorithm>
#include <cstring>

#include "io/crate_packing.hpp"

namespace pliant {
namespace {

/// Far above what Pliant's sections need, so that damage cannot make their lists large.
constexpr std::size_t largest_block = std::size_t{64} * 1024;
constexpr std::size_t most_sections = 16;

}  // namespace

CrateReader::CrateReader(const std::filesystem::path& file) : file_(file, crate_signature_end) {
  file_.seek(0);
  const CrateHeader expected, header = file_.read_value<CrateHeader>();
  if (header.magic != expected.magic || header.version != expected.version) fail_as_damaged();
  file_.seek(header.section_list);
  const auto count = file_.read_value<std::uint64_t>();
  if (count > most_sections) fail_as_damaged();
  file_.read(sections_, count);
  read_properties();
}

bool CrateReader::has(std::string_view name) const {
  return std::ranges::count(properties_, name, &Property::name) > 0;
}

void CrateReader::fail_as_damaged() const {
  file_.fail("it is damaged, or not laid out as Pliant's USD files of this kind are");
}

std::size_t CrateReader::seek_elements(std::string_view name, const UsdArrayType& type) {
  const auto property = std::ranges::find(properties_, name, &Property::name);
  if (property == properties_.end()) fail_as_damaged();
  const CrateValue value = property->value;
  if (value.flags != CrateValue::array_flag || CrateType(value.type) != type.element) fail_as_damaged();
  if (value.payload == 0) return 0;
  file_.seek(value.payload);
  const auto count = file_.read_value<std::uint64_t>();
  file_.require(count, type.element_bytes);
  return count * type.element_bytes;
}

std::size_t CrateReader::enter(std::string_view section) {
  for (const auto& [name, offset, size] : sections_) {
    if (section != std::string_view(name.begin(), std::ranges::find(name, '\0'))) continue;
    file_.seek(offset);
    return file_.read_value<std::uint64_t>();
  }
  fail_as_damaged();
}

std::string CrateReader::read_block() {
  const auto size = file_.read_value<std::uint64_t>();
  if (size > largest_block) fail_as_damaged();
  std::vector<char> bytes;
  file_.read(bytes, size);
  return {bytes.begin(), bytes.end()};
}

std::string CrateReader::read_unpacked() {
  const std::string block = read_block();
  if (const auto bytes = unpack_bytes(block)) return std::string(*bytes);
  fail_as_damaged();
}

std::vector<std::int32_t> CrateReader::read_integers(std::size_t count) {
  if (auto values = unpack_integers(read_block(), count)) return std::move(*values);
  fail_as_damaged();
}

std::vector<std::string> CrateReader::read_tokens() {
  const std::size_t count = enter("TOKENS");
  file_.skip(sizeof(std::uint64_t));
  std::vector<std::string> tokens(1);
  for (const char letter : read_unpacked()) {
    if (letter == '\0') {
      tokens.emplace_back();
    } else {
      tokens.back() += letter;
    }
  }
  tokens.pop_back();
  if (tokens.size() != count) fail_as_damaged();
  return tokens;
}

void CrateReader::read_properties() {
  const auto at = [this](const auto& list, std::int64_t index) -> const auto& {
    if (index < 0 || index >= std::ssize(list)) fail_as_damaged();
    return list[index];
  };
  const std::vector<std::string> tokens = read_tokens();

  const std::vector<std::int32_t> field_names = read_integers(enter("FIELDS"));
  const std::string field_values = read_unpacked();
  if (field_values.size() != field_names.size() * sizeof(CrateValue)) fail_as_damaged();
  const std::vector<std::int32_t> field_sets = read_integers(enter("FIELDSETS"));

  const std::size_t count = enter("PATHS");
  file_.skip(sizeof(std::uint64_t));
  const std::vector<std::int32_t> paths = read_integers(count);
  const std::vector<std::int32_t> path_names = read_integers(count);
  if (enter("SPECS") != count || read_integers(count) != paths) fail_as_damaged();
  const std::vector<std::int32_t> spec_fields = read_integers(count);

  for (std::size_t spec = 0; spec < count; ++spec) {
    if (path_names[spec] >= 0) continue;
    Property property{at(tokens, -std::int64_t{path_names[spec]})};
    if (has(property.name)) fail_as_damaged();
    for (std::int64_t next = spec_fields[spec]; at(field_sets, next) != end_of_fields; ++next) {
      const std::string& field = at(tokens, at(field_names, field_sets[next]));
      CrateValue value;
      std::memcpy(&value, &field_values[field_sets[next] * sizeof(value)], sizeof(value));
      if (field == "default") property.value = value;
      if (field == "elementSize") property.element_size = value.payload;
    }
    properties_.push_back(std::move(property));
  }
}

}  // namespace pliant
