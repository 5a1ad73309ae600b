#pragma once

// What one of Pliant's binary USD files holds: a single prim, with at most one child, at a single time.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/atomic_file.hpp"
#include "io/crate_format.hpp"

namespace pliant {

/// The prim has this name in every file, whatever the body is called.
inline constexpr std::string_view usd_prim_name = "Body";
inline constexpr std::string_view primvar_prefix = "primvars:";

struct UsdArrayType {
  std::string_view name;
  CrateType element;
  std::size_t element_bytes;
};

inline constexpr UsdArrayType usd_ints{"int[]", CrateType::int32, 4};
inline constexpr UsdArrayType usd_int64s{"int64[]", CrateType::int64, 8};
inline constexpr UsdArrayType usd_floats{"float[]", CrateType::float32, 4};
inline constexpr UsdArrayType usd_uvs{"texCoord2f[]", CrateType::float2, 8};
inline constexpr UsdArrayType usd_float3s{"float3[]", CrateType::float3, 12};
inline constexpr UsdArrayType usd_points{"point3f[]", CrateType::float3, 12};
inline constexpr UsdArrayType usd_vectors{"vector3f[]", CrateType::float3, 12};
inline constexpr UsdArrayType usd_colors{"color3f[]", CrateType::float3, 12};

/// An attribute whose elements go straight from their owner to the file.
struct UsdArray {
  std::string name;
  UsdArrayType type;
  std::size_t count = 0;
  std::function<void(AtomicFile&)> write_elements;
  std::string_view interpolation{};  ///< or empty
  int element_size = 1;              ///< elements for each point
};

struct UsdPrim {
  std::string_view type;
  std::vector<UsdArray> arrays;
  std::vector<std::pair<std::string_view, std::string_view>> uniform_tokens{};  ///< names and values
  std::string_view name = usd_prim_name;
  std::unique_ptr<UsdPrim> child{};  ///< or null
  bool is_double_sided = false;
};

/// An attribute whose bytes are those of `values`, which must outlive it.
template <class T>
UsdArray borrowed_array(std::string name, const UsdArrayType& type, const std::vector<T>& values,
                        std::string_view interpolation = {}, int element_size = 1) {
  return {std::move(name),
          type,
          values.size() * sizeof(T) / type.element_bytes,
          [&values](AtomicFile& output) { output.write_array(values); },
          interpolation,
          element_size};
}

/// An attribute whose elements `element(index)` gives as they are written.
template <class Function>
UsdArray computed_array(std::string name, const UsdArrayType& type, std::size_t count, Function element,
                        std::string_view interpolation = {}) {
  const auto write = [count, element](AtomicFile& output) {
    for (std::size_t index = 0; index < count; ++index) output.write_value(element(index));
  };
  return {std::move(name), type, count, write, interpolation};
}

}  // namespace pliant
