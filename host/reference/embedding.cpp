#include <Eigen/Geometry>

#include "reference/contact.hpp"
#include "reference/embedding_state.hpp"
#include "reference/member.hpp"
#include "reference/readout.hpp"
#include "reference/solvers.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

class EmbeddingSolver final : public Solver, public Member {
 public:
  explicit EmbeddingSolver(Model model)
      : model_(std::move(model)), state_(model_, embedding::Snapshot<double>(model_)) {
    remove_strays();
    for (EmbeddedBody& body : state_.bodies) {
      body.find_neighbors();
      body.fade_links(1);
    }
    find_forces(0);
  }

  void move_collider(const ColliderMove& move) override { model_.take(move); }

  void advance_towards(double until) override {
    if (state_.progress.status.failure != Failure::none) return;
    const StageTimer timer(seconds_["step"]);
    begin_step(until);
    end_step({}, {}, true);
  }

  BodySet& bodies() override { return *this; }

  double longest_step() const override {
    if (present() == 0) return unlimited;
    return std::min(model_.policy.largest_step,
                    stable_step(model_.policy, state_.progress.signal_speed,
                                obstacle_speed_at(model_, state_.progress.status.time)));
  }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> all;
    for (std::size_t b = 0; b < state_.bodies.size(); ++b) {
      each_of(b, [&](std::size_t id, const EmbeddedParticle& p) {
        all.push_back({p.position, p.velocity, 1 / state_.bodies[b].mass(id), b, p.grip, true,
                       std::cbrt(model_.bodies[b].volume_of(id) / model_.bodies[b].point_volume)});
      });
    }
    return all;
  }

  bool begin_step(double end) override {
    until_ = end;
    if (present() == 0) return true;
    step_ = state_.progress.plan_step(model_, end);
    apply_forces(state_.progress.owed_kick + step_ / 2, step_);
    return true;
  }

  void end_step(const Vectors& impulses, const Vectors& /*nudges*/, bool ends_frame) override {
    embedding::Progress& progress = state_.progress;
    const double step = step_;
    if (present() == 0) {
      progress.status.time = until_;
      return;
    }
    auto impulse = impulses.begin();
    for (std::size_t b = 0; b < state_.bodies.size() && !impulses.empty(); ++b)
      each_of(b, [&](std::size_t id, EmbeddedParticle& p) {
        p.velocity += *impulse++ / state_.bodies[b].mass(id);
      });
    constrain_and_move(progress.owed_kick + step / 2, step, true);
    progress.count_step(step, until_, present());
    const bool removed = remove_strays();
    if (!find_forces(step)) return;

    double flow = 0, share = 0;
    for (std::size_t b = 0; b < state_.bodies.size(); ++b) {
      each_of(b, [&](std::size_t, const EmbeddedParticle& p) {
        flow = std::max(flow, p.flow);
        share = std::max(share, p.flow_share);
      });
    }
    const embedding::Upkeep upkeep = progress.plan_upkeep(flow, share, removed);
    for (EmbeddedBody& body : state_.bodies) {
      if (upkeep.embed) body.embed(progress.eagerness);
      if (upkeep.relink) body.find_neighbors();
      if (upkeep.refit) body.fade_and_carry(upkeep.fade);
    }
    if (!ends_frame || progress.status.time != until_) return;
    apply_forces(progress.owed_kick, step);
    constrain_and_move(std::exchange(progress.owed_kick, 0), step, false);
  }

  void exchange_state(Archive& archive) override { exchange_embedding_state(archive, model_, state_); }
  SolverStatus status() const override { return state_.progress.status; }
  std::vector<Vec3d> impulses() override { return state_.progress.impulses; }
  StageSeconds stage_seconds() override { return seconds_; }

  std::vector<BodyStatistics> statistics() override {
    std::vector<BodyStatistics> all(model_.bodies.size());
    for (std::size_t b = 0; b < all.size(); ++b) {
      Totals totals;
      each_of(b, [&](std::size_t id, const EmbeddedParticle& p) {
        const double mass = state_.bodies[b].mass(id);
        totals.add(mass, p.position, p.velocity, mass * p.position.cross(p.velocity),
                   state_.bodies[b].elastic_energy(id));
      });
      all[b] = totals.statistics();
    }
    return all;
  }

  BodyFrame points(std::size_t body) override {
    BodyFrame frame;
    each_of(body, [&](std::size_t id, const EmbeddedParticle& p) {
      add_point(frame, p.position, p.velocity, std::int32_t(id));
    });
    return frame;
  }

  std::vector<float> read_array(std::size_t b, std::string_view name) override {
    std::vector<float> values;
    each_of(b, [&](std::size_t id, const EmbeddedParticle& p) {
      if (name == "embedded_displacement") {
        for (const double way :
             Vector3d(p.embedded - to_eigen(model_.bodies[b].positions[id] - model_.bodies[b].center)))
          values.push_back(float(way));
        return;
      }
      MaterialState state = p.state;
      state.deformation = p.fit * p.offset;
      add_value(values, name, state_.bodies[b].velocity_gradient(id), state);
    });
    return values;
  }

 private:
  template <class Visit>
  void each_of(std::size_t body, const Visit& visit) {
    std::vector<EmbeddedParticle>& particles = state_.bodies[body].particles;
    for (std::size_t id = 0; id < particles.size(); ++id) {
      if (particles[id].present) visit(id, particles[id]);
    }
  }

  std::size_t present() const {
    std::size_t count = 0;
    for (const EmbeddedBody& body : state_.bodies)
      count += std::ranges::count(body.particles, true, &EmbeddedParticle::present);
    return count;
  }

  bool remove_strays() {
    bool any = false;
    for (std::size_t b = 0; b < state_.bodies.size(); ++b) {
      each_of(b, [&](std::size_t, EmbeddedParticle& p) {
        p.present = !is_stray(model_, p.position);
        any = any || !p.present;
      });
    }
    return any;
  }

  bool find_forces(double step) {
    std::vector<double> signals(state_.bodies.size());
    for (std::size_t b = 0; b < signals.size(); ++b) {
      const std::vector<double> frequencies = state_.bodies[b].find_forces(step);
      each_of(b, [&](std::size_t id, const EmbeddedParticle& p) {
        const double speed = model_.policy.cell_size * frequencies[id] / embedding::step_times_frequency +
                             2 * p.velocity.norm();
        signals[b] =
            std::max(signals[b], std::isfinite(speed) && p.acceleration.allFinite() ? speed : unlimited);
      });
    }
    return state_.progress.note_signals(model_, signals);
  }

  void apply_forces(double kick, double step) {
    const Vector3d wind = to_eigen(model_.wind);
    for (std::size_t b = 0; b < state_.bodies.size(); ++b) {
      each_of(b, [&](std::size_t, EmbeddedParticle& p) {
        p.velocity = wind + std::exp(-model_.drag * kick) *
                                (p.velocity + kick * (p.acceleration + to_eigen(model_.gravity)) - wind);
      });
      state_.bodies[b].apply_viscosity(kick);
      each_of(b, [&](std::size_t, EmbeddedParticle& p) { p.reaction = -p.velocity / kick; });
    }
    push_apart(model_, state_.bodies, step, kick, state_.contact_forces);
  }

  void constrain_and_move(double kick, double step, bool moves) {
    const double time = state_.progress.status.time;
    const Colliders colliders(model_, time, step);
    for (std::size_t b = 0; b < state_.bodies.size(); ++b) {
      each_of(b, [&](std::size_t id, EmbeddedParticle& p) {
        const auto constrain = [&](std::size_t obstacle, const Vector3d& velocity) {
          Vec3d& impulse = state_.progress.impulses[obstacle];
          impulse = impulse + from_eigen(std::exp(model_.drag * kick) * state_.bodies[b].mass(id) *
                                         (p.velocity - velocity));
          p.velocity = velocity;
        };
        if (p.grip >= 0 && time + step / 2 < model_.grips[p.grip].release) {
          constrain(model_.colliders.size() + p.grip,
                    frame_velocity(model_.grips[p.grip].motion, time, step, p.position));
          if (moves) p.position += step * p.velocity;
          return;
        }
        const double signal = state_.progress.signal_speed;
        p.friction_credit = std::min(
            p.friction_credit * std::exp(-kick * signal / (friction_memory * model_.policy.cell_size)),
            signal);
        for (std::size_t c = 0; c < model_.colliders.size(); ++c)
          constrain(c, meet(model_.colliders[c], colliders.surface(c, p.position), step, p));
        if (moves) p.position = colliders.guard(p.position, p.position + step * p.velocity);
      });
      each_of(b, [&](std::size_t, EmbeddedParticle& p) { p.reaction += p.velocity / kick; });
    }
  }

  Vector3d meet(const Collider& collider, const Surface& surface, double step, EmbeddedParticle& p) const {
    const double dx = model_.policy.cell_size;
    const double radius = std::min(
        p.size() / 2, collider.level_set ? level_set_touch * collider.level_set->voxel_size : unlimited);
    const double gap = std::max(surface.distance - radius, 0.0);
    double none = 0;
    const bool near = gap < holding_gap * dx;
    return collide(near ? collider.contact : Contact::separate, collider.friction, surface, gap / step,
                   p.velocity, near ? p.friction_credit : none);
  }

  Model model_;
  EmbeddingState state_;
  double step_ = 0, until_ = 0;
  StageSeconds seconds_;
};

}  // namespace

std::unique_ptr<Solver> make_embedding_solver(Model model) {
  return std::make_unique<EmbeddingSolver>(std::move(model));
}

std::unique_ptr<Member> make_embedding_member(Model model) {
  return std::make_unique<EmbeddingSolver>(std::move(model));
}

}  // namespace pliant::reference
