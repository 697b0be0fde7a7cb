// Kf = 1 + eta (Kt - 1) from (Kt, r, angle, material length), with the sensitivities eta of Kishida (1964),
// section 3.1.
#include "simd/entry_points.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

Counts notch_factors(Sensitivity model, const Block& block) {
  for (std::size_t i = 0; i < block.size; i += kLanes) {
    const Vec excess = load(block.in[0] + i) - 1.0, r = load(block.in[1] + i), length = load(block.in[3] + i);
    Vec sensitivity;
    if (model == Sensitivity::kNeuber) {
      const Vec closed = 180.0 - load(block.in[2] + i);
      sensitivity = closed / (closed + 180.0 * sqrt(length / r));
    } else if (model == Sensitivity::kPeterson) {
      sensitivity = r / (r + length);
    } else {
      sensitivity = 1.0 - exp(-min(r / length, splat(50))) + 0.0 * length;  // the last term passes on a NaN
    }
    store(block.out + i, 1.0 + sensitivity * excess);
  }
  return {};
}

}  // namespace stressraiser::SR_ISA
