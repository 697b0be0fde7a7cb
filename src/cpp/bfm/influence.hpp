// The influence of one panel's Legendre densities on many targets.
#pragma once

#include "kernels/physics.hpp"
#include "outline/curve.hpp"

namespace stressraiser {

inline constexpr int kMostTerms = 18;

struct InfluenceRequest {
  Material material;
  double log_accuracy;  // quadrature errs by about exp(-log_accuracy)
  Curve curve;
  int terms;
  const Point* targets;
  int target_count;
  int first_own_target;  // where the panel's own Gauss nodes start among the targets, or -1
  // Column-major, with row (component, target) and column (component, term). `forces` may be null.
  // `doublets` includes the free term at the panel's own nodes.
  double* doublets;
  double* forces;
  double* near_seconds;  // if not null, gains the time of singular and near-singular quadrature
};

}  // namespace stressraiser
