// Kelvin's line force in plane strain and in anti-plane shear.
#pragma once

#include "kernels/physics.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

// A source seen from a target: (dx, dy) is source minus target, n the outward normal at the source.
struct Pair {
  Vec dx, dy, nx, ny, target_radius;
  Vec root, complement, elliptic[2];  // a ring kernel's `prepare` fills these
};

// Along a boundary with the body on its left, T[1][0] = -T[0][1] tends to this over the arc length.
inline double cauchy_strength(double nu) { return (1 - 2 * nu) / (4 * kPi * (1 - nu)); }

struct PlaneKernel {
  static constexpr int kSize = 2;
  static SR_INLINE void prepare(Pair*, int) {}

  template <bool WithForces>
  static SR_INLINE void evaluate(const Material& material, const Pair& p, Vec (&T)[2][2], Vec (&U)[2][2]) {
    const double nu = material.nu, scale = 1 / (4 * kPi * (1 - nu));
    const Vec squared = p.dx * p.dx + p.dy * p.dy, inverse = reciprocal(squared);
    const Vec xx = p.dx * p.dx * inverse, xy = p.dx * p.dy * inverse, yy = p.dy * p.dy * inverse;
    const Vec normal = -scale * (p.dx * p.nx + p.dy * p.ny) * inverse;
    const Vec skew = cauchy_strength(nu) * (p.dx * p.ny - p.dy * p.nx) * inverse;
    T[0][0] = normal * (1 - 2 * nu + 2.0 * xx);
    T[0][1] = normal * 2.0 * xy + skew;
    T[1][0] = normal * 2.0 * xy - skew;
    T[1][1] = normal * (1 - 2 * nu + 2.0 * yy);
    if constexpr (WithForces) {
      const Vec logarithm = (3 - 4 * nu) * (material.log_length - 0.5 * log(squared));
      U[0][0] = 0.5 * scale * (logarithm + xx);
      U[0][1] = U[1][0] = 0.5 * scale * xy;
      U[1][1] = 0.5 * scale * (logarithm + yy);
    }
  }
};

struct AntiPlaneKernel {
  static constexpr int kSize = 1;
  static SR_INLINE void prepare(Pair*, int) {}

  template <bool WithForces>
  static SR_INLINE void evaluate(const Material& material, const Pair& p, Vec (&T)[1][1], Vec (&U)[1][1]) {
    const Vec squared = p.dx * p.dx + p.dy * p.dy;
    T[0][0] = (p.dx * p.nx + p.dy * p.ny) * reciprocal(squared) * (-0.5 / kPi);
    if constexpr (WithForces) U[0][0] = (material.log_length - 0.5 * log(squared)) * (0.5 / kPi);
  }
};

}  // namespace stressraiser::SR_ISA
