// Solving for the peak stress.
#pragma once

#include "bfm/refine.hpp"
#include "bfm/surface.hpp"

namespace stressraiser {

struct Result : Refinement {
  Peak peak, von_mises_peak;
};

Result solve_for_peak(const Problem& problem, const SurfaceModel& model, double tolerance);

}  // namespace stressraiser
