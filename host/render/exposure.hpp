#pragma once

#include "render/picture.hpp"
#include "render/tracer.hpp"

namespace pliant::render {

/// Traces every pixel on all threads and smooths the shadows. The result does not depend on the threads.
Picture expose(const Tracer& tracer);

}  // namespace pliant::render
