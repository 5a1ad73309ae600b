#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "benchmarks.hpp"
#include "run/threads.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

/// 1 if the work says that it missed a target, and 2 if it could not be timed.
template <class Work>
int exit_status_of(const Work& work) try {
  return Threads(thread_count).run(work) ? 0 : 1;
} catch (const std::exception& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 2;
}

double read_size(const char* text) {
  char* end = nullptr;
  const double size = std::strtod(text, &end);
  if (*end != '\0' || !(size >= 1 && size <= 1e9))
    throw std::runtime_error(fmt::format("'{}' is not a number from 1 to 1e9", text));
  return size;
}

}  // namespace

int run_solvers(int count, char** arguments) {
  return exit_status_of([&] {
    const std::string name = count > 1 ? arguments[1] : "";
    const auto size_or = [&](double usual) { return count > 2 ? read_size(arguments[2]) : usual; };
    if (name == "cracks") return time_cracks(int(size_or(10)));
    if (name == "elastons") return time_elastons();
    if (name == "embedding") return time_embedding(size_or(800'000));
    if (name == "shape_matching") return time_shape_matching(int(size_or(10)));
    throw std::runtime_error("choose from cracks, elastons, embedding and shape_matching");
  });
}

int run_kernels(int count, char** arguments) {
  benchmark::Initialize(&count, arguments);
  if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
  return exit_status_of([] {
    add_svd();
    add_return_maps();
    add_mpm_stages();
    add_neighbor_search();
    add_conjugate_gradients();
    if (benchmark::RunSpecifiedBenchmarks() == 0) throw std::runtime_error("no benchmark was chosen");
    return true;
  });
}

}  // namespace pliant::bench
