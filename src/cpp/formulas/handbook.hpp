// The handbook fits for round bars. Loads are numbered tension, bending, torsion.
#pragma once

#include "formulas/notch_loop.hpp"

namespace stressraiser::SR_ISA {

// Neither handbook has an angle or a Poisson's ratio: they describe steel parts with narrow grooves.
SR_INLINE Mask like_handbook_parts(const Notches& n, int load) {
  return within(n.angle, 0, 90) & (load == 2 ? n.nu == n.nu : within(n.nu, 0.25, 0.35));
}

// DIN 743-2: Kt = 1 + (A r/t + 2 B (r/d) (1 + 2 r/d)^2 + C (r/t)^z d/D)^(-1/2).
template <bool Shoulder, int Load>
SR_INLINE Vec din743(const Notches& n, Mask& inside) {
  constexpr double kA[2][3] = {{0.22, 0.2, 0.7}, {0.62, 0.62, 3.4}},
                   kB[2][3] = {{1.37, 2.75, 10.3}, {3.5, 5.8, 19}};
  const Vec r_over_t = 2.0 * n.r / (n.D - n.d), r_over_d = n.r / n.d, net = n.d / n.D,
            wide = 1.0 + 2.0 * r_over_d;
  Vec total = kA[Shoulder][Load] * r_over_t + 2 * kB[Shoulder][Load] * r_over_d * wide * wide;
  if (Shoulder && Load == 1) total += 0.2 * r_over_t * r_over_t * r_over_t * net;
  if (Shoulder && Load == 2) total += r_over_t * r_over_t * net;
  const Vec kt = 1.0 + 1.0 / sqrt(total);
  inside = within(r_over_t, 0.03, 1e300) & within(net, 0, 0.98) & (kt <= 6) & like_handbook_parts(n, Load);
  return kt;
}

// Peterson and Pilkey, shoulder fillet: a cubic in 2t/D whose coefficients are quadratics in sqrt(t/r).
template <int Load>
SR_INLINE Vec peterson(const Notches& n, Mask& inside) {
  static constexpr double kFits[5][4][3] = {
      {{0.926, 1.157, -0.099}, {0.012, -3.036, 0.961}, {-0.302, 3.977, -1.744}, {0.365, -2.098, 0.878}},
      {{1.200, 0.860, -0.022}, {-1.805, -0.346, -0.038}, {2.198, -0.486, 0.165}, {-0.593, -0.028, -0.106}},
      {{0.947, 1.206, -0.131}, {0.022, -3.405, 0.915}, {0.869, 1.777, -0.555}, {-0.810, 0.422, -0.260}},
      {{1.232, 0.832, -0.008}, {-3.813, 0.968, -0.260}, {7.423, -4.868, 0.869}, {-3.839, 3.070, -0.600}},
      {{0.905, 0.783, -0.075}, {-0.437, -1.969, 0.553}, {1.557, 1.073, -0.578}, {-1.061, 0.171, 0.086}},
  };
  const Vec t_over_r = 0.5 * (n.D - n.d) / n.r, root = sqrt(t_over_r), x = (n.D - n.d) / n.D;
  Vec kt = polynomial(kFits[2 * Load], x, root);
  if constexpr (Load < 2)
    kt = select(t_over_r <= 2 * (1 + kSlack), kt, polynomial(kFits[2 * Load + 1], x, root));
  inside = (Load < 2 ? within(t_over_r, 0.1, 20) : within(t_over_r, 0.25, 4)) & like_handbook_parts(n, Load);
  return max(kt, splat(1));
}

}  // namespace stressraiser::SR_ISA
