// The fatigue notch factor by the formulas of Kishida (1964), section 3.1. fatigue/_models.py names each.
#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

SR_INLINE Vec saturated(Vec x) { return 1.0 - exp(-min(x, splat(50))); }

// From Kt, the radius, the angle and the material length.
SR_INLINE Vec sensitivity(Sensitivity model, const Block& block, std::size_t i) {
  const Vec r = load(block.in[1] + i), length = load(block.in[3] + i);
  if (model == Sensitivity::kPeterson) return r / (r + length);
  if (model == Sensitivity::kHarris) return saturated(r / length) + 0.0 * length;  // which passes on a NaN
  const Vec closed = 180.0 - load(block.in[2] + i);
  return closed / (closed + 180.0 * sqrt(length / r));
}

// From Kt, the relative stress gradient and the material length.
SR_INLINE Vec relief(Sensitivity model, const Block& block, std::size_t i) {
  const Vec drop = load(block.in[1] + i) * load(block.in[2] + i);
  if (model == Sensitivity::kSiebelStieler) return 1.0 / (1.0 + sqrt(drop));
  return (1.0 + 0.5 * drop) / ((1.0 + drop) * sqrt(1.0 + drop));
}

// From D, d, r, the angle and the model's constants. It is finite at r = 0.
SR_INLINE Vec empirical_excess(Sensitivity model, const Block& block, std::size_t i) {
  const Notches n(block, i);
  const Vec first = load(block.in[4] + i), closed = 1.0 - n.angle * (1.0 / 180);
  const Mask possible = (n.d > 0) & (n.D > n.d) & (n.D < kInfinity) & (n.r >= 0) & (n.r < kInfinity) &
                        (closed > 0) & (closed <= 1);
  Vec excess;
  if (model == Sensitivity::kKishida) {
    const Vec power = load(block.in[6] + i);
    excess =
        first * exp(max(power * log(closed), splat(-700))) * n.d / (load(block.in[5] + i) * n.d + 2.0 * n.r);
    excess += 0.0 * power;
  } else {
    constexpr double kMpaPerKgf = 9.80665;
    excess = (3.9 + 0.016 / kMpaPerKgf * first) * saturated(0.070 * n.d) * saturated(0.082 * n.d / n.r) *
             saturated(12.0 * (1.0 - n.d / n.D)) * saturated(1.7 * kPi * closed);
  }
  return select(possible, excess, splat(kNaN));
}

}  // namespace

Counts notch_factors(Sensitivity model, const Block& block) {
  const auto for_each = [&](const auto& factor) __attribute__((always_inline)) {
    for (std::size_t i = 0; i < block.size; i += kLanes) store(block.out + i, factor(i));
  };
  if (model == Sensitivity::kKishida || model == Sensitivity::kJsme) {
    for_each(
        [&](std::size_t i) { return prefetch_sizes(block, i), 1.0 + empirical_excess(model, block, i); });
  } else if (model == Sensitivity::kSiebelStieler || model == Sensitivity::kIshibashi) {
    for_each([&](std::size_t i) { return max(splat(1), load(block.in[0] + i) * relief(model, block, i)); });
  } else {
    for_each(
        [&](std::size_t i) { return 1.0 + sensitivity(model, block, i) * (load(block.in[0] + i) - 1.0); });
  }
  return {};
}

}  // namespace stressraiser::SR_ISA
