#include "linalg/square_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

double norm(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value * value;
  return std::sqrt(sum);
}

}  // namespace

template <class Number>
void SquareMatrix::Aligned<Number>::allocate(std::size_t count) {
  storage.reset(new Number[count + 16]);
  void* start = storage.get();
  std::size_t room = (count + 16) * sizeof(Number);
  data = static_cast<Number*>(std::align(64, sizeof(Number), start, room));
}

SquareMatrix::SquareMatrix(int size)
    : size_(size),
      padded_((size + kLuBlock - 1) / kLuBlock * kLuBlock),
      area_(static_cast<std::size_t>(padded_) * padded_),
      pivots_(padded_) {
  entries_.allocate(area_);
  std::fill_n(entries_.data, area_, 0.0);
  for (int i = size; i < padded_; ++i) column(i)[i] = 1;
}

void SquareMatrix::factor() {
  narrow_.allocate(area_);
  kernels().narrow_lu_factor(entries_.data, narrow_.data, padded_, pivots_.data());
}

void SquareMatrix::substitute(std::vector<double>& vector, bool transposed) const {
  if (wide_.data) return kernels().lu_solve(wide_.data, padded_, pivots_.data(), vector.data(), transposed);
  kernels().narrow_lu_solve(narrow_.data, padded_, pivots_.data(), vector.data(), transposed);
}

// Returns whether the steps shrank fast, and so far that the next would be lost in rounding.
bool SquareMatrix::refine(const std::vector<double>& right_side, std::vector<double>& solution) const {
  substitute(solution = right_side, false);
  const double size = norm(solution);
  for (double last = size; last != 0;) {
    std::vector<double> step = right_side;
    kernels().subtract_product(entries_.data, padded_, solution.data(), step.data());
    substitute(step, false);
    for (int i = 0; i < padded_; ++i) solution[i] += step[i];
    const double length = norm(step), shrinkage = length / last;
    if (wide_.data || length * shrinkage < 1e-13 * size) break;
    if (!(shrinkage < 0.1)) return length < 1e-12 * size;
    last = length;
  }
  return true;
}

std::vector<double> SquareMatrix::solve(std::vector<double> right_side) const {
  right_side.resize(padded_);
  std::vector<double> solution;
  if (!refine(right_side, solution)) {
    narrow_ = {};
    wide_.allocate(area_);
    kernels().lu_factor(entries_.data, wide_.data, padded_, pivots_.data());
    refine(right_side, solution);  // once, since partial pivoting can let the factors grow a millionfold
  }
  solution.resize(size_);
  return solution;
}

std::vector<double> SquareMatrix::solve_transposed(std::vector<double> right_side, bool refined) const {
  right_side.resize(padded_);
  std::vector<double> solution = right_side;
  substitute(solution, true);
  if (refined) {
    const double* column = entries_.data;
    for (int j = 0; j < padded_; ++j, column += padded_)
      right_side[j] -= std::inner_product(solution.begin(), solution.end(), column, 0.0);
    substitute(right_side, true);
    for (int i = 0; i < padded_; ++i) solution[i] += right_side[i];
  }
  solution.resize(size_);
  return solution;
}

}  // namespace stressraiser
