// The loop over notches that every Kt formula shares, with its checks.
#pragma once

#include "formulas/block.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

inline constexpr double kSlack = 1e-6;  // a shape on the border of a range counts as inside it

SR_INLINE Mask within(Vec x, double low, double high) { return (x >= low * (1 - kSlack)) & (x <= high * (1 + kSlack)); }

// Hardware prefetching stops at each page, which leaves a kernel waiting for memory.
SR_INLINE void prefetch_sizes(const Block& block, std::size_t i) {
  for (int k = 0; k < 3; ++k) __builtin_prefetch(block.in[k] + i + 256);
}

struct Notches {
  Vec D, d, r, angle, nu;

  SR_INLINE Notches(const Block& block, std::size_t i)
      : D(load(block.in[0] + i)),
        d(load(block.in[1] + i)),
        r(load(block.in[2] + i)),
        angle(load(block.in[3] + i)),
        nu(load(block.in[4] + i)) {}

  SR_INLINE Mask known() const { return (D == D) & (d == d) & (r == r) & (angle == angle) & (nu == nu); }
  SR_INLINE Mask possible() const {
    return (d > 0) & (D > d) & (D < kInfinity) & (r > 0) & (r < kInfinity) & (angle >= 0) & (angle < 180) & (nu == nu);
  }
};

// Sets impossible shapes to NaN and counts them, and counts possible ones that are not `inside`.
SR_INLINE Vec screened(const Notches& n, Vec kt, Mask inside, Counts& counts) {
  const Mask possible = n.possible();
  counts.outside += count(possible & ~inside);
  counts.rejected += count(n.known() & ~possible);
  return select(possible, kt, splat(kNaN));
}

// `formula(notches, inside)` returns Kt and says which shapes lie in its checked range. Only finite
// ratios of positive sizes, and angles and Poisson's ratios that are not NaN, may count as inside.
template <class Function>
SR_INLINE Counts for_each_notch(const Block& block, const Function& formula) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    prefetch_sizes(block, i);
    const Notches n(block, i);
    Mask inside;
    Vec kt = formula(n, inside);
    if (!all(inside & (n.d > 0))) kt = screened(n, kt, inside, counts);
    store(block.out + i, kt);
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
