#include "run/kept_fragments.hpp"

#include <fmt/format.h>

#include <mutex>

#include "geometry/make_fragment_mesh.hpp"
#include "io/fragment_file.hpp"
#include "io/layout.hpp"
#include "pliant/error.hpp"
#include "solvers/shape_matching/rules.hpp"

namespace pliant {
namespace {

template <class Field>
void exchange_field(Archive& archive, const char* name, std::vector<Fragment>& items, const Field& field) {
  std::vector<std::remove_reference_t<decltype(field(items[0]))>> values(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) values[i] = field(items[i]);
  archive.fixed(name, std::span(values));
  for (std::size_t i = 0; i < items.size(); ++i) field(items[i]) = values[i];
}

void exchange_fragments(Archive& archive, Fragments& fragments) {
  std::vector<Fragment>& items = fragments.items;
  if (archive.restoring()) items.resize(archive.length("volume"));
  exchange_field(
      archive, "volume", items, [](Fragment & f) -> auto& { return f.volume; });
  exchange_field(
      archive, "center", items, [](Fragment & f) -> auto& { return f.center; });
  exchange_field(
      archive, "axes", items, [](Fragment & f) -> auto& { return f.ellipsoid.axes; });
  exchange_field(
      archive, "radii", items, [](Fragment & f) -> auto& { return f.ellipsoid.radii; });
  exchange_field(
      archive, "moment", items, [](Fragment & f) -> auto& { return f.ellipsoid.moment; });
  exchange_field(
      archive, "is_outer", items, [](Fragment & f) -> auto& { return f.ellipsoid.is_outer; });

  std::vector<std::uint32_t> ends;
  for (const auto& link : fragments.links) ends.insert(ends.end(), link.begin(), link.end());
  archive.array("links", ends);
  fragments.links.resize(ends.size() / 2);
  for (std::size_t k = 0; k < fragments.links.size(); ++k)
    fragments.links[k] = {ends[2 * k], ends[2 * k + 1]};
  const auto is_sound = [&items](const auto& link) { return link[0] < link[1] && link[1] < items.size(); };
  archive.require(!items.empty() && std::ranges::all_of(fragments.links, is_sound) &&
                      most_links(fragments) < shape_matching::most_members,
                  "its fragments do not fit together");
}

void exchange_mesh(Archive& archive, TetMesh& mesh) {
  archive.array("vertices", mesh.vertices);
  std::vector<int> corners;
  for (const Tet& tet : mesh.tets) corners.insert(corners.end(), tet.begin(), tet.end());
  archive.array("tets", corners);
  mesh.tets.resize(corners.size() / 4);
  for (std::size_t k = 0; k < 4 * mesh.tets.size(); ++k) mesh.tets[k / 4][k % 4] = corners[k];
  const auto is_vertex = [&mesh](int index) { return std::size_t(index) < mesh.vertices.size(); };
  archive.require(!mesh.tets.empty() && std::ranges::all_of(corners, is_vertex),
                  "its tetrahedra do not fit their vertices");
}

}  // namespace

void KeptFragments::exchange_state(Archive& archive) {
  for (std::size_t body = 0; body < parts_.size(); ++body) {
    ArchivePart part(archive, fmt::format("fragments.{}.", body));
    if (scene_.bodies[body].solver == SolverKind::shape_matching)
      exchange_fragments(part, parts_[body].fragments);
    if (is_filled(scene_.bodies[body].solver)) exchange_mesh(part, parts_[body].mesh);
  }
}

std::vector<BodyParts> KeptFragments::provide(const Warn& warn) {
  if (std::ranges::all_of(parts_, &BodyParts::is_empty)) parts_ = cut_bodies(scene_, warn);
  return parts_;
}

std::vector<BodyParts> KeptFragments::provide(const std::filesystem::path& folder, const Warn& warn) {
  const bool needs_meshes = !scene_.output.formats.empty();
  if (std::ranges::all_of(parts_, &BodyParts::is_empty)) {
    std::mutex writing;
    return parts_ = cut_bodies(scene_, warn, [&](std::size_t body, const CutShape& cut) {
             if (!needs_meshes) return;
             if (cut.fragments.items.empty()) {
               const std::lock_guard lock(writing);
               filled_[body] = cut.filled;
               return;
             }
             FragmentMesh mesh = make_fragment_mesh(cut.filled, cut.fragments);
             const std::lock_guard lock(writing);
             unwritten_[body] = std::move(mesh);
           });
  }
  for (std::size_t body = 0; body < parts_.size() && needs_meshes; ++body) {
    const std::filesystem::path file = folder / scene_.bodies[body].name / fragment_file_name;
    try {
      if (!parts_[body].fragments.items.empty()) read_fragment_file(file);
    } catch (const InputError&) {
      remake_mesh(body, file, warn);
    }
  }
  return parts_;
}

void KeptFragments::remake_mesh(std::size_t body, const std::filesystem::path& file, const Warn& warn) {
  const CutShape cut = cut_shape(scene_, body);
  if (cut.fragments.links == parts_[body].fragments.links) {
    unwritten_[body] = make_fragment_mesh(cut.filled, cut.fragments);
  } else if (warn) {
    warn(fmt::format(
        "{} is missing or damaged, and the body is now cut differently, so it cannot be made again. "
        "The run goes on, but `pliant surface` needs that file",
        file.string()));
  }
}

void KeptFragments::write_meshes(OutputFolder& output) {
  for (const auto& [body, mesh] : std::exchange(unwritten_, {})) output.write_fragments(body, mesh);
  filled_.clear();
}

}  // namespace pliant
