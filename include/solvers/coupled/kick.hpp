#pragma once

#include "solvers/model.hpp"

namespace pliant::coupled {

/// Gravity and drag over one step.
struct Kick {
  Kick(const Model& model, double step)
      : decay(float(std::exp(-model.drag * step))),
        gain(cast<float>(std::exp(-model.drag * step) * step * model.gravity -
                         std::expm1(-model.drag * step) * model.wind)) {}

  float decay;
  Vec3f gain;
};

}  // namespace pliant::coupled
