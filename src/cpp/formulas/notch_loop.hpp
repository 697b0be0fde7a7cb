// The loop over notches that every Kt formula shares, with its checks.
#pragma once

#include "formulas/block.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

inline constexpr double kSlack = 1e-6;  // a shape on the border of a range counts as inside it

SR_INLINE Mask within(Vec x, double low, double high) {
  return (x >= low * (1 - kSlack)) & (x <= high * (1 + kSlack));
}

// Hardware prefetching stops at each page, which leaves a kernel waiting for memory.
SR_INLINE void prefetch(const double* array, std::size_t i) { __builtin_prefetch(array + i + 256); }
SR_INLINE void prefetch_sizes(const Block& block, std::size_t i) {
  for (int k = 0; k < 3; ++k) prefetch(block.in[k], i);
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
    return (d > 0) & (D > d) & (D < kInfinity) & (r > 0) & (r < kInfinity) & (angle >= 0) & (angle < 180) &
           (nu == nu);
  }
};

// Sets impossible shapes to NaN and counts them, and counts possible ones that are not `inside`.
SR_INLINE Vec screened(const Notches& n, Vec kt, Mask inside, Counts& counts) {
  const Mask possible = n.possible();
  counts.outside += count(possible & ~inside);
  counts.rejected += count(n.known() & ~possible);
  return select(possible, kt, splat(kNaN));
}

// `formula(notches, inside)` returns Kt and says which shapes lie in its checked range.
template <class Function>
SR_INLINE Counts for_each_notch(const Block& block, const Function& formula) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += 2 * kLanes) {
    // Two vectors at once, so that one's arithmetic fills the waits in the other's.
    const Notches n[2] = {{block, i}, {block, i + kLanes}};
    Mask inside[2];
    const Vec kt[2] = {formula(n[0], inside[0]), formula(n[1], inside[1])};
    for (int k = 0; k < 2; ++k) {
      prefetch_sizes(block, i + k * kLanes);
      store(block.out + i + k * kLanes, screened(n[k], kt[k], inside[k], counts));
    }
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
