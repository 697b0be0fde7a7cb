// Elementary functions of vectors. They inline into the kernels, and do not handle 0, infinity or NaN.
#pragma once

#include <array>
#include <iterator>

#include "simd/octave_table.hpp"
#include "simd/vec.hpp"

namespace stressraiser::SR_ISA {

inline constexpr double kPi = 3.141592653589793;
inline constexpr double kLn2 = 0.6931471805599453;

// Coefficients start at the constant term.
template <class Coefficients>
SR_INLINE Vec horner(const Coefficients& c, Vec x) {
  const int size = static_cast<int>(std::size(c));
  if (size > 6) {  // even and odd terms apart, which halves the chain of dependent steps
    Vec parts[2];
#pragma GCC unroll 24
    for (int k = size - 1; k >= 0; --k)
      parts[k % 2] = k >= size - 2 ? splat(c[k]) : parts[k % 2] * (x * x) + c[k];
    return parts[1] * x + parts[0];
  }
  Vec total = splat(c[size - 1]);
#pragma GCC unroll 24
  for (int k = size - 2; k >= 0; --k) total = total * x + c[k];
  return total;
}

// The sum of c[i][j] u^i v^j.
template <int Rows, int Columns>
SR_INLINE Vec polynomial(const double (&c)[Rows][Columns], Vec u, Vec v) {
  Vec total = horner(c[Rows - 1], v);
#pragma GCC unroll 12
  for (int i = Rows - 2; i >= 0; --i) total = total * u + horner(c[i], v);
  return total;
}

// sign^k / (first + stride k), or over its factorial.
template <int Size>
constexpr std::array<double, Size> taylor(int sign, int first, int stride, bool factorial) {
  std::array<double, Size> c{};
  for (int k = 0; k < Size; ++k) {
    double divisor = factorial ? 1 : first + stride * k;
    for (int n = 2; factorial && n <= first + stride * k; ++n) divisor *= n;
    c[k] = (k % 2 ? sign : 1) / divisor;
  }
  return c;
}

// x = mantissa 2^exponent with the mantissa in [1, 2).
SR_INLINE Vec split_exponent(Vec x, Vec& exponent) {
#if defined(SR_AVX512)
  exponent = _mm512_maskz_getexp_pd(0xff, x);
  return _mm512_maskz_getmant_pd(0xff, x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero);
#else
  exponent = Vec((Bits(x) >> 52) | Bits(splat(0x1p52))) - (0x1p52 + 1023);
  return Vec((Bits(x) & ((std::uint64_t{1} << 52) - 1)) | Bits(splat(1.0)));
#endif
}

SR_INLINE Vec nearest_integer(Vec x) { return (x + kRoundingShift) - kRoundingShift; }
SR_INLINE Vec floor(Vec x) {
#if defined(SR_AVX512)
  return _mm512_maskz_roundscale_pd(0xff, x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif defined(__AVX2__)
  return _mm256_floor_pd(x);
#else
  const Vec nearest = nearest_integer(x);
  return nearest - select(nearest > x, splat(1), Vec{});
#endif
}
SR_INLINE Vec times_power_of_two(Vec x, Vec exponent) {
#if defined(SR_AVX512)
  return _mm512_maskz_scalef_pd(0xff, x, exponent);
#else
  return x * Vec(Bits(clamp(exponent, -1022, 1023) + (kRoundingShift + 1023)) << 52);
#endif
}

SR_INLINE Vec log(Vec x) {
  constexpr double kRoot2 = 1.4142135623730951;
  static constexpr auto kAtanh = taylor<10>(1, 1, 2, false);
  Vec exponent;
  split_exponent(x * kRoot2, exponent);
  const Vec mantissa = times_power_of_two(x, -exponent);
  const Vec s = (mantissa - 1.0) / (mantissa + 1.0);
  return exponent * kLn2 + 2.0 * s * horner(kAtanh, s * s);
}

SR_INLINE Vec exp(Vec x) {
  static constexpr auto kExp = taylor<13>(1, 0, 1, true);
  const Vec exponent = nearest_integer(x * (1 / kLn2));
  return times_power_of_two(horner(kExp, x - exponent * kLn2), exponent);
}

SR_INLINE Vec pow(Vec x, Vec power) { return exp(power * log(x)); }
SR_INLINE Vec pow(Vec x, double power) { return exp(power * log(x)); }

SR_INLINE Vec hypot(Vec x, Vec y) {
  const Vec squared = x * x + y * y + 1e-300;
  return squared * rsqrt(squared);
}

SR_INLINE Vec asinh(Vec x) {
  const Vec size = log(abs(x) + hypot(x, splat(1)));
  return select(x < 0, -size, size);
}

// Good to 1e-6, with a continuous slope: enough for a fitted table, at a third of the cost.
SR_INLINE Vec quick_log2(Vec x) {
  Vec exponent;
  const Vec fraction = split_exponent(x, exponent) - 1.0;
  Vec total = splat(kOctaveLog2[std::size(kOctaveLog2) - 1]);
#pragma GCC unroll 8
  for (int k = std::size(kOctaveLog2) - 2; k > 0; --k) total = total * fraction + kOctaveLog2[k];
  return total * fraction + exponent;  // the constant term is 0
}
SR_INLINE Vec quick_exp2(Vec x) {
  const Vec exponent = floor(x);
  return times_power_of_two(horner(kOctaveExp2, x - exponent), exponent);
}

// The same of one number, for which a short chain of steps counts more than their number.
template <std::size_t Size>
SR_INLINE double estrin(const double (&c)[Size], double x) {
  double sums[Size];
  std::memcpy(sums, c, sizeof sums);
#pragma GCC unroll 4
  for (std::size_t step = 1; step < Size; step *= 2, x *= x) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k + step < Size; k += 2 * step) sums[k] += sums[k + step] * x;
  }
  return sums[0];
}
SR_INLINE double quick_log2(double x) {
  std::uint64_t bits;
  std::memcpy(&bits, &x, sizeof bits);
  const int exponent = static_cast<int>(bits >> 52) - 1023;
  bits = (bits & ((std::uint64_t{1} << 52) - 1)) | (std::uint64_t{1023} << 52);
  std::memcpy(&x, &bits, sizeof x);
  return estrin(kOctaveLog2, x - 1) + exponent;
}
SR_INLINE double quick_exp2(double x) {  // for |x| < 1000
  const int biased = static_cast<int>(x + 1023);
  const std::uint64_t bits = static_cast<std::uint64_t>(biased) << 52;
  double power;
  std::memcpy(&power, &bits, sizeof power);
  return power * estrin(kOctaveExp2, x - (biased - 1023));
}

// For x >= 0.
SR_INLINE Vec atan(Vec x) {
  static constexpr auto kAtan = taylor<19>(-1, 1, 2, false);
  const Mask high = x > 2.414213562373095, low = x < 0.414213562373095;
  const Vec one = splat(1.0);
  const Vec y = select(high, -one, select(low, x, x - 1.0)) / select(high, x, select(low, one, x + 1.0));
  return select(high, splat(kPi / 2), select(low, Vec{}, splat(kPi / 4))) + y * horner(kAtan, y * y);
}

// sin(x) / x and (1 - cos x) / x^2 as functions of x^2, for |x| <= pi / 2.
SR_INLINE Vec sine_ratio(Vec x_squared) {
  static constexpr auto kSine = taylor<10>(-1, 1, 2, true);
  return horner(kSine, x_squared);
}
SR_INLINE Vec versine_ratio(Vec x_squared) {
  static constexpr auto kVersine = taylor<10>(-1, 2, 2, true);
  return horner(kVersine, x_squared);
}

// The sine and cosine of an angle given in whole turns.
SR_INLINE void sine_cosine(Vec turns, Vec& sine, Vec& cosine) {
  const Vec half = (turns - nearest_integer(turns)) * kPi, squared = half * half;
  const Vec s = half * sine_ratio(squared), c = 1.0 - squared * versine_ratio(squared);
  sine = 2.0 * s * c;
  cosine = (c - s) * (c + s);
}

}  // namespace stressraiser::SR_ISA
