// Basquin's curve, under a rule for the mean stress. See MeanStressRule in fatigue/_mean_stress.py.
#pragma once

#include <array>

namespace stressraiser {

// The inputs are Kf, the amplitude, the mean, the strength, the smooth limit, the slope and the knee. Those
// that need an error or a warning, but for a short life, count as rejected.
struct LifeRule {
  std::array<double, 2> linear;
  std::array<double, 3> quadratic;
  bool is_over_strength;  // the mean is, and not over the smooth limit
  bool kf_on_mean;
  bool is_shear;  // which has no compressive side
};

}  // namespace stressraiser
