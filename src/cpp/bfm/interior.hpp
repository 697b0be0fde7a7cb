// A solved field seen from points off the boundary. Mirror planes are left out: the caller adds the images.
#pragma once

#include "bfm/problem.hpp"

namespace stressraiser {

// Somigliana's integral at each point; `out` has one row of `points.size()` values a component.
void displacement_at(const Field& field, const std::vector<Point>& points, double* out);

struct Nearest {
  int panel;
  Projection foot;
};
Nearest nearest_boundary(const Field& field, Point point);

}  // namespace stressraiser
