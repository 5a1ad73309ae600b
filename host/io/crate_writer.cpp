#include "io/crate_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/crate_packing.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"

namespace pliant {
namespace {

using Integers = std::vector<std::int32_t>;

enum SpecType : std::uint8_t { attribute_spec = 1, prim_spec = 6, root_spec = 7 };

/// What follows a path in the depth-first list of paths.
enum PathLink : std::int8_t { sibling_follows = 0, child_follows = -1, nothing_follows = -2 };

constexpr std::string_view double_sided_name = "doubleSided";
constexpr std::uint64_t def_specifier = 0;
constexpr std::uint64_t uniform_variability = 1;

/// USD maps aligned arrays into memory in place of copying them.
std::size_t padding_after(std::size_t bytes) { return -bytes % sizeof(std::uint64_t); }

std::size_t bytes_of(const UsdArray& array) { return array.count * array.type.element_bytes; }

template <class... T>
void append(std::string& bytes, const T&... values) {
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof(values)), ...);
}

void append_sized(std::string& bytes, std::string_view block) {
  append(bytes, std::uint64_t{block.size()});
  bytes += block;
}

/// Builds all that follows the arrays: the small values, the sections and their list. Sections come last
/// because USD writes over them, and all after them, when it saves an edit.
class Structure {
 public:
  explicit Structure(std::size_t offset) : start_(offset) {}

  std::size_t offset() const { return start_ + bytes_.size(); }

  CrateValue token(std::string_view text) { return CrateValue::inlined(CrateType::token, index_of(text)); }
  CrateValue number(double value) { return store(CrateType::float64, value); }

  CrateValue token_list(const std::vector<std::string_view>& texts) {
    const CrateValue list = store(CrateType::token_list, std::uint64_t{texts.size()});
    for (const std::string_view text : texts) append(bytes_, index_of(text));
    return list;
  }

  CrateValue time_sample(double time, CrateValue value) {
    constexpr std::uint64_t one = 1, step_to_next = sizeof(std::uint64_t);
    const CrateValue times = store(CrateType::float64_list, one, time);
    return store(CrateType::time_samples, step_to_next, times, step_to_next, one, value);
  }

  /// Begins the next spec, to which add_field adds. A property's name is marked by its sign.
  void add_spec(SpecType type, std::string_view name) {
    if (!spec_types_.empty()) field_sets_.push_back(end_of_fields);
    paths_.push_back(static_cast<std::int32_t>(paths_.size()));
    path_names_.push_back(type == attribute_spec ? -index_of(name) : index_of(name));
    path_links_.push_back(type == attribute_spec ? sibling_follows : child_follows);
    spec_fields_.push_back(static_cast<std::int32_t>(field_sets_.size()));
    spec_types_.push_back(type);
  }

  void add_field(std::string_view name, CrateValue value) {
    field_sets_.push_back(static_cast<std::int32_t>(field_names_.size()));
    field_names_.push_back(index_of(name));
    append(field_values_, value);
  }

  /// Adds the sections, and gives the offset of their list.
  std::size_t finish() {
    field_sets_.push_back(end_of_fields);
    path_links_.back() = nothing_follows;
    std::string text;
    for (const std::string& token : tokens_) text.append(token).push_back('\0');

    add_section("TOKENS", {tokens_.size(), text.size()}, {pack_bytes(text)});
    add_section("STRINGS", {0}, {});
    add_section("FIELDS", {field_names_.size()}, {pack_integers(field_names_), pack_bytes(field_values_)});
    add_section("FIELDSETS", {field_sets_.size()}, {pack_integers(field_sets_)});
    add_section("PATHS", {paths_.size(), paths_.size()},
                {pack_integers(paths_), pack_integers(path_names_), pack_integers(path_links_)});
    add_section("SPECS", {paths_.size()},
                {pack_integers(paths_), pack_integers(spec_fields_), pack_integers(spec_types_)});

    const std::size_t list = offset();
    append(bytes_, std::uint64_t{sections_.size()});
    for (const CrateSection& section : sections_) append(bytes_, section);
    return list;
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::int32_t index_of(std::string_view text) {
    const auto index = static_cast<std::size_t>(std::ranges::find(tokens_, text) - tokens_.begin());
    if (index == tokens_.size()) tokens_.emplace_back(text);
    return static_cast<std::int32_t>(index);
  }

  template <class... T>
  CrateValue store(CrateType type, const T&... parts) {
    const CrateValue value = CrateValue::of(type, offset());
    append(bytes_, parts...);
    return value;
  }

  void add_section(std::string_view name, std::initializer_list<std::uint64_t> counts,
                   std::initializer_list<std::string> blocks) {
    CrateSection section{.offset = offset()};
    std::ranges::copy(name, section.name.begin());
    for (const std::uint64_t count : counts) append(bytes_, count);
    for (const std::string& block : blocks) append_sized(bytes_, block);
    section.size = offset() - section.offset;
    sections_.push_back(section);
  }

  std::size_t start_;
  std::string bytes_;
  std::vector<std::string> tokens_{""};  ///< index 0 has no sign, so no property may take it
  Integers field_names_, field_sets_, paths_, path_names_, path_links_, spec_fields_, spec_types_;
  std::string field_values_;
  std::vector<CrateSection> sections_;
};

void describe_layer(Structure& structure, const FrameInfo& info) {
  structure.add_spec(root_spec, "");
  structure.add_field("defaultPrim", structure.token(usd_prim_name));
  structure.add_field("upAxis", structure.token("Y"));
  structure.add_field("metersPerUnit", structure.number(1));
  structure.add_field("timeCodesPerSecond", structure.number(info.fps));
  structure.add_field("framesPerSecond", structure.number(info.fps));
  structure.add_field("startTimeCode", structure.number(info.frame));
  structure.add_field("endTimeCode", structure.number(info.frame));
  structure.add_field("primChildren", structure.token_list({usd_prim_name}));
}

void describe_uniform(Structure& structure, std::string_view name, std::string_view type) {
  structure.add_spec(attribute_spec, name);
  structure.add_field("typeName", structure.token(type));
  structure.add_field("variability", CrateValue::inlined(CrateType::variability, uniform_variability));
}

void describe_prim(Structure& structure, const UsdPrim& prim) {
  std::vector<std::string_view> properties;
  properties.reserve(prim.arrays.size() + prim.uniform_tokens.size());
  for (const UsdArray& array : prim.arrays) properties.emplace_back(array.name);
  for (const auto& [name, value] : prim.uniform_tokens) properties.push_back(name);
  if (prim.is_double_sided) properties.push_back(double_sided_name);
  structure.add_spec(prim_spec, prim.name);
  structure.add_field("specifier", CrateValue::inlined(CrateType::specifier, def_specifier));
  structure.add_field("typeName", structure.token(prim.type));
  structure.add_field("properties", structure.token_list(properties));
  if (prim.child) structure.add_field("primChildren", structure.token_list({prim.child->name}));

  for (const auto& [name, value] : prim.uniform_tokens) {
    describe_uniform(structure, name, "token");
    structure.add_field("default", structure.token(value));
  }
  if (prim.is_double_sided) {
    describe_uniform(structure, double_sided_name, "bool");
    structure.add_field("default", CrateValue::inlined(CrateType::boolean, 1));
  }
}

void describe_array(Structure& structure, const UsdArray& array, std::size_t offset, int frame) {
  const CrateValue value = CrateValue::of(array.type.element, offset, CrateValue::array_flag);
  structure.add_spec(attribute_spec, array.name);
  structure.add_field("typeName", structure.token(array.type.name));
  structure.add_field("default", value);
  structure.add_field("timeSamples", structure.time_sample(frame, value));
  if (!array.interpolation.empty())
    structure.add_field("interpolation", structure.token(array.interpolation));
  if (array.element_size > 1) {
    structure.add_field("elementSize", CrateValue::inlined(CrateType::int32, array.element_size));
  }
}

template <class Visit>
void for_each_array(const UsdPrim& prim, const Visit& visit) {
  for (const UsdPrim* part = &prim; part != nullptr; part = part->child.get())
    std::ranges::for_each(part->arrays, visit);
}

}  // namespace

void write_crate(const std::filesystem::path& file, const UsdPrim& prim, const FrameInfo& info) {
  std::string mark = fmt::format("{}{}{}", signature, output_format, crate_signature_end);
  mark.append(padding_after(mark.size()), '\0');

  std::vector<std::size_t> offsets;
  std::size_t end = sizeof(CrateHeader) + mark.size();
  for_each_array(prim, [&](const UsdArray& array) {
    offsets.push_back(array.count > 0 ? end : 0);
    if (array.count > 0) end += sizeof(std::uint64_t) + bytes_of(array) + padding_after(bytes_of(array));
  });
  Structure structure(end);
  describe_layer(structure, info);
  auto offset = offsets.begin();
  for (const UsdPrim* part = &prim; part != nullptr; part = part->child.get()) {
    describe_prim(structure, *part);
    for (const UsdArray& array : part->arrays) describe_array(structure, array, *offset++, info.frame);
  }

  AtomicFile output(file);
  output.write_value(CrateHeader{.section_list = structure.finish()});
  output.write(mark);
  for_each_array(prim, [&](const UsdArray& array) {
    if (array.count == 0) return;
    output.write_value(std::uint64_t{array.count});
    array.write_elements(output);
    output.write(std::string(padding_after(bytes_of(array)), '\0'));
  });
  output.write(structure.bytes());
  output.commit();
}

}  // namespace pliant
