// Rainflow counting, by ASTM E1049-85.
#pragma once

#include <cmath>
#include <cstddef>

namespace stressraiser {

// Calls keep(slot, place) for the history's first point, its reversals and its last point, and returns how
// many there are. To spare a branch that no processor can predict, a slot may be filled several times.
template <class Keep>
std::size_t find_reversals(const double* history, std::size_t size, const Keep& keep) {
  std::size_t i = 1, slot = 1;
  if (size) keep(0, 0);
  while (i < size && history[i] == history[0]) ++i;
  if (i >= size) return size > 0;
  keep(slot, i);
  bool rises = history[i] > history[0];
  for (++i; i < size; ++i) {
    if (history[i] == history[i - 1]) continue;
    const bool now = history[i] > history[i - 1];
    slot += now != rises, rises = now;
    keep(slot, i);
  }
  return slot + 1;
}

struct Ignore {
  template <class... Arguments>
  void operator()(const Arguments&...) const {}
};

// Calls found(first, second, count) for each cycle, in the order of closing. `value` gives a reversal's
// stress. The reversals serve as the stack. If `closed`, they start and end on the highest, and all cycles
// are whole. reached(under, reversal) hears of the open reversal, if any, that each one's branch starts at.
template <class Reversal, class Value, class Found, class Reached = Ignore>
void count_cycles(Reversal* reversals, std::size_t size, bool closed, const Value& value, const Found& found,
                  const Reached& reached = {}) {
  Reversal *bottom = reversals, *top = reversals;
  for (std::size_t i = 0; i < size; ++i) {
    const Reversal next = reversals[i];
    while (top - bottom >= 2 &&
           std::abs(value(next) - value(top[-1])) >= std::abs(value(top[-1]) - value(top[-2]))) {
      if (top - bottom == 2 && !closed) {
        found(bottom[0], bottom[1], 0.5), ++bottom;
      } else {
        found(top[-2], top[-1], 1.0), top -= 2;
      }
    }
    reached(top > bottom ? top - 1 : nullptr, next);
    *top++ = next;
  }
  for (; top - bottom >= 2; ++bottom) found(bottom[0], bottom[1], 0.5);
}

}  // namespace stressraiser
