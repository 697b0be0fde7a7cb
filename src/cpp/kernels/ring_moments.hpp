// The integrals round a ring of h^k / R^m, with h = 1 - cos(phi) and R^2 = gap + b h.
// Powers of h, unlike those of cos(phi), do not cancel as the target nears the ring.
#pragma once

#include "kernels/elliptic_table.hpp"
#include "kernels/plane.hpp"

namespace stressraiser::SR_ISA {

template <int Size>
using Moments = std::array<Vec, Size>;

struct RingMoments {
  Moments<3> first;
  Moments<4> third;
  Moments<5> fifth;
};

inline constexpr int kRingSeriesTerms = 13;

// The integral of h^k (1 - kappa cos phi)^(-5/2) as a series in kappa.
constexpr std::array<std::array<double, kRingSeriesTerms>, 5> ring_series() {
  double integral[kRingSeriesTerms + 5] = {2 * kPi, 0};  // of h^k cos^n, for one k at a time
  for (int n = 2; n < kRingSeriesTerms + 5; ++n) integral[n] = integral[n - 2] * (n - 1) / n;
  std::array<std::array<double, kRingSeriesTerms>, 5> series{};
  for (int k = 0; k < 5; ++k) {
    double binomial = 1;
    for (int n = 0; n < kRingSeriesTerms; ++n) {
      series[k][n] = binomial * integral[n];
      binomial *= (2.5 + n) / (n + 1);
    }
    for (int n = 0; n < kRingSeriesTerms + 4; ++n) integral[n] -= integral[n + 1];
  }
  return series;
}

// Fills each pair's two elliptic functions, a(c) - ln(c) b(c) of the complementary parameter c. This is the
// start of a long chain of dependent steps, and the processor overlaps the turns of short loops far better.
template <class Table>
SR_INLINE void prepare_elliptic(Pair* pairs, int count, const Table& first, const Table& first_log,
                                const Table& second, const Table& second_log) {
  for (Pair* p = pairs; p < pairs + count; ++p) {
    const Vec gap = p->dx * p->dx + p->dy * p->dy;
    p->root = rsqrt(gap + 4.0 * (p->target_radius + p->dy) * p->target_radius);
    p->complement = gap * p->root * p->root;
  }
  for (Pair* p = pairs; p < pairs + count; ++p) p->elliptic[0] = log(p->complement);
  for (Pair* p = pairs; p < pairs + count; ++p) {
    const Vec c = p->complement, logarithm = p->elliptic[0];
    p->elliptic[0] = horner(first, c) - logarithm * horner(first_log, c);
    p->elliptic[1] = horner(second, c) - logarithm * horner(second_log, c);
  }
}

SR_INLINE RingMoments moments_from_elliptic_integrals(const Pair& p, Vec gap, Vec b) {
  const Vec farthest = gap + 2.0 * b, complement = p.complement;
  const Vec K = 4.0 * p.root * p.elliptic[0], E = 4.0 * p.root * p.elliptic[1];
  const Vec mixed = (2.0 * (1.0 + complement) * E - complement * K) * (1.0 / 3);
  const Vec per_both = reciprocal(gap * b), per_gap = per_both * b, per_b = per_both * gap;
  const Vec distance = farthest * E, cube = farthest * farthest * mixed;  // the integrals of R and R^3
  RingMoments m;
  m.first[0] = K;
  m.first[1] = (distance - gap * K) * per_b;
  m.first[2] = ((cube - gap * distance) * per_b - gap * m.first[1]) * per_b;
  m.third[0] = E * per_gap;
  m.fifth[0] = mixed * per_gap * per_gap;
  for (int k = 0; k < 3; ++k) m.third[k + 1] = (m.first[k] - gap * m.third[k]) * per_b;
  for (int k = 0; k < 4; ++k) m.fifth[k + 1] = (m.third[k] - gap * m.fifth[k]) * per_b;
  return m;
}

SR_INLINE RingMoments moments_from_series(Vec gap, Vec b) {
  static constexpr auto kSeries = ring_series();
  const Vec root = rsqrt(gap + b), inverse = root * root, kappa = b * inverse,
            scale = inverse * inverse * root;
  RingMoments m;
  for (int k = 0; k < 5; ++k) m.fifth[k] = scale * horner(kSeries[k], kappa);
  for (int k = 0; k < 4; ++k) m.third[k] = gap * m.fifth[k] + b * m.fifth[k + 1];
  for (int k = 0; k < 3; ++k) m.first[k] = gap * m.third[k] + b * m.third[k + 1];
  return m;
}

// The elliptic recurrence cancels far from the ring and near the axis, where the series is short.
SR_INLINE RingMoments ring_moments(const Pair& p) {
  const Vec gap = p.dx * p.dx + p.dy * p.dy, b = 2.0 * (p.target_radius + p.dy) * p.target_radius;
  const Mask far = gap > 15.0 * b;
  if (all(far)) return moments_from_series(gap, b);
  RingMoments m = moments_from_elliptic_integrals(p, gap, b);
  if (any(far)) {
    const RingMoments series = moments_from_series(gap, b);
    for (int k = 0; k < 3; ++k) m.first[k] = select(far, series.first[k], m.first[k]);
    for (int k = 0; k < 4; ++k) m.third[k] = select(far, series.third[k], m.third[k]);
    for (int k = 0; k < 5; ++k) m.fifth[k] = select(far, series.fifth[k], m.fifth[k]);
  }
  return m;
}

// The moments of a weight times (constant + slope h), cos(phi) and sin^2(phi).
template <std::size_t Size>
SR_INLINE Moments<Size - 1> times_linear(const std::array<Vec, Size>& m, Vec constant, Vec slope) {
  Moments<Size - 1> product;
  for (std::size_t k = 0; k + 1 < Size; ++k) product[k] = constant * m[k] + slope * m[k + 1];
  return product;
}
template <std::size_t Size>
SR_INLINE Moments<Size - 1> times_cosine(const std::array<Vec, Size>& m) {
  Moments<Size - 1> product;
  for (std::size_t k = 0; k + 1 < Size; ++k) product[k] = m[k] - m[k + 1];
  return product;
}
template <std::size_t Size>
SR_INLINE Moments<Size - 2> times_sine_squared(const std::array<Vec, Size>& m) {
  Moments<Size - 2> product;
  for (std::size_t k = 0; k + 2 < Size; ++k) product[k] = 2.0 * m[k + 1] - m[k + 2];
  return product;
}

}  // namespace stressraiser::SR_ISA
