#include "random/normals.hpp"

#include <algorithm>

#include "simd/entry_points.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {
namespace {

// SplitMix64 (Steele, Lea and Flood 2014), as 52 bits strictly between 0 and 1.
SR_INLINE Vec uniform(Bits z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
  return Vec(((z ^ (z >> 31)) >> 12) | Bits(splat(1.0))) - (1 - 0x1p-53);
}

}  // namespace

// Box and Muller's transform. `first` and `size` are multiples of kNormalGroup.
void random_normals(const NormalStream& stream, std::uint64_t first, double* out, std::size_t size) {
  constexpr int kHalf = kNormalGroup / 2;
  constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15u;
  Bits steps{};
  for (int lane = 0; lane < kLanes; ++lane) steps[lane] = lane * kGolden;
  const auto [key, mean, deviation, exponential] = stream;
  // Short loops over a piece that stays in the cache: the processor overlaps their turns well.
  for (std::size_t start = 0; start < size; start += 256) {
    const std::size_t end = std::min(start + 256, size);
    const auto next = [](std::size_t i) { return i + kLanes + ((i + kLanes) & kHalf); };  // over first halves
    for (std::size_t i = start; i < end; i += kLanes)
      store(out + i, uniform(steps + (key + (first + i) * kGolden)));
    for (std::size_t i = start; i < end; i = next(i)) store(out + i, -2.0 * log(load(out + i)));
    for (std::size_t i = start; i < end; i = next(i))
      store(out + i, deviation * load(out + i) * rsqrt(load(out + i)));
    for (std::size_t i = start; i < end; i = next(i)) {
      Vec sine, cosine;
      sine_cosine(load(out + i + kHalf), sine, cosine);
      store(out + i + kHalf, mean + load(out + i) * sine);
      store(out + i, mean + load(out + i) * cosine);
    }
  }
  for (std::size_t i = 0; exponential && i < size; i += kLanes) store(out + i, exp(load(out + i)));
}

}  // namespace stressraiser::SR_ISA
