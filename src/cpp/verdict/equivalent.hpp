// The one stress that stands for a state in a free surface.
#pragma once

#include "simd/vec.hpp"

namespace stressraiser::SR_ISA {

SR_INLINE Vec square_root(Vec x) {
#if defined(SR_AVX512)
  return x * rsqrt(x + 1e-300);
#else
  return sqrt(x);
#endif
}

// The von Mises stress, but no less than the largest principal one. A notch's hoop stress lowers the first.
// It earns no credit, since Kf is measured on the second. `centre` is not negative.
SR_INLINE Vec equivalent_stress(Vec centre, Vec half, Vec shear) {
  const Vec squared_radius = half * half + shear * shear;
  return max(square_root(centre * centre + 3.0 * squared_radius), centre + square_root(squared_radius));
}

}  // namespace stressraiser::SR_ISA
