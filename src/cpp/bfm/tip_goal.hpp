// Solving for the intensities at a sharp tip, which lies at the origin.
//
// Each is the coefficient of one power of the distance s in the flanks' displacement. A least-squares fit at
// the Gauss nodes, with a smooth window, acts as an integral and converges far faster than a value at a
// point.
#pragma once

#include "bfm/refine.hpp"

namespace stressraiser {

enum class Motion { kAcross, kAlong, kOutOfPlane };

// Fits powers of s to one component of the flanks' displacement on near < s < far, and gives `scale` times
// the coefficient of the first of `opposed`. Those powers move two flanks oppositely, and `common` alike.
struct Probe {
  Motion motion;
  double near, far, scale;
  std::vector<double> opposed, common;
};

struct TipResult : Refinement {
  std::vector<double> values, checks;
};

// `flanks` are the segments that end and start at the tip; only one of them, if it has a mirror image.
// The mesh is refined for `probes`; `checks` are only evaluated.
TipResult solve_for_tip(const Problem& problem, const std::vector<int>& flanks,
                        const std::vector<Probe>& probes, const std::vector<Probe>& checks, double tolerance);

}  // namespace stressraiser
