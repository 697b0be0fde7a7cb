// The value of a fitted polynomial at a batch of points.
#pragma once

#include "formulas/surrogate.hpp"
#include "simd/vec.hpp"

namespace stressraiser::SR_ISA {

inline constexpr int kBatch = 128;
inline constexpr int kChains = 2, kStride = kChains * kLanes;  // vectors that pass through a row together

struct alignas(64) Column {
  double values[kBatch];
};

// Each innermost sum runs over the whole batch with its coefficients in registers, so that the irregular
// lengths of the sums cost one branch a batch.
class Horner {
 public:
  Horner(const Polynomial& polynomial, const Column* coordinates, int size)
      : count_(polynomial.counts.data()),
        coefficient_(polynomial.coefficients.data()),
        coordinates_(coordinates),
        size_(size) {}

  void sum(int level, Column& total) {
    if (level == 0) return row<false>(total);
    int count = *count_++;
    for (sum(level - 1, total); --count;) {
      if (level == 1) {
        row<true>(total);
        continue;
      }
      Column inner;
      sum(level - 1, inner);
      const double* const x = coordinates_[level].values;
      for (int i = 0, size = size_; i < size; i += kStride) {
        for (int at = i; at < i + kStride; at += kLanes)
          store(total.values + at, load(total.values + at) * load(x + at) + load(inner.values + at));
      }
    }
  }

 private:
  static constexpr int kLongestUnrolled = 12;

  // Sets the total to the next innermost sum, or takes it as the next step in the second coordinate.
  template <bool Adds, int Length = 1>
  SR_INLINE void row(Column& total) {
    if constexpr (Length <= kLongestUnrolled) {
      if (*count_ != Length) return row<Adds, Length + 1>(total);
    }
    constexpr bool kUnrolled = Length <= kLongestUnrolled;
    const int length = kUnrolled ? Length : *count_, size = size_;
    const double *const coefficients = coefficient_, *const x = coordinates_[0].values,
                        *const y = coordinates_[1].values;
    ++count_, coefficient_ += length;
    Vec held[Length];
    for (int k = 0; k < Length; ++k) held[k] = splat(coefficients[k]);
    for (int i = 0; i < size; i += kStride) {
#pragma GCC unroll 4
      for (int at = i; at < i + kStride; at += kLanes) {
        Vec value = held[0];
        const Vec u = load(x + at);
#pragma GCC unroll 16
        for (int k = 1; k < Length; ++k) value = value * u + held[k];
        for (int k = Length; k < length; ++k) value = value * u + coefficients[k];
        store(total.values + at, Adds ? load(total.values + at) * load(y + at) + value : value);
      }
    }
  }

  const int* count_;
  const double* coefficient_;
  const Column* coordinates_;
  int size_;
};

}  // namespace stressraiser::SR_ISA
