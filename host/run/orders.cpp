#include "run/orders.hpp"

#include "pliant/error.hpp"

namespace pliant {
namespace {

enum class Call { advance, add_points, statistics, points, show_ids, read_array, save, restore, dismiss };

struct Order {
  Call call;
  std::size_t first = 0, second = 0;
  double until = 0;
};

void give(const Team& team, Order order) { team.broadcast(order); }

class LeadingSolver final : public Solver {
 public:
  LeadingSolver(const Team& team, std::unique_ptr<Solver> own) : team_(team), own_(std::move(own)) {}

  // Every rank knows these.
  SolverStatus status() const override { return own_->status(); }
  std::vector<Vec3d> impulses() override { return own_->impulses(); }
  StageSeconds stage_seconds() override { return own_->stage_seconds(); }

  void advance_towards(double until) override {
    give(team_, {.call = Call::advance, .until = until});
    own_->advance_towards(until);
  }

  void add_points(std::size_t body, const std::vector<Vec3d>& positions) override {
    give(team_, {Call::add_points, body});
    std::vector<Vec3d> copy = positions;
    team_.broadcast(copy);
    own_->add_points(body, positions);
  }

  void move_collider(const ColliderMove& /*move*/) override {
    throw std::logic_error("ranks run a scene as it is written");
  }

  std::vector<BodyStatistics> statistics() override {
    give(team_, {Call::statistics});
    return own_->statistics();
  }

  BodyFrame points(std::size_t body) override {
    give(team_, {Call::points, body});
    return own_->points(body);
  }

  bool show_ids(std::size_t first, std::size_t end) override {
    give(team_, {Call::show_ids, first, end});
    return own_->show_ids(first, end);
  }

  std::vector<float> read_array(std::size_t body, std::string_view name) override {
    give(team_, {Call::read_array, body});
    std::vector<char> letters(name.begin(), name.end());
    team_.broadcast(letters);
    return own_->read_array(body, name);
  }

  void exchange_state(Archive& archive) override {
    give(team_, {archive.restoring() ? Call::restore : Call::save});
    own_->exchange_state(archive);
  }

 private:
  const Team& team_;
  std::unique_ptr<Solver> own_;
};

/// Stands in for the checkpoint, which only the leader has.
class AbsentArchive final : public Archive {
 public:
  explicit AbsentArchive(bool restoring) : restoring_(restoring) {}

  bool restoring() const override { return restoring_; }
  std::size_t length(const std::string& /*name*/) const override { return 0; }
  void exchange(const std::string& /*name*/, NumberType /*type*/, void* /*numbers*/,
                std::size_t /*count*/) override {}

  void require(bool holds, const std::string& what) const override {
    if (!holds) throw InputError("the checkpoint is unsound: " + what);
  }

 private:
  bool restoring_;
};

}  // namespace

std::unique_ptr<Solver> lead(const Team& team, std::unique_ptr<Solver> own) {
  return std::make_unique<LeadingSolver>(team, std::move(own));
}

void follow(const Team& team, Solver& own) {
  for (;;) {
    Order order{};
    team.broadcast(order);
    switch (order.call) {
      case Call::advance:
        own.advance_towards(order.until);
        break;
      case Call::add_points: {
        std::vector<Vec3d> positions;
        team.broadcast(positions);
        own.add_points(order.first, positions);
        break;
      }
      case Call::statistics:
        own.statistics();
        break;
      case Call::points:
        own.points(order.first);
        break;
      case Call::show_ids:
        own.show_ids(order.first, order.second);
        break;
      case Call::read_array: {
        std::vector<char> name;
        team.broadcast(name);
        own.read_array(order.first, {name.data(), name.size()});
        break;
      }
      case Call::save:
      case Call::restore: {
        AbsentArchive archive(order.call == Call::restore);
        own.exchange_state(archive);
        break;
      }
      case Call::dismiss:
        return;
    }
  }
}

void dismiss(const Team& team) { give(team, {Call::dismiss}); }

}  // namespace pliant
