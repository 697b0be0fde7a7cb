#pragma once

#include "bindings/bindings.hpp"
#include "outline/curve.hpp"

namespace stressraiser {

// (x, y, x, y) of a line's ends; those and the radius of an arc; or an ellipse's centre, its semi-axes, and
// its first angle, last angle and rotation in degrees.
Curve to_curve(const py::tuple& segment);

}  // namespace stressraiser
