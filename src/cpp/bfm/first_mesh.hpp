// The mesh that a solve for the peak stress starts from: as small as it can be and still, as a rule, suffice.
#pragma once

#include "bfm/mesh.hpp"

namespace stressraiser {

Mesh first_mesh_for_peak(const Problem& problem, double tolerance);

}  // namespace stressraiser
