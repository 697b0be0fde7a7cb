// Quadrature rules and Legendre series.
#pragma once

#include <vector>

namespace stressraiser {

struct Rule {
  const double* nodes;
  const double* weights;
  int size;
};

inline constexpr int kLargestGaussRule = 160;

// Gauss-Legendre on (-1, 1), nodes ascending. A larger size gives the largest rule.
Rule gauss_rule(int size);
// On (0, 1), exact for p(x) + q(x) ln x: the first rule with at least `size` nodes, or the largest.
Rule log_rule(int size);

// The first `size` Legendre polynomials at t and, unless `slopes` is null, their derivatives.
void legendre(double t, int size, double* values, double* slopes = nullptr);

// How to integrate over (-1, 1) a polynomial times a kernel with poles at t = centre +- i offset.
struct NearRule {
  int size;
  // Plain Gauss if span is 0. Otherwise t = centre + offset sinh(middle + span s), with Gauss in s
  // (Johnston and Elliott 2005).
  double centre, offset, middle, span;
};
NearRule near_rule(double centre, double offset, int terms, double log_accuracy);

}  // namespace stressraiser
