// Kelvin's point force in three dimensions, with a shear modulus of 1.
#pragma once

#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

using Vec3 = std::array<Vec, 3>;

// The displacement i at a target from a force doublet (n, j) at the separation r, as -out[3 i + j].
struct DoubletDisplacement {
  static constexpr int kRows = 3;

  static SR_INLINE void evaluate(double nu, const Vec3& r, const Vec3& n, Vec weight, Vec* out) {
    const Vec inverse = rsqrt(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]), squared = inverse * inverse;
    const Vec scale = weight * inverse * squared * (-1 / (8 * kPi * (1 - nu))), skew = (1 - 2 * nu) * scale;
    const Vec normal = r[0] * n[0] + r[1] * n[1] + r[2] * n[2], dyad = 3.0 * scale * normal * squared;
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j)
        out[3 * i + j] = dyad * r[i] * r[j] + skew * (i == j ? normal : n[i] * r[j] - r[i] * n[j]);
    }
  }
};

// The stress zz at a target from the same doublet, as -out[j] (Mori 1992, chapter 2).
struct DoubletStress {
  static constexpr int kRows = 1;

  static SR_INLINE void evaluate(double nu, const Vec3& r, const Vec3& n, Vec weight, Vec* out) {
    const Vec inverse = rsqrt(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
    const Vec scale = weight * inverse * inverse * inverse * (1 / (4 * kPi * (1 - nu)));
    const Vec z = r[2] * inverse, normal = (r[0] * n[0] + r[1] * n[1] + r[2] * n[2]) * inverse;
    const Vec radial = (3.0 * normal * (1 - 2 * nu - 5.0 * z * z) + 6 * nu * n[2] * z) * inverse;
    const Vec outward = 3 * (1 - 2 * nu) * z * z - (1 - 4 * nu);
    for (int j = 0; j < 3; ++j) out[j] = scale * (radial * r[j] + outward * n[j]);
    out[2] += scale * (6 * nu * normal * z + 2 * (1 - 2 * nu) * n[2]);
  }
};

}  // namespace stressraiser::SR_ISA
