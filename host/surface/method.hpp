#pragma once

// Which way a body is meshed, and which options bear on each way. Options are named as on the command line.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/run_record.hpp"

namespace pliant::surface {

enum class Method { points, fragments, cracks, faces, tubes, ellipsoids };

/// Whether each of its points has the shape of its piece of material.
inline bool has_ellipsoids(const BodyRecord& body) { return body.solver == "elastons"; }

/// An option that only point surfaces take asks for one, even of a body that can crack. Nothing for a solver
/// that is not known.
std::optional<Method> method_for(const BodyRecord& body, const std::vector<std::string>& options);

bool takes(Method method, std::string_view option);

/// Why some of the options do not shape the body's surface, or nothing if they all do.
std::string objection_to(const std::vector<std::string>& options, const BodyRecord& body, Method method);

}  // namespace pliant::surface
