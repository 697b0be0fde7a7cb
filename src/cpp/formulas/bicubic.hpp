// Table look-ups with a different cell in each SIMD lane. Whole rows are loaded and then transposed, which
// is far faster than gathering each coefficient.
#pragma once

#include "simd/vec.hpp"

namespace stressraiser::SR_ISA {

using Quad = double __attribute__((vector_size(32), may_alias));

// Of four vectors of rows, one row a lane, makes four vectors of columns.
SR_INLINE void transpose(const double* rows, Vec (&columns)[4]) {
  const Vec a = load(rows), b = load(rows + kLanes), c = load(rows + 2 * kLanes), d = load(rows + 3 * kLanes);
#if defined(SR_AVX512)
  const Vec first = __builtin_shufflevector(a, b, 0, 4, 8, 12, 1, 5, 9, 13);
  const Vec second = __builtin_shufflevector(a, b, 2, 6, 10, 14, 3, 7, 11, 15);
  const Vec third = __builtin_shufflevector(c, d, 0, 4, 8, 12, 1, 5, 9, 13);
  const Vec fourth = __builtin_shufflevector(c, d, 2, 6, 10, 14, 3, 7, 11, 15);
  columns[0] = __builtin_shufflevector(first, third, 0, 1, 2, 3, 8, 9, 10, 11);
  columns[1] = __builtin_shufflevector(first, third, 4, 5, 6, 7, 12, 13, 14, 15);
  columns[2] = __builtin_shufflevector(second, fourth, 0, 1, 2, 3, 8, 9, 10, 11);
  columns[3] = __builtin_shufflevector(second, fourth, 4, 5, 6, 7, 12, 13, 14, 15);
#elif defined(__AVX2__)
  const Vec first = __builtin_shufflevector(a, b, 0, 4, 2, 6),
            second = __builtin_shufflevector(a, b, 1, 5, 3, 7);
  const Vec third = __builtin_shufflevector(c, d, 0, 4, 2, 6),
            fourth = __builtin_shufflevector(c, d, 1, 5, 3, 7);
  columns[0] = __builtin_shufflevector(first, third, 0, 1, 4, 5);
  columns[1] = __builtin_shufflevector(second, fourth, 0, 1, 4, 5);
  columns[2] = __builtin_shufflevector(first, third, 2, 3, 6, 7);
  columns[3] = __builtin_shufflevector(second, fourth, 2, 3, 6, 7);
#else
  columns[0] = Vec{a[0], c[0]}, columns[1] = Vec{a[1], c[1]}, columns[2] = Vec{b[0], d[0]},
  columns[3] = Vec{b[1], d[1]};
#endif
}

// For each lane, the sum of cells[offset + j] x^j.
SR_INLINE Vec cubics(const double* cells, const std::int32_t* offsets, Vec x) {
#if defined(SR_AVX512)
  const auto rows = [&](int lane) __attribute__((always_inline)) {  // of this lane and the next but one
    const Quad one = *reinterpret_cast<const Quad*>(cells + offsets[lane]);
    const Quad other = *reinterpret_cast<const Quad*>(cells + offsets[lane + 2]);
    return __builtin_shufflevector(one, other, 0, 1, 2, 3, 4, 5, 6, 7);
  };
  const auto halved = [&](int lane, Vec by) __attribute__((always_inline)) {
    const Vec a = rows(lane), b = rows(lane + 1);
    return __builtin_shufflevector(a, b, 0, 8, 2, 10, 4, 12, 6, 14) +
           __builtin_shufflevector(a, b, 1, 9, 3, 11, 5, 13, 7, 15) * by;
  };
  const Vec a = halved(0, __builtin_shufflevector(x, x, 0, 1, 0, 1, 2, 3, 2, 3));
  const Vec b = halved(4, __builtin_shufflevector(x, x, 4, 5, 4, 5, 6, 7, 6, 7));
  return __builtin_shufflevector(a, b, 0, 1, 4, 5, 8, 9, 12, 13) +
         __builtin_shufflevector(a, b, 2, 3, 6, 7, 10, 11, 14, 15) * (x * x);
#else
  alignas(64) double rows[4 * kLanes];
#pragma GCC unroll 4
  for (int lane = 0; lane < kLanes; ++lane)
    std::memcpy(rows + 4 * lane, cells + offsets[lane], 4 * sizeof(double));
  Vec c[4];
  transpose(rows, c);
  return (c[0] + c[1] * x) + (c[2] + c[3] * x) * (x * x);
#endif
}

// For each lane, the sum of cells[offset + 4 i + j] u^i v^j. Cells are aligned to 64 bytes.
SR_INLINE Vec bicubics(const double* cells, const std::int32_t* offsets, const double* u,
                       [[maybe_unused]] const double* u_squared, Vec v) {
#if defined(SR_AVX512)
  // Each step halves the number of coefficients, and doubles the number of lanes that a vector serves.
  const auto one = [&](int lane) __attribute__((always_inline)) {
    return load(cells + offsets[lane]) + load(cells + offsets[lane] + 8) * u_squared[lane];
  };
  const auto two = [&](int lane, Vec by) __attribute__((always_inline)) {
    const Vec a = one(lane), b = one(lane + 1);
    return __builtin_shufflevector(a, b, 0, 8, 2, 10, 4, 12, 6, 14) +
           __builtin_shufflevector(a, b, 1, 9, 3, 11, 5, 13, 7, 15) * by;
  };
  const auto four = [&](int lane, Vec by) __attribute__((always_inline)) {
    const Vec a = two(lane, __builtin_shufflevector(by, by, 0, 1, 0, 1, 0, 1, 0, 1));
    const Vec b = two(lane + 2, __builtin_shufflevector(by, by, 2, 3, 2, 3, 2, 3, 2, 3));
    return __builtin_shufflevector(a, b, 0, 1, 8, 9, 4, 5, 12, 13) +
           __builtin_shufflevector(a, b, 2, 3, 10, 11, 6, 7, 14, 15) * (by * by);
  };
  const Vec a = four(0, __builtin_shufflevector(v, v, 0, 1, 2, 3, 0, 1, 2, 3));
  const Vec b = four(4, __builtin_shufflevector(v, v, 4, 5, 6, 7, 4, 5, 6, 7));
  return __builtin_shufflevector(a, b, 0, 1, 2, 3, 8, 9, 10, 11) +
         __builtin_shufflevector(a, b, 4, 5, 6, 7, 12, 13, 14, 15) * load(u);
#elif defined(__AVX2__)
  const auto one = [&](int lane) __attribute__((always_inline)) {
    const double* const cell = cells + offsets[lane];
    const Vec by = splat(u[lane]);
    return ((load(cell + 12) * by + load(cell + 8)) * by + load(cell + 4)) * by + load(cell);
  };
  const auto two = [&](int lane, Vec by) __attribute__((always_inline)) {
    const Vec a = one(lane), b = one(lane + 1);
    return __builtin_shufflevector(a, b, 0, 4, 2, 6) + __builtin_shufflevector(a, b, 1, 5, 3, 7) * by;
  };
  const Vec a = two(0, __builtin_shufflevector(v, v, 0, 1, 0, 1)),
            b = two(2, __builtin_shufflevector(v, v, 2, 3, 2, 3));
  return __builtin_shufflevector(a, b, 0, 1, 4, 5) + __builtin_shufflevector(a, b, 2, 3, 6, 7) * (v * v);
#else
  alignas(64) double rows[4 * kLanes];
#pragma GCC unroll 4
  for (int lane = 0; lane < kLanes; ++lane) {
    const Quad* const cell = reinterpret_cast<const Quad*>(cells + offsets[lane]);
    const Quad row = (cell[0] + cell[1] * u[lane]) + (cell[2] + cell[3] * u[lane]) * u_squared[lane];
    std::memcpy(rows + 4 * lane, &row, sizeof row);
  }
  Vec c[4];
  transpose(rows, c);
  return (c[0] + c[1] * v) + (c[2] + c[3] * v) * (v * v);
#endif
}

}  // namespace stressraiser::SR_ISA
