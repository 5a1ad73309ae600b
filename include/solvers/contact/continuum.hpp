#pragma once

// Crowded hair and layered cloth as a continuum on the grid (Wang 2020, sections 4.5.2 and 4.5.3). It is one
// step of MLS-MPM that moves nothing: the change of the grid's velocity goes back to the vertices.
//
// A parcel takes part with its mass times its crowding, so a strand or a sheet that is alone is left exactly
// to its own elasticity.

#include "physics/layered_contact.hpp"
#include "solvers/contact/approach.hpp"
#include "solvers/contact/incidence.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::contact {

struct ParcelState {
  Mat3f gradient;
  Mat3f h;  ///< of cloth, the shear and then the squeeze
  float gaps;
};

/// A parcel in the order of the cells.
struct ParcelOffer {
  float weights[3][3];  ///< by axis and node
  Vec3f fraction;
  float presence, mass;
  Vec3f velocity;
  mpm::Deposit<float> unforced, forced;

  PLIANT_INLINE float weight(const Vec3i& at) const {
    return weights[0][at.x] * weights[1][at.y] * weights[2][at.z];
  }
};

/// The velocity before and after the stress.
struct ContinuumNode {
  Vec3f unforced, forced;
  float presence;
};

template <class Executor>
struct ContinuumView {
  Layout<Executor> layout;
  SpanOf<Executor, Parcel> parcels;
  SpanOf<Executor, Material> materials;  ///< per body
  SpanOf<Executor, ParcelState> states;
  SpanOf<Executor, ParcelOffer> offers;
  SpanOf<Executor, Vec4f> impulses;  ///< on each of a parcel's vertices
  SpanOf<Executor, ContinuumNode> nodes;
  IncidenceView<Executor> cells, sources;  ///< parcels by cell; and cell × 27 + offset, by node
  SpanOf<Executor, std::uint32_t> cell_of_parcel, node_of_source;
  double cells_per_metre;

  static PLIANT_INLINE Vec3f shares(const Feature& feature) {
    return feature.kind == Kind::strand ? Vec3f{0.5f, 0.5f, 0} : splat(1.0f / 3);
  }

  /// In cells, less a half: the whole part is the first node of its stencil.
  PLIANT_INLINE Vec3d place(const Feature& feature) const {
    const Vec3f way = shares(feature).y * layout.offset(feature.points[0], feature.points[1]) +
                      shares(feature).z * layout.offset(feature.points[0], feature.points[2]);
    return cells_per_metre * (layout.points[feature.points[0]].position + cast<double>(way)) - splat(0.5);
  }

  static PLIANT_INLINE Vec3i corner(const Vec3d& at) {
    const auto whole = [](double x) { return x > -2e9 && x < 2e9 ? int(std::floor(x)) : 0; };
    return {whole(at.x), whole(at.y), whole(at.z)};
  }

  /// Calls visit(offer, weight, offset) for each parcel that reaches a node.
  template <class Visit>
  PLIANT_INLINE void for_parcels(std::size_t node, const Visit& visit) const {
    sources.for_terms(node, [&](std::uint32_t source) {
      const Vec3i at = mpm::node_of_stencil(int(source % 27));
      const std::size_t cell = source / 27,
                        end = cell + 1 < cells.starts.size() ? cells.starts[cell + 1] : offers.size();
      for (std::size_t k = cells.starts[cell]; k < end; ++k)
        visit(offers[k], offers[k].weight(at), cast<float>(at - splat(1)));
    });
  }

  /// Calls visit(node, weight, offset) for each node that a parcel reaches.
  template <class Visit>
  PLIANT_INLINE void for_nodes(std::uint32_t parcel, const ParcelOffer& offer, const Visit& visit) const {
    const std::size_t first = 27 * std::size_t(cell_of_parcel[parcel]);
    for (int k = 0; k < 27; ++k) {
      const Vec3i at = mpm::node_of_stencil(k);
      visit(nodes[node_of_source[first + k]], offer.weight(at), cast<float>(at - splat(1)));
    }
  }

  /// Per unit of mass.
  PLIANT_INLINE Mat3f stress(const Feature& feature, float duration, ParcelState& state) const {
    const std::uint32_t body = layout.points[feature.points[0]].body;
    const Material& m = materials[body];
    if (feature.kind != Kind::strand) {
      const Vec3f normal = direction_of(cross(layout.offset(feature.points[0], feature.points[1]),
                                              layout.offset(feature.points[0], feature.points[2])));
      Layers<float> layers{state.h.x, state.h.y.x};
      const Mat3f result = update_layers(m.lambda + 2 * m.mu, layout.bodies[body].friction, normal,
                                         duration * state.gradient, layers);
      state.h = {layers.shear, {layers.squeeze, 0, 0}, {0, 0, 0}};
      return result;
    }
    state.h = compose(duration * state.gradient, state.h);
    const SymmetricEigen<float> trial = principal_strains(state.h);
    Vec3f strain = trial.values;
    PlasticState<float> past{0, state.gaps, 0};
    DruckerPrager::project(m, strain, past);
    state.gaps = past.volume;
    state.h = compose(full(from_principal(trial.axes, each_expm1(strain - trial.values))), state.h);
    return full(from_principal(trial.axes, Hencky::stress(m, strain)));
  }
};

template <class Executor>
class Continuum {
 public:
  Continuum(Executor& executor, const Model& model, const Features& features) : executor_(executor) {
    std::vector<Material> materials;
    for (const Body& body : model.bodies)
      materials.push_back(make_material(continuum_material(features.crowd_speed, body)));
    std::vector<std::pair<std::uint32_t, std::uint32_t>> corners;
    for (std::uint32_t p = 0; p < features.parcels.size(); ++p) {
      const Feature& feature = features.parcels[p].feature;
      for (int k = 0; k < (feature.kind == Kind::strand ? 2 : 3); ++k)
        corners.emplace_back(feature.points[k], p);
    }
    const Lists<std::uint32_t> lists(features.rest.size(), corners);
    upload_all(executor, starts_, lists.starts);
    upload_all(executor, vertex_parcels_, lists.items);
    upload_all(executor, materials_, materials);
    upload_all(executor, parcels_, features.parcels);
    upload_all(executor, states_, std::vector<ParcelState>(features.parcels.size()));
    offers_.reset(features.parcels.size());
    impulses_.reset(features.parcels.size());
  }

  void press(const Layout<Executor>& layout, const Step<Executor>& step, float duration) {
    ContinuumView<Executor> view{layout,         parcels_.span(), materials_.span(),
                                 states_.span(), offers_.span(),  impulses_.span()};
    view.cells_per_metre = step.cells_per_metre;
    make_grid(view);
    find_presence(view);
    scatter(view, duration);
    gather(view);
    push_vertices(view, step);
  }

  SpanOf<Executor, float> history() const { return states_.span().template as<float>(); }

  // nvcc takes device lambdas only in public members.

  mpm::BlockCode measure_extent(const ContinuumView<Executor>& view) {
    upload_all(executor_, extent_, std::vector<std::int32_t>(6, std::numeric_limits<std::int32_t>::min()));
    const auto extent = extent_.span();
    for_shares(executor_, view.parcels.size(), [=] PLIANT_LAMBDA(std::size_t begin, std::size_t end) {
      Vec3i high = view.corner(view.place(view.parcels[begin].feature)), low = high;
      for (std::size_t p = begin + 1; p < end; ++p) {
        const Vec3i corner = view.corner(view.place(view.parcels[p].feature));
        high = max(high, corner);
        low = min(low, corner);
      }
      for (int axis = 0; axis < 3; ++axis) {
        extent.atomic_max(axis, high[axis]);
        extent.atomic_max(3 + axis, -low[axis]);
      }
    });
    const auto found = download_all<Executor, std::int32_t>(executor_, extent);
    mpm::BlockCode code{};
    for (int axis = 0; axis < 3; ++axis) {
      code.low[axis] = -found[3 + axis];
      code.bits[axis] = int(std::bit_width(std::uint64_t(std::int64_t(found[axis]) + found[3 + axis] + 2)));
    }
    if (code.width() > 63)
      throw RunError("hair or cloth has spread over more than 2e6 cells in every direction");
    return code;
  }

  void make_grid(ContinuumView<Executor>& result) {
    const ContinuumView<Executor> view = result;
    const mpm::BlockCode code = measure_extent(view);
    const auto cell_keys = cells_.targets(view.parcels.size());
    executor_.for_each(cell_keys.size(), [=] PLIANT_LAMBDA(std::size_t p) {
      cell_keys.store(p, code.pack(view.corner(view.place(view.parcels[p].feature))));
    });
    const auto node_keys = sources_.targets(27 * cells_.sort(executor_, code.width()));
    const auto cells = cells_.view();
    executor_.for_each(node_keys.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      node_keys.store(k, code.pack(code.unpack(cells.target(k / 27)) + mpm::node_of_stencil(int(k % 27))));
    });
    nodes_.reset(sources_.sort(executor_, code.width()));
    result.nodes = nodes_.span();
    result.cells = cells;
    result.sources = sources_.view();
    result.cell_of_parcel = cells_.runs_of_terms(executor_);
    result.node_of_source = sources_.runs_of_terms(executor_);
  }

  void find_presence(const ContinuumView<Executor>& view) {
    executor_.for_each(view.offers.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      const Parcel& parcel = view.parcels[view.cells.terms[k]];
      const Vec3d at = view.place(parcel.feature);
      ParcelOffer offer{};
      offer.fraction = cast<float>(at - cast<double>(view.corner(at)));
      offer.presence = view.layout.are_present(parcel.feature.points) ? parcel.presence : 0;
      PLIANT_UNROLL
      for (int i = 0; i < 9; ++i) offer.weights[i / 3][i % 3] = spline_weights(offer.fraction[i / 3])[i % 3];
      view.offers.store(k, offer);
    });
    executor_.for_each(view.nodes.size(), [=] PLIANT_LAMBDA(std::size_t node) {
      float presence = 0;
      view.for_parcels(node, [&](const ParcelOffer& offer, float weight, const Vec3f&) {
        presence += weight * offer.presence;
      });
      view.nodes.store(node, {{}, {}, presence});
    });
  }

  void scatter(const ContinuumView<Executor>& view, float duration) {
    executor_.for_each(view.offers.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      const std::uint32_t p = view.cells.terms[k];
      const Parcel& parcel = view.parcels[p];
      ParcelOffer offer = view.offers[k];
      float presence = 0;
      view.for_nodes(p, view.offers[k], [&](const ContinuumNode& node, float weight, const Vec3f&) {
        presence += weight * node.presence;
      });
      if (offer.presence == 0 || presence <= least_crowding) return view.states.store(p, {});
      ParcelState state = view.states[p];
      const Mat3f stress = view.stress(parcel.feature, duration, state),
                  slope = view.layout.cell_size * state.gradient;
      offer.mass = min(presence - least_crowding, 1.0f) * parcel.mass;
      offer.velocity = blend(view.layout.free, parcel.feature.points, view.shares(parcel.feature));
      offer.unforced = mpm::affine_deposit(offer.fraction, offer.velocity, slope);
      offer.forced = mpm::affine_deposit(offer.fraction, offer.velocity,
                                         slope - (4 * duration / view.layout.cell_size) * stress);
      view.offers.store(k, offer);
      view.states.store(p, state);
    });
    executor_.for_each(view.nodes.size(), [=] PLIANT_LAMBDA(std::size_t node) {
      ContinuumNode total{};
      float mass = 0;
      view.for_parcels(node, [&](const ParcelOffer& offer, float weight, const Vec3f& offset) {
        if (offer.mass == 0) return;
        mass += weight * offer.mass;
        total.unforced =
            total.unforced + (weight * offer.mass) * (offer.unforced.middle + offer.unforced.slope * offset);
        total.forced =
            total.forced + (weight * offer.mass) * (offer.forced.middle + offer.forced.slope * offset);
      });
      const float scale = mass > 1e-35f ? 1 / mass : 0;
      view.nodes.store(node, {scale * total.unforced, scale * total.forced, 0});
    });
  }

  void gather(const ContinuumView<Executor>& view) {
    executor_.for_each(view.offers.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      const std::uint32_t p = view.cells.terms[k];
      const ParcelOffer& offer = view.offers[k];
      if (offer.mass == 0) return view.impulses.store(p, {});
      Vec3f before{0, 0, 0}, after{0, 0, 0};
      Mat3f moment{};
      view.for_nodes(p, offer, [&](const ContinuumNode& node, float weight, const Vec3f& offset) {
        before = before + weight * node.unforced;
        after = after + weight * node.forced;
        moment = moment + outer(weight * node.forced, offset);
      });
      const Vec3f change = after - ((1 - grid_blend) * before + grid_blend * offer.velocity);
      view.impulses.store(p, {(view.shares(view.parcels[p].feature).x * offer.mass) * change, 0});
      ParcelState state = view.states[p];
      state.gradient = (4 / view.layout.cell_size) * (moment + outer(after, splat(0.5f) - offer.fraction));
      view.states.store(p, state);
    });
  }

  void push_vertices(const ContinuumView<Executor>& view, const Step<Executor>& step) {
    const auto starts = starts_.span(), parcels = vertex_parcels_.span();
    executor_.for_each(view.layout.vertex_count(), [=] PLIANT_LAMBDA(std::size_t v) {
      if (starts[v] == starts[v + 1]) return;
      Vec3f impulse{0, 0, 0};
      for (std::uint32_t k = starts[v]; k < starts[v + 1]; ++k)
        impulse = impulse + view.impulses[parcels[k]].xyz;
      if (step.holds(view.layout.grips[v])) return step.book(view.layout.grips[v], impulse);
      const Vec4f free = view.layout.free[v];
      view.layout.show_velocity(v, free.xyz + free.w * impulse);
    });
  }

 private:
  Executor& executor_;
  BufferOf<Executor, Parcel> parcels_;
  BufferOf<Executor, Material> materials_;
  BufferOf<Executor, ParcelState> states_;
  BufferOf<Executor, ParcelOffer> offers_;
  BufferOf<Executor, Vec4f> impulses_;
  BufferOf<Executor, ContinuumNode> nodes_;
  BufferOf<Executor, std::uint32_t> starts_, vertex_parcels_;
  BufferOf<Executor, std::int32_t> extent_;
  Incidence<Executor> cells_, sources_;
};

}  // namespace pliant::contact
