#include <fmt/format.h>

#include "cli/commands.hpp"
#include "run/validation.hpp"

namespace pliant::cli {
namespace {

ExitStatus compare(const Arguments& arguments, Console& console) {
  const int steps = arguments.integer("steps", 1, 1'000'000).value_or(50);
  const Validation result = validate(load_scene(arguments), simulation_options(arguments, console), steps);
  fmt::print("{} against the reference: {} points, {} steps\n", result.backend, result.points, result.steps);
  fmt::print("{:<24}{:>10}{:>11}\n", "field", "error", "tolerance");
  for (const FieldError& field : result.fields) {
    fmt::print("{:<24}{:>10.2e}{:>11.0e}  {:<10}{}\n", field.field, field.error, field.tolerance, field.unit,
               field.passes() ? "ok" : "DIFFERS");
  }
  return result.passes() ? success : differs;
}

}  // namespace

Command validate_command() {
  return {"validate", "SCENE", "Step a back end beside the reference and print each field's error",
          with_backend_options({{"Scene", "steps", "N",
                                 "How many steps (default: 50). The reference is slow: keep to some "
                                 "thousands of points, with --set"},
                                set_option()}),
          compare};
}

}  // namespace pliant::cli
