#pragma once

// Hair and cloth on a device.

#include "physics/quaternion.hpp"
#include "solvers/structured/element_kernels.hpp"
#include "solvers/structured/mesh_member.hpp"

namespace pliant::structured {

template <class Executor>
class Strands final : public MeshMember<Executor> {
  using Base = MeshMember<Executor>;
  using Base::executor_, Base::mesh_, Base::model_, Base::state_, Base::plan_, Base::vertices;

 public:
  Strands(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Base(executor, std::move(names), std::move(party)), rows_(executor, mesh_.segments, plan_) {
    std::vector<std::uint32_t> previous, next;
    for (const std::uint32_t segment : rows_.elements) {
      // The first segment of a strand is turned by no joint behind it, and so looks at a row without a joint.
      std::uint32_t behind = mesh_.neighbours[segment].previous;
      for (const bool is_first = behind == segment; is_first && mesh_.neighbours[behind].next != behind;)
        behind += 1;
      previous.push_back(rows_.rows_of_elements[behind]);
      next.push_back(rows_.rows_of_elements[mesh_.neighbours[segment].next]);
    }
    upload_all(executor, previous_, previous);
    upload_all(executor, next_, next);
    upload_all(executor, freedom_, std::vector<float>(rows_.size(), 1));
    tangents_.reset(rows_.size());
    torques_.reset(rows_.size());
    Base::start();
  }

  /// A segment whose ends are in one grip spins with it.
  void hold_segments(const contact::Step<Executor>& step) {
    const RodView<Executor> rods = view();
    const coupled::Names<Executor> names = Base::names_.view();
    executor_.for_each(rows_.size(), [=] PLIANT_LAMBDA(std::size_t row) {
      const std::int32_t own = rods.vertices.grip[rods.rows.corners[row]], grip = names.grip(own);
      if (own < 0 || own != rods.vertices.grip[rods.rows.corners[rods.rows.rows() + row]]) return;
      rods.freedom.store(row, step.holds(grip) ? 0.0f : 1.0f);
      if (!step.holds(grip)) return;
      const Vec3f spin = float(step.cells_per_metre / 2) * axial(step.poses[grip].spin);
      rods.directors.store(row, {rods.directors[row].xyz, dot(spin, rods.tangents[row].xyz)});
    });
  }

 private:
  void load_elements(const contact::Step<Executor>* step) override {
    if (step != nullptr && !model_.grips.empty()) hold_segments(*step);
    const double duration = step != nullptr ? step->end - step->start : 0;
    executor_.for_lanes(rows_.size(),
                        TurnFrames<Executor>{view(), float(duration), Kick(model_, duration).decay});
    executor_.for_lanes(rows_.size(), LoadRods<Executor>{view()});
  }

  void fetch_history() override {
    const auto rows = download_all<Executor, Vec4f>(executor_, directors_.span());
    state_.history.clear();
    for (const std::uint32_t row : rows_.rows_of_elements)
      state_.history.insert(state_.history.end(),
                            {rows[row].xyz.x, rows[row].xyz.y, rows[row].xyz.z, rows[row].w});
  }

  void restore_history() override {
    std::vector<Vec4f> rows;
    for (const std::size_t segment : rows_.elements) {
      const double* past = &state_.history[segment_history * segment];
      rows.push_back({cast<float>(Vec3d{past[0], past[1], past[2]}), float(past[3])});
    }
    upload_all(executor_, directors_, rows);
  }

  RodView<Executor> view() const {
    return {vertices(),       rows_.view(vertices()), previous_.span(), next_.span(),
            tangents_.span(), directors_.span(),      torques_.span(),  freedom_.span()};
  }

  Rows<Executor, RodRest, 3> rows_;
  BufferOf<Executor, std::uint32_t> previous_, next_;
  BufferOf<Executor, Vec4f> tangents_, directors_, torques_;
  BufferOf<Executor, float> freedom_;
};

template <class Executor>
class Sheets final : public MeshMember<Executor> {
  using Base = MeshMember<Executor>;
  using Base::executor_, Base::mesh_, Base::plan_, Base::vertices;

 public:
  Sheets(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Base(executor, std::move(names), std::move(party)),
        triangles_(executor, mesh_.triangles, plan_),
        creases_(executor, mesh_.creases, plan_) {
    Base::start();
  }

 private:
  void load_elements(const contact::Step<Executor>* /*step*/) override {
    executor_.for_lanes(triangles_.size(),
                        LoadShells<Executor, Membrane, 3>{vertices(), triangles_.view(vertices())});
    executor_.for_lanes(creases_.size(),
                        LoadShells<Executor, Crease, 4>{vertices(), creases_.view(vertices())});
  }

  Rows<Executor, Membrane, 3> triangles_;
  Rows<Executor, Crease, 4> creases_;
};

}  // namespace pliant::structured
