// A kernel as a plain C function of its sizes. Such a function has no state, so each is a slot of its own.
#include <algorithm>
#include <cmath>
#include <utility>

#include "bindings/kernel.hpp"

namespace stressraiser {
namespace {

constexpr int kMostSizes = 8, kSlots = 64;
constexpr double kMostAngle = 150;  // a standard table has no asymptote beyond it

struct Slot {
  Kernel kernel;
  std::vector<double> others;  // the inputs after the sizes
};

// Never freed, since compiled code may keep a function's address for ever.
const Slot* slots[kMostSizes][kSlots];

__attribute__((noinline)) double by_block(const Slot& slot, const double* sizes, int count) {
  alignas(64) double columns[kMostInputs + 1][kPadding];
  Block block{{}, columns[kMostInputs], 1};
  for (int k = 0; k < slot.kernel.inputs; ++k) {
    std::fill_n(columns[k], kPadding, k < count ? sizes[k] : slot.others[k - count]);
    block.in[k] = columns[k];
  }
  const bool is_outside = slot.kernel.evaluate(block).outside > 0;
  return is_outside && slot.kernel.at_one && sizes[3] > kMostAngle ? NAN : block.out[0];
}

template <std::size_t>
using Size = double;

template <int Number, std::size_t... K>
double call(Size<K>... given) {
  const Slot& slot = *slots[sizeof...(K) - 1][Number];
  const double sizes[kMostSizes] = {given...};
  const double value = slot.kernel.at_one ? slot.kernel.at_one(slot.kernel.data, sizes) : NAN;
  return value == value ? value : by_block(slot, sizes, sizeof...(K));
}

template <int... Numbers, std::size_t... K>
std::uintptr_t address(int number, std::integer_sequence<int, Numbers...>, std::index_sequence<K...>) {
  constexpr double (*kFunctions[])(Size<K>...) = {call<Numbers, K...>...};
  return reinterpret_cast<std::uintptr_t>(kFunctions[number]);
}

template <std::size_t... Counts>
std::uintptr_t address(int number, int sizes, std::index_sequence<Counts...>) {
  const std::uintptr_t of_each[] = {
      address(number, std::make_integer_sequence<int, kSlots>{}, std::make_index_sequence<Counts + 1>{})...};
  return of_each[sizes - 1];
}

std::uintptr_t compiled(const Kernel& kernel, const std::vector<double>& others) {
  const int sizes = kernel.inputs - static_cast<int>(others.size());
  if (sizes < 1 || sizes > kMostSizes)
    throw py::value_error("a compiled function takes from 1 to " + std::to_string(kMostSizes) + " sizes");
  const Slot** const free = std::find(slots[sizes - 1], slots[sizes - 1] + kSlots, nullptr);
  const int number = static_cast<int>(free - slots[sizes - 1]);
  if (number == kSlots)
    throw py::value_error("a process can hold " + std::to_string(kSlots) +
                          " compiled functions of so many sizes");
  *free = new Slot{kernel, others};
  return address(number, sizes, std::make_index_sequence<kMostSizes>{});
}

}  // namespace

void bind_compiled(py::module_& module) { module.def("compiled", &compiled); }

}  // namespace stressraiser
