#include "quadrature/rules.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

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

std::vector<double> tabulate_legendre() {
  std::vector<double> table(kTabulatedTerms * GaussTable::start(kLargestTabulatedRule + 1));
  double basis[kTabulatedTerms];
  for (int size = 1; size <= kLargestTabulatedRule; ++size) {
    const Rule gauss = gauss_rule(size);
    double* const rows = &table[kTabulatedTerms * GaussTable::start(size)];
    for (int q = 0; q < size; ++q) {
      legendre(gauss.nodes[q], kTabulatedTerms, basis);
      for (int k = 0; k < kTabulatedTerms; ++k) rows[k * size + q] = gauss.weights[q] * basis[k];
    }
  }
  return table;
}

const std::vector<double> legendre_table = tabulate_legendre();

}  // namespace

Rule gauss_rule(int size) {
  size = std::clamp(size, 1, kLargestGaussRule);
  const int start = GaussTable::start(size);
  return {&gauss_table.nodes[start], &gauss_table.weights[start], size};
}

const double* weighted_legendre(int size) {
  return &legendre_table[kTabulatedTerms * GaussTable::start(size)];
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

}  // namespace stressraiser
