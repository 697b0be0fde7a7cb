// Growth in one cycle, by each law. docs/growth.md gives the equations and their authors.
#pragma once

#include <cmath>

#include "growth/problem.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

struct Drive {
  Vec rate;    // as if there were no cut-off at the threshold
  Vec excess;  // of the range over the threshold; the crack grows where this is positive
  Mask beyond_ranges, beyond_ratios;
};

inline constexpr double kTiny = 1e-150;

// A steep law leaves the range of a double, where a crack has stopped or takes no cycle at all.
SR_INLINE Vec bounded_exp(Vec x) { return exp(clamp(x, -700, 700)); }
inline constexpr double kFastest = 1e290;

SR_INLINE Vec power_of(Vec x, Vec power) { return bounded_exp(power * log(max(x, splat(kTiny)))); }

// El Haddad, Topper and Smith (1979).
SR_INLINE Vec threshold_at(const Vec* c, Vec size) {
  const Vec length = c[constant::kShortCrack];
  if (!any(length > 0)) return c[constant::kThreshold];
  return c[constant::kThreshold] * select(length > 0, sqrt(1.0 / (1.0 + length / size)), splat(1));
}

// Curves for other ratios are interpolated at equal rates. Returns the logarithm of the rate.
inline double look_up(const Law& law, double ratio, double log_range, bool& beyond) {
  const std::size_t rates = law.log_rates.size(), last = law.ratios.size() - 1;
  std::size_t below = 0;
  while (below + 1 < last && law.ratios[below + 1] < ratio) ++below;
  const std::size_t above = std::min(below + 1, last);
  const double share =
      last ? std::clamp((ratio - law.ratios[below]) / (law.ratios[above] - law.ratios[below]), 0.0, 1.0) : 0;
  const auto knot = [&](std::size_t j) {
    return (1 - share) * law.log_ranges[below * rates + j] + share * law.log_ranges[above * rates + j];
  };
  std::size_t low = 0, high = rates - 1;
  while (high - low > 1) (knot((low + high) / 2) <= log_range ? low : high) = (low + high) / 2;
  const double along = (log_range - knot(low)) / (knot(high) - knot(low));
  beyond = along < -1e-9 || along > 1 + 1e-9;
  return law.log_rates[low] + along * (law.log_rates[high] - law.log_rates[low]);
}

// `high` and `low` are the ends of the cycle's K.
SR_INLINE Drive drive(const Law& law, LawKind kind, const Vec* c, Vec high, Vec low, Vec threshold) {
  using namespace constant;
  const Mask opens = high > 0;
  high = max(high, splat(kTiny));
  Mask beyond{}, beyond_ratios{};
  if (kind == LawKind::kNasgro) {
    beyond_ratios = low < law.least_ratio * high;
    low = max(low, -2.0 * high);
  } else if (!law.full_range) {
    low = max(low, kind == LawKind::kTable ? high * std::min(law.ratios[0], 0.0) : Vec{});
  }
  Vec range = high - low, rate{};
  const auto reserve = [&] { return max(1.0 - high / c[kCritical], splat(1e-9)); };
  switch (kind) {
    case LawKind::kWalker:
      range = high * power_of(range / high, c[kShape]);
      [[fallthrough]];
    case LawKind::kParis:
      rate = power_of(range, c[kPower]);
      break;
    case LawKind::kForman:
      rate = power_of(range, c[kPower] - 1.0) * high / (c[kCritical] * reserve());
      break;
    case LawKind::kHartmanSchijve:
      rate = power_of((range - threshold) / sqrt(reserve()), c[kPower]);
      break;
    case LawKind::kNasgro: {
      const Vec r = low / high, a0 = c[kOpening], a1 = c[kOpeningSlope];
      const Vec a3 = 2.0 * a0 + a1 - 1.0, a2 = 1.0 - a0 - a1 - a3;
      const Vec open = high * (1.0 - select(r < 0, a0 + a1 * r, max(r, a0 + r * (a1 + r * (a2 + r * a3)))));
      range = max(range, splat(kTiny));
      threshold *= power_of(open / ((1.0 - a0) * range), -1.0 - select(r < 0, c[kCthNegative], c[kCth]) * r);
      rate =
          bounded_exp(c[kPower] * log(max(open, splat(kTiny))) +
                      c[kShape] * log(max(1.0 - threshold / range, splat(kTiny))) - c[kQ] * log(reserve()));
      break;
    }
    case LawKind::kTable: {
      if (law.peak_below_zero) range = min(range, high);
      const Vec log_range = log(max(range, splat(kTiny))), ratio = low / high;
      beyond_ratios = (ratio < law.least_ratio) | (ratio > law.most_ratio);
      for (int lane = 0; lane < kLanes; ++lane) {
        bool outside;
        rate[lane] = std::clamp(look_up(law, ratio[lane], log_range[lane], outside), -600.0, 600.0);
        beyond[lane] = -outside;
      }
      rate = exp(rate);
      break;
    }
    case LawKind::kKeepShape:
      return {splat(1), splat(1), beyond, beyond};
  }
  // A crack also stops as its peak falls to zero, however large the range.
  const Vec excess = select(opens & (range > 4 * kTiny), min(range - threshold, high), splat(-1));
  return {min(c[kC] * rate, splat(kFastest)), excess, beyond & (excess > 0), beyond_ratios & (excess > 0)};
}

// The ends of K for stresses from `one` to `other`. Shear has no sign that closes the crack.
SR_INLINE void cycle_ends(Vec one, Vec other, Vec residual, bool shears, Vec& high, Vec& low) {
  high = max(one, other) + residual, low = min(one, other) + residual;
  if (shears) {
    const Mask mirrored = high + low < 0;
    const Vec top = select(mirrored, -low, high);
    low = select(mirrored, -high, low), high = top;
  }
}

// How fast the half length grows, times depth / half_length, if the front is to stay an ellipse while it
// advances by `normal` at the angle whose sine is given.
SR_INLINE Vec length_rate(Vec depth_rate, Vec normal, Vec aspect, Vec sine) {
  const Vec squared = sine * sine, rest = 1.0 - squared;
  return max((normal * sqrt(aspect * aspect * rest + squared) - depth_rate * squared) / rest, Vec{});
}

SR_INLINE Vec gather(const Spread& spread, std::size_t first, std::size_t size) {
  if (!spread.stride) return splat(spread[0]);
  if (first + kLanes <= size) return load(spread.values + first);
  Vec values;
  for (int lane = 0; lane < kLanes; ++lane) values[lane] = spread[std::min(first + lane, size - 1)];
  return values;
}

}  // namespace stressraiser::SR_ISA
