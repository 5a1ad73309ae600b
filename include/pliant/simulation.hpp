#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "pliant/frame.hpp"
#include "pliant/scene.hpp"

namespace pliant {

struct SimulationOptions {
  std::string backend = "auto";  ///< or "cuda", "cpu", "reference", "cuda-emulated"
  int threads = 0;               ///< 0 for every core
  int device = 0;                ///< which GPU
  std::string instruction_set;   ///< cpu: "sse2", "avx2" or "avx512"; empty for the best
  std::uint64_t schedule = 0;    ///< cuda-emulated: seeds the order in which threads run
  /// Receives each warning, once. May be empty.
  std::function<void(const std::string&)> warn;
};

/// The work done so far.
struct Effort {
  std::uint64_t steps = 0;
  std::uint64_t particle_steps = 0;
  double seconds = 0;                    ///< spent stepping
  std::map<std::string, double> stages;  ///< seconds each
  std::uint64_t retried_steps = 0;  ///< implicit ones that did not converge, and were taken again shorter
};

/// A scene in motion. Bodies are numbered in the scene's order.
class Simulation {
 public:
  /// Samples the bodies and puts them on the device. Throws InputError or RunError.
  explicit Simulation(const Scene& scene, const SimulationOptions& options = {});
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Steps to the next frame. `keep_going` is asked now and then, with the work done so far; if it says no,
  /// so does this, and a later call goes on from there. Throws RunError if the run diverges.
  bool advance_frame(const std::function<bool(double time, std::uint64_t particle_steps)>& keep_going = {});

  const std::string& backend() const;
  int frame() const;  ///< the last one reached
  double time() const;
  Effort effort();

  /// The attributes are those that the scene's [output] asks for.
  BodyFrame points(std::size_t body);
  const std::vector<BodyStatistics>& statistics() const;
  /// The mean over the last frame, on each collider, the domain's walls and each grip.
  const std::vector<Force>& forces() const;

  /// Takes a collider steadily to a pose by the end of the coming frame, where it stays until it is moved
  /// again. The pose is that of a keyframe: `translate` in m from where the scene placed it, and `rotate` in
  /// degrees about x, then y, then z, through its pivot. This ends the scene's own motion for it. Throws
  /// InputError.
  void move_collider(const std::string& name, const std::array<double, 3>& translate,
                     const std::array<double, 3>& rotate = {});

  /// Writes a checkpoint, or throws RunError and leaves the file as it was.
  void save(const std::filesystem::path& file);
  /// Goes on from a checkpoint of the same scene, from `save` or from `pliant run`, and from any back end.
  /// Throws InputError or RunError.
  [[nodiscard]] static Simulation restore(const Scene& scene, const std::filesystem::path& file,
                                          const SimulationOptions& options = {});

 private:
  struct State;
  explicit Simulation(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace pliant
