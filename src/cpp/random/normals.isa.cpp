#include "random/normals.hpp"

#include "simd/entry_points.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {
namespace {

// SplitMix64 (Steele, Lea and Flood 2014), as 52 bits strictly between 0 and 1.
SR_INLINE Vec uniform(std::uint64_t key, Bits position) {
  Bits z = key + position * 0x9e3779b97f4a7c15u;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
  return Vec(((z ^ (z >> 31)) >> 12) | Bits(splat(1.0))) - (1 - 0x1p-53);
}

}  // namespace

// Box and Muller's transform. `first` and `size` are multiples of kNormalGroup.
void random_normals(const NormalStream& stream, std::uint64_t first, double* out, std::size_t size) {
  constexpr int kHalf = kNormalGroup / 2;
  Bits lanes{};
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = lane;
  for (std::size_t group = 0; group < size; group += kNormalGroup) {
    for (std::size_t i = group; i < group + kHalf; i += kLanes) {
      const Vec squared = -2.0 * log(uniform(stream.key, lanes + (first + i)));
      const Vec radius = stream.deviation * squared * rsqrt(squared);
      Vec sine, cosine;
      sine_cosine(uniform(stream.key, lanes + (first + i + kHalf)), sine, cosine);
      store(out + i, stream.mean + radius * cosine);
      store(out + i + kHalf, stream.mean + radius * sine);
    }
  }
  for (std::size_t i = 0; stream.exponential && i < size; i += kLanes) store(out + i, exp(load(out + i)));
}

}  // namespace stressraiser::SR_ISA
