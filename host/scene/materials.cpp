#include "scene/materials.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scene/presets.hpp"
#include "scene/solver_keys.hpp"
#include "scene/table.hpp"

namespace pliant {
namespace {

using Material = MaterialParameters;

// In the order of their enumerations.
Names elasticity_names() { return {"hencky", "corotated", "neo_hookean", "fluid"}; }
Names plasticity_names() {
  return {"none", "von_mises", "rankine", "rankine_von_mises", "drucker_prager", "snow"};
}

bool always(const Material&) { return true; }
bool is_fluid(const Material& material) { return material.elasticity == Elasticity::fluid; }
bool is_solid(const Material& material) { return !is_fluid(material); }
bool is_plastic(const Material& material) { return material.plasticity != Plasticity::none; }

template <Plasticity... models>
bool has(const Material& material) {
  return ((material.plasticity == models) || ...);
}

struct Parameter {
  std::string_view key;
  double Material::*field;
  Range range;
  bool (*is_used)(const Material&);
  bool required = false;
};

using enum Plasticity;

constexpr std::array parameters{
    Parameter{"density", &Material::density, positive, always, true},
    Parameter{"youngs_modulus", &Material::youngs_modulus, positive, is_solid, true},
    Parameter{"poisson_ratio", &Material::poisson_ratio, {{-1, false}, {0.5, false}}, is_solid, true},
    Parameter{"bulk_modulus", &Material::bulk_modulus, positive, is_fluid, true},
    Parameter{"viscosity", &Material::viscosity, not_negative, is_fluid},
    Parameter{"yield_stress", &Material::yield_stress, positive, has<von_mises, rankine_von_mises>, true},
    Parameter{"tensile_strength", &Material::tensile_strength, positive, has<rankine, rankine_von_mises>,
              true},
    Parameter{"hardening_modulus", &Material::hardening_modulus, any_number,
              has<von_mises, rankine, rankine_von_mises>},
    Parameter{
        "friction_angle", &Material::friction_angle, {{0, true}, {90, false}}, has<drucker_prager>, true},
    Parameter{"cohesion", &Material::cohesion, not_negative, has<drucker_prager>},
    Parameter{"critical_compression", &Material::critical_compression, {{0, true}, {1, false}}, has<snow>},
    Parameter{"critical_stretch", &Material::critical_stretch, not_negative, has<snow>},
    Parameter{"hardening_exponent", &Material::hardening_exponent, not_negative, has<snow>},
    Parameter{"flow_rate", &Material::flow_rate, positive, is_plastic},
    Parameter{"fracture_strain", &Material::fracture_strain, positive, is_solid},
};

Names material_keys() {
  Names keys{"preset", "elasticity", "plasticity", "color"};
  for (const Parameter& parameter : parameters) keys.push_back(parameter.key);
  return keys;
}

const Preset* read_preset(const Table& table) {
  const Value* value = table.find("preset");
  if (value == nullptr) return nullptr;
  Names names;
  for (const Preset& preset : presets()) names.push_back(preset.name);
  return &presets()[as_choice(*value, names)];
}

[[noreturn]] void fail_unused(const Table& table, const Parameter& parameter, const Material& material) {
  Names users;
  for (std::size_t model = 0; model < plasticity_names().size(); ++model) {
    if (parameter.is_used({.plasticity = static_cast<Plasticity>(model)}))
      users.push_back(plasticity_names()[model]);
  }
  const bool by_elasticity = is_fluid(material) || users.empty();
  const std::string_view choice = by_elasticity ? "elasticity" : "plasticity";
  const std::string_view model = by_elasticity ? elasticity_names()[static_cast<int>(material.elasticity)]
                                               : plasticity_names()[static_cast<int>(material.plasticity)];
  const std::string advice =
      is_fluid(material) ? "a fluid takes bulk_modulus and viscosity"
      : users.empty()
          ? fmt::format("it needs elasticity = 'fluid'{}",
                        parameter.key == "viscosity" ? ", or bodies with solver = 'embedding'" : "")
          : fmt::format("it needs plasticity = '{}'", fmt::join(users, "' or '"));
  const Value &given = table.require(parameter.key), *chooser = table.find(choice);
  blame(chooser != nullptr ? *chooser : given, given)
      .fail(fmt::format("'{}' in {} is not used by {} = '{}'; {}", parameter.key, table.title(), choice,
                        model, advice));
}

[[noreturn]] void fail_missing(const Table& table, const Parameter& parameter) {
  const Value* culprit = &table.value();
  for (const std::string_view key : {"elasticity", "plasticity"}) {
    if (const Value* chooser = table.find(key)) culprit = &blame(*chooser, *culprit);
  }
  const std::string& name = table.value().key;
  const bool forgot_preset = table.find("preset") == nullptr && find_preset(name) != nullptr;
  culprit->fail(
      fmt::format("{} needs '{}'{}", table.title(), parameter.key,
                  forgot_preset ? fmt::format("; to start from the preset, add preset = \"{}\"", name) : ""));
}

/// A solid may have a viscosity if `damped`.
NamedMaterial read_material(const Value& value, bool damped) {
  const Table table(value, fmt::format("[materials.{}]", value.key), material_keys());
  const Preset* preset = read_preset(table);
  const Material base = preset != nullptr ? preset->material : Material{};

  Material material;
  material.elasticity = table.choice("elasticity", elasticity_names(), base.elasticity);
  material.plasticity =
      table.choice("plasticity", plasticity_names(), is_fluid(material) ? none : base.plasticity);
  if (is_fluid(material) && is_plastic(material)) {
    const Value &given = table.require("plasticity"), *chooser = table.find("elasticity");
    blame(chooser != nullptr ? *chooser : given, given)
        .fail(fmt::format("'plasticity' in {} is not used by elasticity = 'fluid'", table.title()));
  }

  for (const Parameter& parameter : parameters) {
    if (const Value* given = table.find(parameter.key)) {
      if (!parameter.is_used(material) && !(damped && parameter.key == "viscosity"))
        fail_unused(table, parameter, material);
      material.*parameter.field = as_number(*given, parameter.range);
    }
  }
  for (const Parameter& parameter : parameters) {
    if (table.find(parameter.key) != nullptr || !parameter.is_used(material)) continue;
    if (preset != nullptr && parameter.is_used(base)) {
      material.*parameter.field = base.*parameter.field;
    } else if (parameter.required) {
      fail_missing(table, parameter);
    }
  }

  if (const Value* color = table.find("color")) {
    const Vec3f channels = cast<float>(as_vector(*color, zero_to_one));
    return {material, std::array{channels.x, channels.y, channels.z}};
  }
  return {material, preset != nullptr ? std::optional(preset->color) : std::nullopt};
}

void warn_of_odd_values(const Value& table, const Material& material, std::vector<std::string>& warnings) {
  const auto warn = [&](std::string_view key, bool odd, std::string_view why) {
    const Value* value = table.find(key);
    if (value != nullptr && odd)
      warnings.push_back(fmt::format("{}: {} = {} {}", value->location, key, value->number, why));
  };
  warn("youngs_modulus", material.youngs_modulus < 100, "is very soft; the unit is Pa, not MPa or GPa");
  warn("bulk_modulus", material.bulk_modulus < 100, "is very soft; the unit is Pa, not MPa or GPa");
  warn("poisson_ratio", material.poisson_ratio > 0.495, "is so near 0.5 that time steps will be very short");
  warn("friction_angle", material.friction_angle > 0 && material.friction_angle < pi / 2,
       "is very low; the unit is degrees, not radians");
}

/// Whether the scene's bodies are embedding ones, or at least those of this material.
bool is_only_embedded(const Value& scene, const std::string& material) {
  const Value* bodies = scene.find("bodies");
  if (bodies == nullptr) return false;
  const auto is_embedded = [](const Value& body) { return read_solver(body) == SolverKind::embedding; };
  return std::ranges::any_of(bodies->items, is_embedded) &&
         std::ranges::all_of(bodies->items, [&](const Value& body) {
           const Value* own = body.find("material");
           return is_embedded(body) || own == nullptr || own->text != material;
         });
}

Names used_names(const Value& scene) {
  Names names;
  const Value* bodies = scene.find("bodies");
  if (bodies == nullptr) return names;
  for (const Value& body : bodies->items) {
    if (const Value* material = body.find("material")) names.push_back(material->text);
  }
  return names;
}

}  // namespace

MaterialLibrary::MaterialLibrary(const Value& scene, std::vector<std::string>& warnings) {
  for (const Preset& preset : presets())
    materials_[std::string(preset.name)] = {preset.material, preset.color};
  const Value* tables = scene.find("materials");
  if (tables == nullptr) return;
  constexpr const char* form = "each material is a table with a name, as in [materials.dough]";
  if (tables->kind != Value::Kind::table) tables->fail(form);

  const Names used = used_names(scene);
  for (const Value& table : tables->items) {
    if (table.kind != Value::Kind::table) table.fail(form);
    if (std::ranges::find(used, table.key) == used.end()) {
      const std::string cause = fmt::format("no body uses the material '{}'", table.key);
      if (table.overridden) table.fail(cause + "; " + suggestion(table.key, used));
      warnings.push_back(table.location + ": " + cause);
    }
    materials_[table.key] = read_material(table, is_only_embedded(scene, table.key));
    warn_of_odd_values(table, materials_[table.key].parameters, warnings);
  }
}

const NamedMaterial& MaterialLibrary::find(const Value& name) const {
  const auto found = materials_.find(as_text(name));
  if (found != materials_.end()) return found->second;
  Names names;
  for (const auto& [known, material] : materials_) names.push_back(known);
  name.fail(fmt::format("unknown material '{}'; {}", name.text, suggestion(name.text, names)));
}

}  // namespace pliant
