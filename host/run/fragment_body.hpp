#pragma once

#include "geometry/filled_shape.hpp"
#include "geometry/fragments.hpp"
#include "run/model.hpp"
#include "run/seeding.hpp"

namespace pliant {

/// A shape-matching body as it was cut up.
struct CutShape {
  FilledShape filled;
  Fragments fragments;
};

/// One for each `spacing` cubed. Separate parts of a shape may make it a few more.
double fragment_count(const BodyDescription& body);

double expected_tets(const BodyDescription& body);

/// The most that one fragment has.
int most_links(const Fragments& fragments);

/// Throws InputError.
CutShape cut_shape(const SceneDescription& scene, std::size_t index);

/// Gives the body a particle for each fragment.
void place_oriented_particles(const Fragments& fragments, const SeedFilter& filter, Body& body);

}  // namespace pliant
