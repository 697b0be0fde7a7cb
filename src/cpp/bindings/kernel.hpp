// An elementwise kernel as Python holds it.
#pragma once

#include <functional>

#include "bindings/bindings.hpp"
#include "formulas/block.hpp"

namespace stressraiser {

struct Kernel {
  int inputs;
  std::function<Counts(const Block&)> evaluate;  // of at most kBlock points
  int outputs = 1;
  // If it is there, a quicker way to one result from the sizes alone. NaN leaves it to `evaluate`.
  double (*at_one)(const void* data, const double* sizes) = nullptr;
  const void* data = nullptr;  // which `evaluate` keeps alive
};

inline constexpr std::size_t kBlock = 512;
inline constexpr char kKernelCapsule[] = "stressraiser.Kernel";

}  // namespace stressraiser
