// A dense column-major matrix that is filled, factored and then solved with.
//
// It is factored in single precision, which takes half the time, and solutions are refined against the matrix
// itself. Where that does not converge it is factored again in double precision.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace stressraiser {

inline constexpr int kLuBlock = 8;

class SquareMatrix {
 public:
  // Zero. It is padded with the identity to whole blocks, and aligned, for the sake of the LU kernel.
  explicit SquareMatrix(int size);

  double* column(int index) { return entries_.data + static_cast<std::size_t>(index) * padded_; }
  void factor();
  std::vector<double> solve(std::vector<double> right_side) const;
  // To a few digits, and twice as many if `refined`.
  std::vector<double> solve_transposed(std::vector<double> right_side, bool refined) const;

 private:
  template <class Number>
  struct Aligned {
    void allocate(std::size_t count);
    std::unique_ptr<Number[]> storage;
    Number* data = nullptr;
  };

  void substitute(std::vector<double>& vector, bool transposed) const;
  bool refine(const std::vector<double>& right_side, std::vector<double>& solution) const;

  int size_, padded_;
  std::size_t area_;
  Aligned<double> entries_;
  mutable Aligned<float> narrow_;
  mutable Aligned<double> wide_;
  mutable std::vector<int> pivots_;
};

}  // namespace stressraiser
