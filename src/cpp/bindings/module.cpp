#include <cstdlib>

#include "bindings/bindings.hpp"
#include "simd/dispatch.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace stressraiser;
  // Once it has freed a block this large, glibc keeps smaller ones for reuse. Until then, each matrix and
  // each batch of samples comes in fresh pages, and faulting those in can take longer than the work.
  void* volatile block = std::malloc(16 << 20);
  std::free(block);
  module.def("instruction_sets", &instruction_sets);
  module.def("instruction_set", [] { return kernels().name; });
  module.def("use_instruction_set", &use_instruction_set);
  bind_kernel(module);
  bind_small_calls(module);
  bind_compiled(module);
  bind_formulas(module);
  bind_random(module);
  bind_crack(module);
  bind_growth(module);
  bind_outline(module);
  bind_surrogate(module);
  bind_solver(module);
  bind_solid(module);
  bind_verdict(module);
  bind_rainflow(module);
  bind_damage(module);
}
