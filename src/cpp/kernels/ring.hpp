// Kelvin's point force summed round a ring, per unit length of the meridian (Takase 2008, section 2.3):
//   U_ij = ((3 - 4 nu) Q_ij / R + a_i b_j / R^3) / (16 pi (1 - nu))
//   T_ij = -((1 - 2 nu) (R.n Q_ij - a_i n_j + m_i b_j) / R^3 + 3 R.n a_i b_j / R^5) / (8 pi (1 - nu))
// a and m are the separation and the normal in the target's frame, b and n the same in the source's frame,
// and Q turns one frame into the other.
#pragma once

#include "kernels/plane.hpp"
#include "kernels/ring_moments.hpp"

namespace stressraiser::SR_ISA {

template <int Harmonic>
struct RingKernel {
  static constexpr int kSize = 2 + Harmonic;
  using Block = Vec[kSize][kSize];

  static SR_INLINE void prepare(Pair* pairs, int count) {
    prepare_elliptic(pairs, count, kEllipticK, kEllipticKLog, kEllipticE, kEllipticELog);
  }

  template <class Weight>
  static SR_INLINE auto times_harmonic(const Weight& m) {
    if constexpr (Harmonic == 1) {
      return times_cosine(m);
    } else {
      return m;
    }
  }

  // Sets the block to scale a_i b_j under the given weight.
  static SR_INLINE void set_dyad(Block& out, Vec scale, const Pair& p, const Moments<4>& weight) {
    const Vec r0 = p.target_radius, r = r0 + p.dy, axial = scale * p.dx;
    const auto c = times_harmonic(weight);
    const auto source = times_linear(c, p.dy, r0);
    out[0][0] = axial * p.dx * c[0];
    out[0][1] = axial * source[0];
    out[1][0] = axial * (p.dy * c[0] - r * c[1]);
    out[1][1] = scale * (p.dy * source[0] - r * source[1]);
    if constexpr (Harmonic == 1) {
      const auto s = times_sine_squared(weight);
      out[0][2] = axial * r0 * s[0];
      out[1][2] = scale * r0 * (p.dy * s[0] - r * s[1]);
      out[2][0] = -axial * r * s[0];
      out[2][1] = -scale * r * (p.dy * s[0] + r0 * s[1]);
      out[2][2] = scale * r * r0 * (s[0] - s[1]);
    }
  }

  // Adds scale Q_ij.
  static SR_INLINE void add_frame(Block& out, Vec scale, const Moments<3>& weight) {
    const auto c = times_harmonic(weight);
    const Vec turned = scale * (c[0] - c[1]);
    out[0][0] += scale * c[0];
    out[1][1] += turned;
    if constexpr (Harmonic == 1) {
      const Vec crossed = scale * times_sine_squared(weight)[0];
      out[1][2] -= crossed;
      out[2][1] -= crossed;
      out[2][2] += turned;
    }
  }

  // Adds scale (m_i b_j - a_i n_j).
  static SR_INLINE void add_skew(Block& out, Vec scale, const Pair& p, const Moments<4>& weight) {
    const Vec r0 = p.target_radius, nx = scale * p.nx, ny = scale * p.ny;
    const Vec cross = nx * p.dy - ny * p.dx, lever = (r0 + p.dy) * nx - ny * p.dx;
    const auto c = times_harmonic(weight);
    out[0][1] += cross * c[0] + nx * r0 * c[1];
    out[1][0] += lever * c[1] - cross * c[0];
    out[1][1] += ny * r0 * (2.0 * c[1] - c[2]);
    if constexpr (Harmonic == 1) {
      const auto s = times_sine_squared(weight);
      const Vec hoop = ny * r0 * (s[0] - s[1]);
      out[0][2] += nx * r0 * s[0];
      out[2][0] += lever * s[0];
      out[1][2] += hoop;
      out[2][1] += hoop;
      out[2][2] += hoop;
    }
  }

  template <bool WithForces>
  static SR_INLINE void evaluate(const Material& material, const Pair& p, Block& T, Block& U) {
    const double nu = material.nu;
    const Vec r = p.target_radius + p.dy, scale = r * (1 / (8 * kPi * (1 - nu)));
    const RingMoments m = ring_moments(p);
    const Vec normal = p.dx * p.nx + p.dy * p.ny, bend = p.target_radius * p.ny;  // R.n = normal + bend h
    set_dyad(T, -3.0 * scale, p, times_linear(m.fifth, normal, bend));
    add_frame(T, (2 * nu - 1) * scale, times_linear(m.third, normal, bend));
    add_skew(T, (2 * nu - 1) * scale, p, m.third);
    if constexpr (WithForces) {
      set_dyad(U, 0.5 * scale, p, m.third);
      add_frame(U, (1.5 - 2 * nu) * scale, m.first);
    }
  }
};

// The hoop displacement is the cos(phi) harmonic of Laplace's equation, whatever Poisson's ratio is.
// Its integrals of cos(phi) / R and cos(phi) / R^3 hold
//   F = ((2 - m) K - 2 E) / m^2,   G = ((2 - m) E - 2 (1 - m) K) / m^2,   H = (3 F - G) / m.
// G and H are fitted as they stand, so that nothing cancels at small m.
struct TorsionKernel {
  static constexpr int kSize = 1;

  static SR_INLINE void prepare(Pair* pairs, int count) {
    prepare_elliptic(pairs, count, kTorsionG, kTorsionGLog, kTorsionH, kTorsionHLog);
  }

  template <bool WithForces>
  static SR_INLINE void evaluate(const Material&, const Pair& p, Vec (&T)[1][1], Vec (&U)[1][1]) {
    const Vec r = p.target_radius + p.dy, gap = p.dx * p.dx + p.dy * p.dy, across = 4.0 * r * p.target_radius;
    const Vec m = across * p.root * p.root, scale = m * p.root * (1 / kPi), G = p.elliptic[0],
              mH = m * p.elliptic[1];
    T[0][0] = -scale * (r * (p.dx * p.nx + p.dy * p.ny) * reciprocal(gap) * G + 0.5 * p.ny * mH);
    if constexpr (WithForces) U[0][0] = scale * r * (G + mH) * (1.0 / 3);
  }
};

}  // namespace stressraiser::SR_ISA
