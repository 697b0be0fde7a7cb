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

// For 0 < x < 1, to 1e-12 of itself.
SR_INLINE Vec minus_twice_log(Vec x) {
  static constexpr auto kAtanh = taylor<7>(1, 1, 2, false);
  const Bits scaled = Bits(x * 1.4142135623730951) & Bits(splat(kInfinity));  // the nearest power of two
  const Vec exponent = Vec((scaled >> 52) | Bits(splat(0x1p52))) - (0x1p52 + 1023);
  const Vec s = (x - Vec(scaled)) / (x + Vec(scaled));
  return exponent * (-2 * kLn2) - 4.0 * s * horner(kAtanh, s * s);
}

}  // namespace

// Box and Muller's transform. `first` and `size` are multiples of kNormalGroup.
void random_normals(const NormalStream& stream, std::uint64_t first, double* out, std::size_t size) {
  constexpr int kHalf = kNormalGroup / 2;
  constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15u;
  Bits steps{};
  for (int lane = 0; lane < kLanes; ++lane) steps[lane] = lane * kGolden;
  const std::uint64_t key = stream.key;
  const double mean = stream.mean, deviation = stream.deviation;
  // Short loops over a piece that stays in the cache: the processor overlaps their turns well.
  for (std::size_t start = 0; start < size; start += 256) {
    const std::size_t end = std::min(start + 256, size);
    const auto for_each_pair = [&](const auto& action) __attribute__((always_inline)) {
      for (double* group = out + start; group < out + end; group += kNormalGroup) {
#pragma GCC unroll 4
        for (int i = 0; i < kHalf; i += kLanes) action(group + i, group + i + kHalf);
      }
    };
    Bits counters = steps + (key + (first + start) * kGolden);
    for (std::size_t i = start; i < end; i += kLanes, counters += kLanes * kGolden)
      store(out + i, uniform(counters));
    for_each_pair([](double* radius, double*) { store(radius, minus_twice_log(load(radius))); });
    for_each_pair([=](double* one, double* other) {
      // By the half angle, whose series are short. They are good to 1e-11.
      static constexpr auto kSine = taylor<8>(-1, 1, 2, true);
      static constexpr auto kCosine = taylor<9>(-1, 0, 2, true);
      const Vec radius = deviation * sqrt(load(one));
      const Vec half = (load(other) - nearest_integer(load(other))) * kPi, squared = half * half;
      const Vec sine = half * horner(kSine, squared), twice = (radius + radius) * sine;
      store(other, mean + twice * horner(kCosine, squared));
      store(one, (mean + radius) - twice * sine);
    });
  }
  for (std::size_t i = 0; stream.exponential && i < size; i += kLanes) store(out + i, exp(load(out + i)));
}

}  // namespace stressraiser::SR_ISA
