#pragma once

// Tetrahedral solids on a device (Wang 2020, section 4.4.2).

#include "solvers/structured/implicit_step.hpp"

namespace pliant::structured {

template <class Executor>
class Solids final : public MeshMember<Executor> {
  using Base = MeshMember<Executor>;
  using Base::executor_, Base::mesh_, Base::model_, Base::state_, Base::plan_, Base::vertices;
  using Step = contact::Step<Executor>;

 public:
  Solids(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Base(executor, std::move(names), std::move(party)), rows_(executor, mesh_.tets, plan_) {
    volumes_.reset(rows_.size());
    upload_all(executor, real_rows_, rows_.rows_of_elements);
    if (model_.implicit) implicit_.emplace(executor, mesh_, rows_.size(), model_.exact_solves);
    Base::start();
  }

  double longest_step() const override {
    return implicit_ ? longest_implicit_step(model_) : Base::longest_step();
  }

  bool is_tangled(std::size_t body) const override {
    return double(Base::inverted_[body]) > tangled_share * double(model_.bodies[body].tets.size());
  }

  bool begin_step(const Step& step) override {
    if (!implicit_) return true;
    const auto stage = executor_.stage("newton");
    return implicit_->solve(view(), Base::names_.view(), step, Kick(model_, step.end - step.start));
  }

  void show_velocities(const contact::PointView<Executor>& points, const contact::PointList<Executor>& listed,
                       const Step& step) override {
    if (!implicit_) return Base::show_velocities(points, listed, step);
    implicit_->show_velocities(points, step, Kick(model_, step.end - step.start));
  }

  std::map<std::string, SolveCount> solve_counts() const override {
    return implicit_ ? implicit_->counts : BodySet::solve_counts();
  }

  void count_inverted() {
    const TetView<Executor> tets = view();
    const auto rows = real_rows_.span();
    const auto news = Base::report_.span();
    executor_.for_each(rows.size(), [=] PLIANT_LAMBDA(std::size_t e) {
      if (tets.volumes[rows[e]] < 0) news.atomic_add(report::inverted + tets.rows.body(rows[e]), 1);
    });
  }

 private:
  void load_elements(const Step* step) override {
    executor_.for_lanes(rows_.size(), LoadTets<Executor>{view(), step != nullptr ? step->step : 0});
    count_inverted();
  }

  void fetch_history() override {
    const std::vector<float> rows = download_all<Executor, float>(executor_, history_.span());
    for (std::size_t k = 0; k < state_.history.size(); ++k)
      state_.history[k] =
          rows[HostColumns<tet_history>::index(rows_.rows_of_elements[k / tet_history], k % tet_history)];
  }

  void restore_history() override {
    std::vector<float> rows(tet_history * rows_.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      rows[HostColumns<tet_history>::index(k / tet_history, k % tet_history)] =
          float(state_.history[std::size_t(rows_.elements[k / tet_history]) * tet_history + k % tet_history]);
    }
    upload_all(executor_, history_, rows);
  }

  TetView<Executor> view() const {
    return {vertices(), rows_.view(vertices()), {history_.span()}, volumes_.span()};
  }

  Rows<Executor, TetRest, 4> rows_;
  BufferOf<Executor, float> history_, volumes_;
  BufferOf<Executor, std::uint32_t> real_rows_;
  std::optional<ImplicitStep<Executor>> implicit_;
};

}  // namespace pliant::structured
