// The damage of one cycle in each lane, by stress or by strain.
#pragma once

#include <cmath>

#include "damage/problem.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

inline constexpr double kTiny = 1e-150;  // stands for 0 in a logarithm, and may be squared

SR_INLINE Vec safe_log(Vec x) { return log(clamp(x, kTiny, 1 / kTiny)); }
// No cycle does more than break the part.
SR_INLINE Vec damage_from_log(Vec log_damage) { return exp(clamp(log_damage, -700, 0)); }

// As MeanStressRule.overload in fatigue/_mean_stress.py.
SR_INLINE Vec overload(const DamageProblem& problem, Vec a, Vec m) {
  const auto& [linear, quadratic, unused] = problem.mean_rule;
  if (problem.is_swt) return sqrt(a * (quadratic[0] * a + quadratic[1] * m));
  const Vec room = max(1.0 - m * (linear[1] + quadratic[2] * m), splat(kTiny));
  const Vec slope = linear[0] + quadratic[1] * m;
  if (quadratic[0] == 0) return a * slope / room;
  return a * (slope + sqrt(slope * slope + 4 * quadratic[0] * room)) / (2.0 * room);
}

// Basquin's line, with another slope below the knee.
SR_INLINE Vec stress_damage(const DamageProblem& problem, const LifeCurve& curve, Vec amplitude, Vec mean) {
  const Vec ratio = overload(problem, amplitude * (1 / curve.limit), mean * (1 / curve.mean_limit));
  const bool is_cut_off = curve.lower_slope == kInfinity;
  const Vec slope = select(ratio > 1.0, splat(curve.slope), splat(is_cut_off ? 0 : curve.lower_slope));
  const Vec damage = min(exp(clamp(slope * safe_log(ratio), -650, 650)) * (1 / curve.knee), splat(1));
  return select(ratio > (is_cut_off ? 1.0 : 0.0), damage, Vec{});
}

// The x at which exp(a + p x) + exp(b + q x) = exp(y), for p and q of one sign. The logarithm of the sum is
// convex and nearly straight, so Newton's steps from the nearer asymptote never overshoot.
SR_INLINE Vec solve_two_powers(Vec a, double p, Vec b, double q, Vec y) {
  const Vec by_first = (y - a) * (1 / p), by_second = (y - b) * (1 / q);
  Vec x = p > 0 ? min(by_first, by_second) : max(by_first, by_second);
  for (int step = 0; step < 30; ++step) {
    const Vec first = exp(clamp(a + p * x - y, -700, 1)), second = exp(clamp(b + q * x - y, -700, 1));
    const Vec total = first + second, excess = log(total);
    x -= excess * total / (p * first + q * second);
    if (all(abs(excess) < 1e-6)) break;  // that step has squared the error
  }
  return x;
}

class LocalStrain {
 public:
  struct State {
    Vec stress, strain;
  };

  explicit LocalStrain(const DamageProblem& problem)
      : material_(problem.strain),
        is_swt_(problem.is_swt),
        log_modulus_(std::log(material_.modulus)),
        log_strength_(std::log(material_.cyclic_strength)),
        log_sigma_f_(std::log(material_.sigma_f)),
        log_eps_f_(std::log(material_.eps_f)),
        log_kp_(std::log(material_.kp)) {}

  // Neuber 1961 on the cyclic curve of Ramberg and Osgood, for an elastic stress that is not negative. With a
  // finite Kp the section yields too, as in the FKM guideline "Nichtlinear".
  SR_INLINE State at(Vec elastic) const {
    const double power = 1 / material_.hardening;
    Vec work = elastic * elastic * (1 / material_.modulus);
    if (material_.kp < kInfinity) {
      const Vec log_plastic = power * (safe_log(elastic) - (log_kp_ + log_strength_));
      work += elastic * material_.kp * exp(clamp(log_plastic, -700, 300));
    }
    const Vec stress = exp(
        solve_two_powers(splat(-log_modulus_), 2, splat(-power * log_strength_), 1 + power, safe_log(work)));
    return {stress, work / stress};
  }

  // Smith, Watson and Topper 1970, or Morrow 1968 with the mean in the elastic term.
  SR_INLINE Vec damage(const LifeCurve& curve, State amplitude, Vec mean) const {
    if (is_swt_) {
      const Vec work = (amplitude.stress + mean) * amplitude.strain;
      const Vec log_reversals =
          solve_two_powers(splat(2 * log_sigma_f_ - log_modulus_), 2 * curve.b,
                           splat(log_sigma_f_ + log_eps_f_), curve.b + material_.c, safe_log(work));
      return select(work > 0.0, damage_from_log(kLn2 - log_reversals), Vec{});
    }
    const Vec log_reversals = solve_two_powers(safe_log(material_.sigma_f - mean) - log_modulus_, curve.b,
                                               splat(log_eps_f_), material_.c, safe_log(amplitude.strain));
    return select(amplitude.strain > 0.0, damage_from_log(kLn2 - log_reversals), Vec{});
  }

 private:
  StrainLife material_;
  bool is_swt_;
  double log_modulus_, log_strength_, log_sigma_f_, log_eps_f_, log_kp_;
};

}  // namespace stressraiser::SR_ISA
