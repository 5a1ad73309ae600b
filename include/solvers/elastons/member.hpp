#pragma once

// A body of elastons on a device (Martin et al. 2010), as a party of the coupled solver. Its material points
// are its collision particles.

#include "solvers/elastons/blade.hpp"
#include "solvers/elastons/response.hpp"
#include "solvers/elastons/substance.hpp"

namespace pliant::elastons {

struct PointTraits {
  Exposure exposure;
  std::uint32_t row, piece;  ///< of its elaston
  std::int32_t holder;
};

template <class Executor>
class ElastonMember final : public coupled::Member<Executor>, public Substance {
  using Points = contact::PointView<Executor>;
  using Touched = contact::Touched<Executor>;
  using Step = contact::Step<Executor>;

 public:
  ElastonMember(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Substance(std::move(party)), executor_(executor), names_(std::move(names)), nodes_(executor, model_) {
    std::vector<Vec3i> links;
    if (std::ranges::any_of(model_.colliders, &Collider::cuts)) {
      for (const Link& link : body_.matter->links) links.push_back({int(link[0]), int(link[1]), 0});
    }
    upload_all(executor, links_, links);
    report_.reset(report::count);
    restore();
  }

  BodySet& bodies() override { return *this; }
  double longest_step() const override { return elastons::longest_step(model_, state_.flow_rate); }
  std::size_t point_count() override { return state_.points.size(); }
  std::uint64_t arrangement() const override { return rebuilds_; }

  void show(const Points& points) override {
    const coupled::Names<Executor> names = names_.view();
    const auto columns = nodes_.elastons().columns;
    const auto traits = traits_.span();
    const auto positions = positions_.span();
    const auto velocities = velocities_.span();
    const auto fates = fates_.span();
    executor_.for_each(point_count(), [=] PLIANT_LAMBDA(std::size_t p) {
      const auto& [exposure, row, piece, holder] = traits[p];
      const bool is_seen = fates[p] == fate::whole && exposure.standoff > 0;
      points.show(p, names.point(positions[p], 0, is_seen), names.grip(holder), velocities[p].xyz, 0);
      points.grains.store(p, {piece, exposure.standoff});
      const bool has_normal = is_seen && largest(abs(exposure.outward)) > 0;
      points.outward.store(p, has_normal
                                  ? Vec4f{columns.matrix(OneLane{row}, column::rotation) * exposure.outward,
                                          contact::surface_fullness}
                                  : Vec4f{});
    });
  }

  bool begin_step(const Step& step) override {
    timed(executor_, "topology", [&] { release_grips(step.end); });
    const auto stage = executor_.stage("solve");
    const int iterations = nodes_.solve(names_.view(), step);
    if (iterations < 0) state_.status.failure = Failure::unsolved;
    counts_["elastons"].solves += 1;
    counts_["elastons"].iterations += max(iterations, 0);
    return true;
  }

  void show_velocities(const Points& points, const contact::PointList<Executor>& /*listed*/,
                       const Step& /*step*/) override {
    interpolate();
    const auto velocities = velocities_.span();
    executor_.for_each(point_count(),
                       [=] PLIANT_LAMBDA(std::size_t p) { points.show_velocity(p, velocities[p].xyz); });
  }

  void find_mobilities(const Points& points, const Touched& touched) override {
    response_.open(executor_, stencils_.view(), nodes_.view(), most_layers_, touched);
    respond(points, touched);
  }

  void respond(const Points& points, const Touched& touched) override {
    response_.respond(executor_, stencils_.view(), nodes_.view(), float(heaviest_typical_mass(model_)),
                      points, touched);
  }

  void end_step(const Step& step, const Points& points, const Touched& touched, bool ends_frame) override {
    timed(executor_, "move", [&] {
      if (touched.size() > 0) {
        response_.apply(executor_, nodes_.view());
        interpolate();
      }
      fill(executor_, report_.span(), std::uint64_t(0));
      move(step);
      cut(step, points);
    });
    timed(executor_, "elastons", [&] { nodes_.follow(step.end - step.start, report_.span()); });
    const auto stage = executor_.stage("topology");
    const auto news = download_all<Executor, std::uint64_t>(executor_, report_.span());
    const auto peak = [&](int index) { return news[index] == 0 ? 0 : double(from_peak_bits(news[index])); };
    finish_step(
        step.end,
        {peak(report::speed), peak(report::flow), peak(report::fresh_strain), news[report::losses] != 0},
        ends_frame);
  }

  // nvcc takes device lambdas only in public members.

  void move(const Step& step) {
    const auto traits = traits_.span();
    const auto positions = positions_.span();
    const auto velocities = velocities_.span();
    const auto fates = fates_.span();
    const auto news = report_.span();
    const std::size_t count = point_count();
    executor_.for_each(count, [=] PLIANT_LAMBDA(std::size_t p) {
      if (fates[p] != fate::whole) return;
      const Vec3f velocity = velocities[p].xyz;
      const Vec3d cells = step.cells_per_metre * positions[p];
      const NearColliders near =
          traits[p].holder < 0 ? contact::colliders_near<true>(step, cells, velocity) : NearColliders{};
      positions.store(p, positions[p] + guarded_way<true>(step, near, cells, velocity));
      if (!is_removed(step, positions[p])) return;
      fates.store(p, fate::leaving);
      news.atomic_max(report::losses, 1);
    });
    contact::for_shares(executor_, count, [=] PLIANT_LAMBDA(std::size_t begin, std::size_t end) {
      float top = 0;
      for (std::size_t p = begin; p < end; ++p) {
        const float speed = fates[p] == fate::whole ? length(velocities[p].xyz) : 0;
        top = max(top, speed < float(unlimited) ? speed : float(unlimited));
      }
      news.atomic_max(report::speed, peak_bits(top));
    });
  }

  /// `points` still has the places from before the move.
  void cut(const Step& step, const Points& points) {
    const auto links = links_.span();
    const auto positions = positions_.span();
    const auto fates = link_fates_.span();
    const auto news = report_.span();
    for (std::size_t c = 0; c < model_.colliders.size(); ++c) {
      executor_.for_each(model_.colliders[c].cuts ? links.size() : 0, [=] PLIANT_LAMBDA(std::size_t k) {
        if (fates[k] != fate::whole) return;
        const int a = links[k].x, b = links[k].y;
        const double cells = step.cells_per_metre;
        const ObstaclePose &early = step.poses[c], &late = step.poses[step.obstacles.size() + c];
        if (!is_cut(late, {early, cells * points.points[a].position, cells * points.points[b].position},
                    {late, cells * positions[a], cells * positions[b]}))
          return;
        fates.store(k, fate::leaving);
        news.atomic_max(report::losses, 1);
      });
    }
  }

 private:
  void interpolate() {
    executor_.for_lanes(velocities_.size(), Interpolate<Executor>{stencils_.view(), nodes_.view().velocities,
                                                                  velocities_.span()});
  }

  void fetch() override {
    nodes_.download(state_);
    state_.positions = download_all<Executor, Vec3d>(executor_, positions_.span());
    state_.points = download_all<Executor, char>(executor_, fates_.span());
    state_.links = download_all<Executor, char>(executor_, link_fates_.span());
  }

  void restore() override {
    const Tables tables(body_, state_, topology_);
    std::vector<PointTraits> traits(point_count(), {{}, 0, 0, -1});
    for (std::size_t p = 0; p < traits.size(); ++p) {
      if (const std::uint32_t e = state_.elastons[p]; e != none)
        traits[p] = {topology_.exposures[p], tables.row_of_elaston[e], topology_.elastons[e].piece,
                     state_.holders[p]};
    }
    upload_all(executor_, traits_, traits);
    upload_all(executor_, positions_, state_.positions);
    upload_all(executor_, fates_, state_.points);
    upload_all(executor_, link_fates_, state_.links);
    stencils_.upload(executor_, tables.points, topology_.terms);
    most_layers_ = tables.most_layers;
    velocities_.reset(whole_slices(point_count()));
    nodes_.upload(state_, topology_, tables);
    nodes_.follow(0, report_.span());
    interpolate();
  }

  Executor& executor_;
  coupled::NameTables<Executor> names_;
  Nodes<Executor> nodes_;
  Response<Executor> response_;

  StencilBuffers<Executor, point_measures> stencils_;
  std::size_t most_layers_ = 0;
  BufferOf<Executor, PointTraits> traits_;
  BufferOf<Executor, Vec3d> positions_;
  BufferOf<Executor, Vec4f> velocities_;
  BufferOf<Executor, Vec3i> links_;  ///< none without a blade
  BufferOf<Executor, char> fates_, link_fates_;
  BufferOf<Executor, std::uint64_t> report_;
};

}  // namespace pliant::elastons
