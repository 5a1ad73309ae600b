#include <cstring>

#include "backends.hpp"
#include "embedding/helpers.hpp"
#include "run/model.hpp"

namespace pliant::test {
namespace {

/// Picks the links out of a solver's state.
class LinkReader final : public Archive {
 public:
  using Weights = std::map<std::pair<std::uint32_t, std::uint32_t>, float>;

  static Weights read(Solver& solver) {
    LinkReader reader;
    solver.exchange_state(reader);
    Weights weights;
    for (std::uint32_t i = 0, link = 0; i < reader.arrays_["links.count"].size(); ++i) {
      for (std::uint32_t k = 0; k < reader.arrays_["links.count"][i]; ++k, ++link)
        EXPECT_TRUE(weights
                        .emplace(std::pair(i, reader.arrays_["links.other"][link]),
                                 std::bit_cast<float>(reader.arrays_["links.weight"][link]))
                        .second);
    }
    return weights;
  }

  bool restoring() const override { return false; }
  std::size_t length(const std::string& /*name*/) const override { return 0; }
  void require(bool holds, const std::string& what) const override { EXPECT_TRUE(holds) << what; }

  void exchange(const std::string& name, NumberType /*type*/, void* numbers, std::size_t count) override {
    if (!name.starts_with("links.")) return;
    arrays_[name].resize(count);
    std::memcpy(arrays_[name].data(), numbers, 4 * count);
  }

 private:
  std::map<std::string, std::vector<std::uint32_t>> arrays_;
};

Model splat_model() {
  return build_model(scene_of(embedded_cube + "translate = [0, 0.05, 0]\nvelocity = [0, -2, 0]" + floor_toml,
                              {"simulation.cell_size=0.016", yielding, "materials.m.yield_stress=1e3"})
                         .description());
}

TEST(Links, BothEndsAgreeAndWeightsFadeInAndOut) {
  const auto solver = make_solver(Backend::cpu, splat_model(), {});
  const LinkReader::Weights first = LinkReader::read(*solver);
  LinkReader::Weights before = first;
  float jump = 0;
  for (int step = 1; step <= 200; ++step) {
    solver->advance_towards(step * 2e-4);
    LinkReader::Weights now = LinkReader::read(*solver);
    for (const auto& [ends, weight] : now) {
      ASSERT_NEAR(now.at({ends.second, ends.first}), weight, 1e-6);
      jump = std::max(jump, std::abs(weight - before[ends]));
    }
    for (const auto& [ends, weight] : before) ASSERT_TRUE(now.contains(ends) || weight == 0);
    before = std::move(now);
  }
  ASSERT_EQ(solver->status().steps, 200);
  const auto only_in = [](const LinkReader::Weights& a, const LinkReader::Weights& b) {
    return std::ranges::count_if(
        a, [&b](const auto& link) { return link.second > 0.1 && !b.contains(link.first); });
  };
  EXPECT_GT(only_in(first, before), 50);
  EXPECT_GT(only_in(before, first), 50);
  // The nearest neighbours weigh about 0.5.
  EXPECT_LT(measured("jump", jump), 0.1);
}

TEST(Links, TheHostWaitsOnceASolveAndNotOnceAnIteration) {
  const auto solver = emulated::make_embedding_solver(splat_model(), {});
  for (int batch = 0; batch < 3; ++batch) solver->advance_towards(1);
  const DeviceCounters before = emulated::embedding_counters(*solver).at("embed");
  const SolveCount earlier = solver->solve_counts().at("embedding");
  for (int batch = 0; batch < 3; ++batch) solver->advance_towards(1);
  const SolveCount now = solver->solve_counts().at("embedding");
  const auto solves = double(now.solves - earlier.solves);
  EXPECT_GT(measured("iterations", double(now.iterations - earlier.iterations) / solves), 4);
  EXPECT_LT(measured("waits", double(emulated::embedding_counters(*solver).at("embed").blocking_syncs -
                                     before.blocking_syncs) /
                                  solves),
            1.5);
}

}  // namespace
}  // namespace pliant::test
