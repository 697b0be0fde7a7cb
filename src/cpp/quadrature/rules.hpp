// Quadrature rules and Legendre series.
#pragma once

namespace stressraiser {

struct Rule {
  const double* nodes;
  const double* weights;
  int size;
};

inline constexpr int kLargestGaussRule = 160;
inline constexpr int kLargestTabulatedRule = 30, kTabulatedTerms = 18;

// Gauss-Legendre on (-1, 1), nodes ascending. A larger size gives the largest rule.
Rule gauss_rule(int size);
// The weights of a Gauss rule times each Legendre polynomial at its nodes, as [term][node].
const double* weighted_legendre(int size);
// On (0, 1), exact for p(x) + q(x) ln x: the first rule with at least `size` nodes, or the largest.
Rule log_rule(int size);

// The first `size` Legendre polynomials at t and, unless `slopes` is null, their derivatives.
void legendre(double t, int size, double* values, double* slopes = nullptr);

}  // namespace stressraiser
