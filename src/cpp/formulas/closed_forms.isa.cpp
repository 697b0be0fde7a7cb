#include "formulas/handbook.hpp"
#include "formulas/noda_table.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

// Where the formulas were compared with finite elements, less the sharp, deep roots at which they run
// over 5 % high: they grow as r^(-1/2), and the truth grows more slowly.
template <Case C>
SR_INLINE Mask checked(const Ratios& p) {
  constexpr bool kTwisted = C == Case::kGroovedBarTorsion;
  constexpr double kSharp = is_shoulder(C) ? 0.08 : kTwisted ? 0.005 : 0.004;
  constexpr double kDeep = is_shoulder(C) ? 40 : 300;
  return within(p.lambda, 0.01, 0.95) & within(p.rho_over_a, 0.0007, 10) &
         ((p.rho_over_a >= kSharp) | (p.t_over_rho <= kDeep));
}

template <Case C>
Counts noda(const Block& block) {
  using Fit = Published<C>;
  return for_each_notch(block, [](const Notches& n, Mask& inside) __attribute__((always_inline)) {
    const Ratios p(n);
    inside = checked<C>(p) & (n.angle == 60);
    const Vec deep = Fit::deep(p, hyperbolic_notch<Fit::kHyperbola>(p.a_over_rho, splat(0.3)));
    return max(Fit::dispatch(p, Fit::shallow(p, 1.0 + Fit::kSlope * p.xi), deep), splat(1));
  });
}

template <Case C>
Counts neuber(const Block& block) {
  using Fit = Published<C>;
  return for_each_notch(block, [](const Notches& n, Mask& inside) __attribute__((always_inline)) {
    const Ratios p(n);
    inside = checked<C>(p) & within(n.angle, 0, 90);
    return combine_limits(1.0 + Fit::kSlope * p.xi, hyperbolic_notch<Fit::kHyperbola>(p.a_over_rho, n.nu), 2);
  });
}

template <Case C>
Counts closed_form(Formula formula, const Block& block) {
  constexpr int kLoad = static_cast<int>(C) % 5;  // beyond 2 for plates
  if (formula == Formula::kNoda) return noda<C>(block);
  if (formula == Formula::kNeuber) return neuber<C>(block);
  if constexpr (kLoad < 3) {
    return for_each_notch(block, [formula](const Notches& n, Mask& inside) {
      return formula == Formula::kDin743 ? din743<is_shoulder(C), kLoad>(n, inside)
                                         : peterson<kLoad>(n, inside);
    });
  }
  return {};
}

template <int... Index>
Counts closed_form(Formula formula, Case which, const Block& block, std::integer_sequence<int, Index...>) {
  constexpr Counts (*kCases[])(Formula, const Block&) = {closed_form<static_cast<Case>(Index)>...};
  return kCases[static_cast<int>(which)](formula, block);
}

}  // namespace

Counts closed_form_kt(Formula formula, Case which, const Block& block) {
  return closed_form(formula, which, block, std::make_integer_sequence<int, 9>());
}

Counts check_shapes(const Block& block) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    prefetch_sizes(block, i);
    const Vec D = load(block.in[0] + i), d = load(block.in[1] + i), r = load(block.in[2] + i);
    const Vec angle = load(block.in[3] + i);
    if (all((d > 0) & (D > d) & (D < kInfinity) & (r >= 0) & (r < kInfinity) & (angle >= 0) & (angle < 180)))
      continue;
    counts.rejected += count((D <= 0) | (d <= 0) | (d >= D) | (D == kInfinity) | (d == kInfinity) | (r < 0) |
                             (r == kInfinity) | (angle < 0) | (angle >= 180));
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
