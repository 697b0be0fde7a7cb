#include "formulas/life.hpp"

#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {

Counts basquin_lives(const LifeRule& given, const Block& block) {
  const LifeRule rule = given;
  const auto [of_a, of_m] = rule.linear;
  const auto [of_aa, of_am, of_mm] = rule.quadratic;
  const std::size_t size = block.size;
  double* const out = block.out;
  const auto at = [in = block.in](int input, std::size_t i) { return load(in[input] + i); };
  Counts counts;
  for (std::size_t i = 0; i < size; i += kLanes) {
    prefetch(block.in[1], i);
    const Vec kf = at(0, i), amplitude = at(1, i), mean = at(2, i), strength = at(3, i), limit = at(4, i);
    const Vec tensile = (rule.is_shear ? abs(mean) : max(Vec{}, mean)) * (rule.kf_on_mean ? kf : splat(1));
    const Vec a = kf * amplitude, slope = at(5, i), knee = at(6, i);
    Mask is_usual = (amplitude >= 0) & (abs(mean) + amplitude < strength) & (limit > 0) &
                    (limit < kInfinity) & (slope >= 1) & (slope < kInfinity) & (knee > 0) &
                    (knee < kInfinity);
    Vec overload;
    if (rule.is_over_strength) {
      const Vec m = tensile / strength, room = max(splat(1e-300), 1.0 - m * (of_m + of_mm * m));
      const Vec rise = of_a + of_am * m;
      const Vec divisor = of_aa ? 0.5 * (rise + sqrt(rise * rise + 4 * of_aa * room)) : rise;
      overload = a * divisor / (limit * room);
      is_usual &= m < 1;
    } else {
      overload = sqrt(a * (of_aa * a + of_am * tensile)) / limit;
    }
    counts.rejected += count(~is_usual & (lane_numbers() < double(size - i)));
    store(out + i, overload);
  }
  for (std::size_t i = 0; i < size; i += kLanes) {
    const Vec overload = load(out + i);
    store(out + i, select(overload <= 1, splat(kInfinity), -at(5, i) * log(min(overload, splat(1e300)))) +
                       0.0 * min(splat(1), overload));  // which passes on a NaN
  }
  for (std::size_t i = 0; i < size; i += kLanes) {
    const Vec power = load(out + i), share = select(power < -700, Vec{}, exp(clamp(power, -700, 0)));
    store(out + i, select(power < kInfinity, at(6, i) * share, power));
  }
  return counts;
}

// The inputs are Kt, the load, the net size and the thickness. A result that is not finite counts as
// rejected.
Counts peak_stresses(double factor, int power, const Block& block) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    prefetch(block.in[1], i);
    const Vec size = load(block.in[2] + i), thickness = load(block.in[3] + i);
    const Vec section = thickness * size * (power > 1 ? size : splat(1)) * (power > 2 ? size : splat(1));
    const Vec stress = factor * load(block.in[0] + i) * load(block.in[1] + i) * reciprocal(section);
    const Mask is_usual = (abs(stress) < kInfinity) & (thickness > 0) & (thickness < kInfinity);
    counts.rejected += count(~is_usual & (lane_numbers() < double(block.size - i)));
    store(block.out + i, stress);
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
