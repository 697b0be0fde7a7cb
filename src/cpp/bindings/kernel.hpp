// An elementwise kernel as Python holds it.
#pragma once

#include <functional>

#include "bindings/bindings.hpp"
#include "formulas/block.hpp"

namespace stressraiser {

struct Kernel {
  int inputs;
  std::function<Counts(const Block&)> evaluate;
};

}  // namespace stressraiser
