#include "growth/laws.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {

// The inputs are the range, the ratio, the crack's size, and the constants. The counts are of the rates
// beyond the law's ranges (`outside`) and beyond its ratios (`rejected`).
Counts growth_rates(const Law& law, const Block& block) {
  Counts counts;
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    Vec c[constant::kCount];
    const Vec range = load(block.in[0] + i), ratio = load(block.in[1] + i), size = load(block.in[2] + i);
    Vec check = range + ratio + size;
    for (int k = 0; k < constant::kCount; ++k) c[k] = load(block.in[3 + k] + i), check += abs(c[k]);
    const Vec high = range / (1.0 - ratio);
    const Drive found = drive(law, law.kind, c, high, high - range, threshold_at(c, size));
    const Vec rate =
        select(high >= c[constant::kCritical], splat(kInfinity), select(found.excess > 0, found.rate, Vec{}));
    store(block.out + i, select(check == check, rate, splat(kNaN)));
    counts.outside += count(found.beyond_ranges & (check == check));
    counts.rejected += count(found.beyond_ratios & (check == check));
  }
  return counts;
}

}  // namespace stressraiser::SR_ISA
