// How to integrate over (-1, 1) a polynomial times a kernel with poles at t = centre +- i height.
// Each SIMD lane has poles of its own.
#pragma once

#include <algorithm>

#include "quadrature/rules.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

struct Poles {
  Vec centre, height;
};

SR_INLINE int largest_size(Vec sizes) { return static_cast<int>(largest(sizes) + 0.999); }

// The kernel's Legendre coefficients fall as exp(-rate k), by the Bernstein ellipse through the poles.
SR_INLINE Vec decay_rate(const Poles& poles) {
  const Vec axis = 0.5 * (hypot(poles.centre + 1.0, poles.height) + hypot(poles.centre - 1.0, poles.height));
  const Vec squared = max(axis * axis - 1.0, splat(1e-6));
  return kLn2 * quick_log2(axis + squared * rsqrt(squared));
}

SR_INLINE Vec gauss_sizes(Vec rate, int terms, double log_accuracy) {
  return max(0.5 * log_accuracy * reciprocal(rate) + (0.25 * terms + 1), splat(terms));
}

// Gauss in s, where t = centre + offset sinh(middle + span s) (Johnston and Elliott 2005).
class SinhRule {
 public:
  SR_INLINE SinhRule(const Poles& poles, int terms, double log_accuracy)
      : centre_(poles.centre), offset_(max(max(poles.height, 0.3 * (abs(centre_) - 1.0)), splat(1e-14))) {
    const Vec low = asinh((-1.0 - centre_) / offset_), high = asinh((1.0 - centre_) / offset_);
    middle_ = 0.5 * (high + low);
    span_ = 0.5 * (high - low);
    const Vec sizes = 0.5 * log_accuracy / asinh(kPi / 2 / span_) + (0.5 * terms + 1);
    gauss_ = gauss_rule(std::max(largest_size(sizes), terms + 4));
  }

  int size() const { return gauss_.size; }

  SR_INLINE void node(int q, Vec& t, Vec& weight) const {
    const Vec growth = exp(middle_ + span_ * gauss_.nodes[q]), decay = reciprocal(growth);
    t = centre_ + 0.5 * offset_ * (growth - decay);
    weight = 0.5 * gauss_.weights[q] * offset_ * span_ * (growth + decay);
  }

 private:
  Vec centre_, offset_, middle_, span_;
  Rule gauss_;
};

}  // namespace stressraiser::SR_ISA
