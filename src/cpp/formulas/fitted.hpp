// A table fitted to the solver: log2(Kt - 1), or log2(r times the stress gradient).
//
// It is a uniform cubic B-spline in u = log2(t / a), v = log2(r / a) and, where they matter, in
// w = -log2(1 - angle / angle_pole) and nu.
#pragma once

#include "formulas/block.hpp"

namespace stressraiser {

struct SplineAxis {
  double start = 0, step = 1;
  int size = 1;  // of coefficients, three more than of cells; 1 for an axis that is not there
  double per_step = 1 / step;
};

struct FittedTable {
  // [u][v][w][nu]; or, without the last two axes, each cell as a bicubic: [u][v][power of u][power of v].
  const double* coefficients;
  const float*
      narrow_coefficients;  // [u][v][w][nu], as stored: with all four axes, only these fit in the cache
  SplineAxis u, v, w, nu;
  double angle_pole;
  // The checked range of t / a, r / a, the angle and nu, which lies inside the table.
  double least_depth, most_depth, least_radius, most_radius, most_angle, least_nu, most_nu;
  bool is_gradient;
  // Beyond the table, values follow a model with the right asymptotes, which these describe.
  double shallow_slope;  // Kt - 1 over sqrt(t / r) for a shallow feature
  double deep_slope;     // Kt - 1 over a / r for a blunt, deep one
  double nominal_slope;  // the relative gradient of the nominal stress, times a
  const double* growth;  // 1 - lambda of the sharp corner, as a spline in w
  // Without the last two axes, the cells of the derivatives by u, by v and, for a notch, by w.
  const double* slope_cells[3] = {};
  double per_angle_pole = 1 / angle_pole;
};

}  // namespace stressraiser
