// The mesh that a solve for the peak stress starts from: as small as it can be and still, as a rule, suffice.
#pragma once

#include "bfm/mesh.hpp"

namespace stressraiser {

enum Role {
  kAtRoot,
  kAtFoot,
  kOnArc,
  kBesideFoot,
  kBesideArc,
  kAtCorner,
  kOnSurface,
  kBelowRoot,
  kOnMirror,
  kOnEnd
};
enum Setting {
  kCornerFraction = kOnEnd + 1,
  kGrowth,
  kSquareCorner,
  kObtuseCorner,
  kRootFraction,
  kPerLogRemoteness,
  kPerLogSize
};

// The terms of a panel in each role at a tolerance of 1e-4, and then the settings.
using Recipe = std::array<double, kPerLogSize + 1>;

// The row of first_mesh_table.hpp for a problem.
int recipe_index(const Problem& problem);
const Recipe& usual_recipe(int index);

Mesh first_mesh_for_peak(const Problem& problem, double tolerance, const Recipe& recipe);

}  // namespace stressraiser
