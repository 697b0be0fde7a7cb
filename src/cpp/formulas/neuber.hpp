// Neuber's limits and his rule for joining them, numbered as in Takase (2008).
#pragma once

#include "formulas/notch_loop.hpp"

namespace stressraiser::SR_ISA {

// The papers' variables, with a = d / 2 and t = (D - d) / 2.
struct Ratios {
  Vec lambda, rho_over_a, a_over_rho, t_over_rho, x, xi, eta, x_prime;

  SR_INLINE explicit Ratios(const Notches& n) {
    const Vec step = n.D - n.d, per_diameter = 0.5 * reciprocal(n.r);
    lambda = step * reciprocal(n.D);
    // Past these bounds powers would overflow; no real part comes near them.
    a_over_rho = clamp(n.d * per_diameter, 1e-60, 1e60);
    t_over_rho = clamp(step * per_diameter, 1e-60, 1e60);
    rho_over_a = reciprocal(a_over_rho);
    x = select(a_over_rho <= 1, a_over_rho, 2.0 - rho_over_a);
    eta = rsqrt(t_over_rho);
    xi = t_over_rho * eta;
    x_prime = select(xi <= 1, xi, 2.0 - eta);
  }
};

// Kt of a deep hyperbolic notch with q = a / rho: eq. 3-<Equation>.
template <int Equation>
SR_INLINE Vec hyperbolic_notch(Vec q, Vec nu) {
  if constexpr (Equation <= 2) {
    const Vec per_w = rsqrt(q), ratio = atan(q * per_w) * per_w;
    if constexpr (Equation == 1) return 2.0 * (q + 1.0) * reciprocal((q + 1.0) * ratio + 1.0);
    static constexpr auto kDefect = taylor<8>(-1, 3, 2, false);  // (1 - ratio) / q cancels for blunt roots
    return (4.0 / 3) *
           reciprocal(ratio + select(q < 0.01, horner(kDefect, q), (1.0 - ratio) * per_w * per_w));
  } else {
    const Vec s = (q + 1.0) * rsqrt(q + 1.0), p = s + 1.0;
    if constexpr (Equation == 4)
      return (q * (s + 0.5 + nu) + (1.0 + nu) * p) * reciprocal(q + 2.0 * nu * s + 2.0);
    if constexpr (Equation == 5) {
      return 0.75 * p * p * (3.0 * q - (1.0 - 2.0 * nu) * s + 4.0 + nu) *
             reciprocal((3.0 * (q + 1.0) + (1.0 + 4.0 * nu) * s) * p + 1.0 + nu);
    }
    return 0.75 * p * p * reciprocal(1.0 + 2.0 * s);
  }
}

// Eq. 1-1 with exponent m. Some fits of the deep limit dip below 1 for very blunt roots, hence the floor.
SR_INLINE Vec combine_limits(Vec shallow, Vec deep, double m) {
  const Vec u = max(shallow - 1.0, splat(1e-12)), v = max(deep - 1.0, splat(1e-12));
  if (m == 2) return 1.0 + u * v * rsqrt(u * u + v * v);
  return 1.0 + u * pow(1.0 + pow(u * reciprocal(v), m), -1 / m);
}

template <Case>
struct Published;

}  // namespace stressraiser::SR_ISA
