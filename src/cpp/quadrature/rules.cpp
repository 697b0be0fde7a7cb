#include "quadrature/rules.hpp"

#include <algorithm>
#include <cmath>

#include "quadrature/log_rule_table.hpp"

namespace stressraiser {
namespace {

// Filled when the module loads, so that no lock can be held across a fork.
struct GaussTable {
  std::vector<double> nodes, weights;
  static int start(int size) { return size * (size - 1) / 2; }

  GaussTable() : nodes(start(kLargestGaussRule + 1)), weights(nodes.size()) {
    double ratio[kLargestGaussRule + 1];
    for (int k = 1; k <= kLargestGaussRule; ++k) ratio[k] = (k - 1.0) / k;
    for (int n = 1; n <= kLargestGaussRule; ++n) {
      for (int i = 0; 2 * i < n; ++i) {
        // Tricomi's estimate, then Newton's method.
        double t = -(1 - (n - 1.0) / (8.0 * n * n * n)) * std::cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (double step = 1; std::abs(step) > 1e-15; t -= step) {
          double before = 1, value = t;
          for (int k = 2; k <= n; ++k) {
            const double next = t * value + ratio[k] * (t * value - before);
            before = value;
            value = next;
          }
          slope = n * (before - t * value) / (1 - t * t);
          step = value / slope;
        }
        const int low = start(n) + i, high = start(n) + n - 1 - i;
        nodes[low] = t;
        nodes[high] = -t;
        weights[low] = weights[high] = 2 / ((1 - t * t) * slope * slope);
      }
    }
  }
};

const GaussTable gauss_table;

}  // namespace

Rule gauss_rule(int size) {
  size = std::clamp(size, 1, kLargestGaussRule);
  const int start = GaussTable::start(size);
  return {&gauss_table.nodes[start], &gauss_table.weights[start], size};
}

Rule log_rule(int size) {
  if (size <= 8) return {kLogNodes8, kLogWeights8, 8};
  if (size <= 12) return {kLogNodes12, kLogWeights12, 12};
  if (size <= 16) return {kLogNodes16, kLogWeights16, 16};
  return {kLogNodes20, kLogWeights20, 20};
}

void legendre(double t, int size, double* values, double* slopes) {
  double before = 0, value = 1, slope = 0;
  for (int k = 0; k < size; ++k) {
    values[k] = value;
    if (slopes) slopes[k] = slope;
    slope = t * slope + (k + 1) * value;
    const double keep = k / (k + 1.0), next = (1 + keep) * t * value - keep * before;
    before = value;
    value = next;
  }
}

NearRule near_rule(double centre, double offset, int terms, double log_accuracy) {
  const double left = centre + 1, right = centre - 1, height = offset * offset;
  // Gauss converges at the rate of the Bernstein ellipse through the pole. Single precision will do.
  const float axis =
      static_cast<float>(std::sqrt(left * left + height) + std::sqrt(right * right + height)) / 2;
  const double rate = std::log(std::max(axis + std::sqrt(std::max(axis * axis - 1, 0.0f)), 1.001f));
  const double plain = std::max<double>(terms, 0.5 * log_accuracy / rate + 0.25 * terms + 1);
  if (plain < terms + 12) return {static_cast<int>(std::ceil(plain)), 0, 0, 0, 0};

  offset = std::max({offset, 0.3 * (std::abs(centre) - 1), 1e-14});
  const double low = std::asinh(-left / offset), high = std::asinh(-right / offset), span = (high - low) / 2;
  const double mapped = 0.5 * log_accuracy / std::asinh(M_PI / 2 / span) + 0.5 * terms + 1;
  if (plain <= mapped) return {static_cast<int>(std::ceil(plain)), 0, 0, 0, 0};
  return {static_cast<int>(std::ceil(std::max<double>(mapped, terms + 4))), centre, offset, (high + low) / 2,
          span};
}

}  // namespace stressraiser
