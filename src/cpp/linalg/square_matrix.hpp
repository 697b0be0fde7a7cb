// A dense column-major matrix that is filled, factored and then solved with.
#pragma once

#include <memory>
#include <vector>

#include "simd/dispatch.hpp"

namespace stressraiser {

inline constexpr int kLuBlock = 8;

class SquareMatrix {
 public:
  // Zero. It is padded with the identity to whole blocks, and aligned, for the sake of the LU kernel.
  explicit SquareMatrix(int size)
      : size_(size),
        padded_((size + kLuBlock - 1) / kLuBlock * kLuBlock),
        storage_(static_cast<std::size_t>(padded_) * padded_ + 8),
        pivots_(padded_) {
    void* start = storage_.data();
    std::size_t room = storage_.size() * sizeof(double);
    entries_ = static_cast<double*>(std::align(64, sizeof(double), start, room));
    for (int i = size; i < padded_; ++i) column(i)[i] = 1;
  }
  SquareMatrix(const SquareMatrix&) = delete;

  double* column(int index) { return entries_ + static_cast<std::size_t>(index) * padded_; }

  // Partial pivoting can let the factors of these matrices grow a millionfold, so `solve` takes one step of
  // iterative refinement against a copy.
  void factor() {
    copy_.assign(entries_, column(padded_));
    kernels().lu_factor(entries_, padded_, pivots_.data());
  }

  std::vector<double> solve(std::vector<double> right_side, bool transposed = false) const {
    right_side.resize(padded_);
    std::vector<double> solution = right_side;
    kernels().lu_solve(entries_, padded_, pivots_.data(), solution.data(), transposed);
    if (!transposed) {
      for (std::size_t j = 0; j < solution.size(); ++j) {
        for (int i = 0; i < padded_; ++i) right_side[i] -= copy_[j * padded_ + i] * solution[j];
      }
      kernels().lu_solve(entries_, padded_, pivots_.data(), right_side.data(), false);
      for (int i = 0; i < padded_; ++i) solution[i] += right_side[i];
    }
    solution.resize(size_);
    return solution;
  }

 private:
  int size_, padded_;
  std::vector<double> storage_, copy_;
  std::vector<int> pivots_;
  double* entries_;
};

}  // namespace stressraiser
