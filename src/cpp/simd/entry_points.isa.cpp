#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
#define SR_ADDRESS(result, kernel, parameters) kernel,
extern const Kernels kKernels;
const Kernels kKernels = {SR_ISA_NAME, SR_KERNELS(SR_ADDRESS)};
}  // namespace stressraiser::SR_ISA
