// Normal variates that are a function of their key and position alone, so that any worker can make any part.
#pragma once

#include <cstdint>

namespace stressraiser {

// Variates come in groups of this size, whatever the vector width.
inline constexpr int kNormalGroup = 16;

// mean + deviation z, or its exponential.
struct NormalStream {
  std::uint64_t key;
  double mean, deviation;
  bool exponential;
};

}  // namespace stressraiser
