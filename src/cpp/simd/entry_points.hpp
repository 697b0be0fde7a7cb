// Declares the kernels of the instruction set being compiled.
#pragma once

#include "simd/dispatch.hpp"

namespace stressraiser::SR_ISA {
#define SR_DECLARE(result, kernel, parameters) result kernel parameters;
SR_KERNELS(SR_DECLARE)
#undef SR_DECLARE
}  // namespace stressraiser::SR_ISA
