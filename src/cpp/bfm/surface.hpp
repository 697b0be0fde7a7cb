// Stress on the free surface, from the slope of its displacement.
#pragma once

#include "bfm/problem.hpp"

namespace stressraiser {

struct SurfaceStress {
  double along, hoop, shear;  // shear acts between the other two directions
};

enum class Measure { kPrincipal, kVonMises };

struct Peak {
  double value = -HUGE_VAL, t = 0;
  int panel = -1;
};

// In a flat part `hoop` is `thickness_ratio` times `along`: 0 in plane stress and nu in plane strain.
struct SurfaceModel {
  Material material;
  double thickness_ratio;
  bool either_sign =
      false;  // a compression counts too, as where a mirror image or a reversed load has tension

  SurfaceStress stress(const Panel& panel, const Series& displacement, double t) const;
  // The largest value round the axis.
  double measure(SurfaceStress stress, Measure measure) const;
  // The derivative, by the displacement's coefficients, of the largest stress component at t.
  Series leading_functional(const Panel& panel, const Series& displacement, double t) const;
  // How fast the largest stress component falls along the inward normal, over that component.
  double relative_gradient(const Panel& panel, const Series& displacement, double t) const;
  // The largest value on each panel; panels off the free surface get the default. Those below `share` of
  // the highest are only sampled.
  std::vector<Peak> panel_peaks(const Field& field, Measure measure, double share = 0.95) const;
};

Peak highest(const std::vector<Peak>& peaks);

}  // namespace stressraiser
