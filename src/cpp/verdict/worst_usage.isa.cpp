// The worst point of a surface under each of many load cases, by branch and bound with a case in each lane.
//
// A cell is passed over only if it cannot raise the usage of any lane, so no case depends on its neighbours.
#include <algorithm>

#include "simd/entry_points.hpp"
#include "verdict/equivalent.hpp"
#include "verdict/stress_tree.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr double kRounding = 1 + 1e-13;  // so that points of equal stress are not all visited

// Each component of a stress lies within `spread` of `centre`.
struct Bounded {
  Vec centre[3], spread[3];

  SR_INLINE Vec most(int component) const { return abs(centre[component]) + spread[component]; }
};

struct Cases {
  Vec weights[kWeights], sizes[kWeights];

  SR_INLINE Bounded stress(const Cell& cell, int first) const {
    Bounded sum;
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      sum.centre[c] = weights[first] * cell.centre[first][c] +
                      weights[first + 1] * cell.centre[first + 1][c] +
                      weights[first + 2] * cell.centre[first + 2][c];
      sum.spread[c] = sizes[first] * cell.spread[first][c] + sizes[first + 1] * cell.spread[first + 1][c] +
                      sizes[first + 2] * cell.spread[first + 2][c];
    }
    return sum;
  }
};

SR_INLINE Vec equivalent(const Bounded& stress) {
  return equivalent_stress(stress.most(0), stress.most(1), stress.most(2));
}

SR_INLINE Vec squared_von_mises(const Bounded& amplitude, const Bounded& mean, double sign) {
  const auto most = [&](int c) {
    return abs(mean.centre[c] + sign * amplitude.centre[c]) + (mean.spread[c] + amplitude.spread[c]);
  };
  const Vec centre = most(0), half = most(1), shear = most(2);
  return centre * centre + 3.0 * (half * half + shear * shear);
}

// No point of the cell has a higher usage, and a leaf has just this.
SR_INLINE Vec bound(const Cell& cell, const Cases& cases, const Criterion& rule) {
  const Bounded amplitude = cases.stress(cell, 0), mean = cases.stress(cell, kWeights / 2);
  if (rule.at_cycle_ends)
    return square_root(max(squared_von_mises(amplitude, mean, 1), squared_von_mises(amplitude, mean, -1)));
  const Vec a = equivalent(amplitude), m = equivalent(mean);
  const Vec linear = rule.linear[0] * a + rule.linear[1] * m;
  if (rule.quadratic[0] == 0 && rule.quadratic[1] == 0 && rule.quadratic[2] == 0) return linear;
  const Vec quadratic = a * (rule.quadratic[0] * a + rule.quadratic[1] * m) + rule.quadratic[2] * m * m;
  return 0.5 * linear + square_root(0.25 * linear * linear + quadratic);
}

struct Pending {
  Vec bound;
  int cell;
};

void search(StressTree& tree, const Criterion& rule, const Cases& cases, std::vector<Pending>& pending,
            Vec& usage, Vec& leaves) {
  Pending now{bound(tree.cell(0), cases, rule), 0};
  usage = select(now.bound < kInfinity, usage, splat(kInfinity));  // an overflow must not pass for safety
  while (true) {
    const Mask is_higher = now.bound > usage * kRounding;
    if (any(is_higher) && !tree.cell(now.cell).is_leaf) {
      const int first = tree.children_of(now.cell);
      const Pending one{bound(tree.cell(first), cases, rule), first};
      const Pending other{bound(tree.cell(first + 1), cases, rule), first + 1};
      const bool one_leads = 2 * count(is_higher & (one.bound > other.bound)) > count(is_higher);
      pending.push_back(one_leads ? other : one);
      now = one_leads ? one : other;
      continue;
    }
    usage = select(is_higher, now.bound, usage);
    leaves = select(is_higher, splat(now.cell), leaves);
    if (pending.empty()) return;
    now = pending.back();
    pending.pop_back();
  }
}

}  // namespace

void raise_usage(StressTree& tree, const Criterion& rule, const LoadCases& all) {
  std::vector<Pending> pending;
  const int size = static_cast<int>(all.size);
  const std::vector<int> order = tree.alike_together(all.weights, size);
  for (int first = 0; first < size; first += kLanes) {
    const int lanes = std::min(kLanes, size - first);
    const auto read = [&](const double* values) {
      Vec own{};
      for (int lane = 0; lane < kLanes; ++lane) own[lane] = values[order[first + std::min(lane, lanes - 1)]];
      return own;
    };
    Cases cases;
    for (int w = 0; w < kWeights; ++w) {
      cases.weights[w] = read(all.weights[w]);
      cases.sizes[w] = abs(cases.weights[w]);
    }
    Vec usage = read(all.usage), leaves{};
    search(tree, rule, cases, pending, usage, leaves);
    for (int lane = 0; lane < lanes; ++lane) {
      all.usage[order[first + lane]] = usage[lane];
      if (all.leaves) all.leaves[order[first + lane]] = static_cast<int>(leaves[lane]);
    }
  }
}

}  // namespace stressraiser::SR_ISA
