// LU with partial pivoting. The build renames Eigen's namespace for each instruction set, so that no copy is
// shared.
#include "simd/vec.hpp"

#include <Eigen/LU>
#include <numeric>
#include <vector>

#include "linalg/square_matrix.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr int kLargestSmallMatrix = 1200;

// Right-looking elimination. Unlike Eigen's it packs only one strip at a time, which pays while the matrix
// fits in the cache.
template <class Number>
class SmallLu {
 public:
  SmallLu(Number* matrix, int size) : matrix_(matrix), size_(size), swaps_(size) {}

  void factor(int* pivots) {
    for (int j = 0; j < size_; j += kPanel) {
      const int end = std::min(j + kPanel, size_);
      for (int block = j; block < end; block += kLuBlock) {
        eliminate(j, block, block, block + kLuBlock);
        factor_block(block);
        swap_rows(block, block + kLuBlock, j, block);
      }
      swap_rows(j, end, 0, j);
      eliminate(j, end, end, size_);
    }
    std::vector<int> order(size_);
    std::iota(order.begin(), order.end(), 0);
    for (int k = 0; k < size_; ++k) std::swap(order[k], order[swaps_[k]]);
    for (int i = 0; i < size_; ++i) pivots[order[i]] = i;
  }

 private:
  static constexpr int kWidth = std::min<int>(kLuBlock, sizeof(Vec) / sizeof(Number));
  static constexpr int kPanel = 32, kColumns = 4, kTall = 3;  // kColumns by kTall vectors fill the registers
  typedef Number Pack __attribute__((vector_size(kWidth * sizeof(Number)), may_alias));

  Number* column(int index) const { return matrix_ + static_cast<std::size_t>(index) * size_; }
  Pack& pack(int row, int index) const { return *reinterpret_cast<Pack*>(column(index) + row); }
  static SR_INLINE Pack lanes() {
    Pack numbers{};
    for (int lane = 0; lane < kWidth; ++lane) numbers[lane] = lane;
    return numbers;
  }

  void swap_rows(int from, int to, int first_column, int last_column) const {
    int rows[kPanel], moves = 0;
    for (int k = from; k < to; ++k) rows[moves] = k, moves += swaps_[k] != k;
    for (int c = first_column; c + kColumns <= last_column; c += kColumns) {
      for (int m = 0; m < moves; ++m) {
        for (int k = 0; k < kColumns; ++k) std::swap(column(c + k)[rows[m]], column(c + k)[swaps_[rows[m]]]);
      }
    }
  }

  // Applies the factored columns from:to to the columns first:last.
  void eliminate(int from, int to, int first, int last) const {
    if (from == to || first == last) return;
    swap_rows(from, to, first, last);
    for (int row = from; row < to; row += kLuBlock) {
      subtract_rows(row, row + kLuBlock, from, row, first, last);
      substitute(row, first, last);
    }
    subtract_rows(to, size_, from, to, first, last);
  }

  // A[row.., first:last] -= A[row.., from:to] A[from:to, first:last], for Vectors vectors of rows.
  template <int Vectors>
  void subtract(int row, int from, int to, int first, int last) const {
    Pack strip[kPanel][Vectors];
    for (int k = from; k < to; ++k) {
      for (int v = 0; v < Vectors; ++v) strip[k - from][v] = pack(row + v * kWidth, k);
    }
    for (; first < last; first += kColumns) {
      Pack sums[kColumns][Vectors];
      const Number* factors[kColumns];
#pragma GCC unroll 4
      for (int c = 0; c < kColumns; ++c) {
        factors[c] = column(first + c) + from;
        for (int v = 0; v < Vectors; ++v) sums[c][v] = pack(row + v * kWidth, first + c);
      }
      for (int k = 0; k < to - from; ++k) {
#pragma GCC unroll 4
        for (int c = 0; c < kColumns; ++c) {
          for (int v = 0; v < Vectors; ++v) sums[c][v] -= strip[k][v] * factors[c][k];
        }
      }
#pragma GCC unroll 4
      for (int c = 0; c < kColumns; ++c) {
        for (int v = 0; v < Vectors; ++v) pack(row + v * kWidth, first + c) = sums[c][v];
      }
    }
  }

  void subtract_rows(int row, int end, int from, int to, int first, int last) const {
    if (from == to) return;
    for (; row + kTall * kWidth <= end; row += kTall * kWidth) subtract<kTall>(row, from, to, first, last);
    if (row + 2 * kWidth <= end) return subtract<2>(row, from, to, first, last);
    if (row < end) subtract<1>(row, from, to, first, last);
  }

  // Multiplies the block of rows at `row` by the inverse of its diagonal block of L.
  void substitute(int row, int first, int last) const {
    constexpr int kParts = kLuBlock / kWidth;
    Pack inverse[kLuBlock][kParts];
    for (int c = 0; c < kLuBlock; ++c) {
      for (int v = 0; v < kParts; ++v)
        inverse[c][v] = lanes() == Number(c - v * kWidth) ? Pack{} + 1 : Pack{};
    }
    for (int k = 0; k + 1 < kLuBlock; ++k) {
      for (int c = 0; c <= k; ++c) {
        const Number known = inverse[c][k / kWidth][k % kWidth];
        for (int v = 0; v < kParts; ++v)
          inverse[c][v] -=
              (lanes() > Number(k - v * kWidth) ? pack(row + v * kWidth, row + k) : Pack{}) * known;
      }
    }
    for (int c = first; c < last; ++c) {
      Pack x[kParts] = {};
#pragma GCC unroll 8
      for (int k = 0; k < kLuBlock; ++k) {
        for (int v = 0; v < kParts; ++v) x[v] += inverse[k][v] * column(c)[row + k];
      }
      for (int v = 0; v < kParts; ++v) pack(row + v * kWidth, c) = x[v];
    }
  }

  void factor_block(int j) {
    for (int k = j; k < j + kLuBlock; ++k) {
      const int pivot = swaps_[k] = largest_row(k), top = k / kWidth * kWidth;
      for (int c = j; c < j + kLuBlock; ++c) std::swap(column(c)[k], column(c)[pivot]);
      const Number inverse = 1 / column(k)[k];
      const Pack head = lanes() > Number(k - top) ? pack(top, k) * inverse : Pack{};
      pack(top, k) = lanes() > Number(k - top) ? head : pack(top, k);
      const int size = size_;
      Number* const own = column(k);
      const auto at = [](Number* entries) -> Pack& { return *reinterpret_cast<Pack*>(entries); };
      for (int i = top + kWidth; i < size; i += kWidth) at(own + i) *= inverse;
      for (int c = k + 1; c < j + kLuBlock; ++c) {
        Number* const other = column(c);
        const Number factor = other[k];
        at(other + top) -= head * factor;
        for (int i = top + kWidth; i < size; i += kWidth) at(other + i) -= at(own + i) * factor;
      }
    }
  }

  int largest_row(int k) const {
    const int top = k / kWidth * kWidth;
    const Pack head = lanes() >= Number(k - top) ? pack(top, k) : Pack{};
    Pack sizes = head * head, starts = Pack{} + Number(top), here = starts;
    for (int i = top + kWidth; i < size_; i += kWidth) {
      const Pack size = pack(i, k) * pack(i, k);
      starts = size > sizes ? (here + Number(i - top)) : starts;
      sizes = size > sizes ? size : sizes;
    }
    int best = k - top;
    for (int lane = 0; lane < kWidth; ++lane) best = sizes[lane] > sizes[best] ? lane : best;
    return static_cast<int>(starts[best]) + best;
  }

  Number* const matrix_;
  const int size_;
  std::vector<int> swaps_;
};

template <class Number>
using Matrix = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

template <class Number>
void factor(const double* matrix, Number* factors, int size, int* pivots) {
  Eigen::Map<Matrix<Number>> view(factors, size, size);
  view = Eigen::Map<const Eigen::MatrixXd>(matrix, size, size).cast<Number>();
  if (size <= kLargestSmallMatrix) return SmallLu<Number>(factors, size).factor(pivots);
  const Eigen::PartialPivLU<Eigen::Ref<Matrix<Number>>> lu(view);
  Eigen::Map<Eigen::VectorXi>(pivots, size) = lu.permutationP().indices();
}

template <class Number>
void solve(const Number* factors, int size, const int* pivots, double* vector, bool transposed) {
  const Eigen::Map<const Matrix<Number>> lu(factors, size, size);
  Eigen::Matrix<Number, Eigen::Dynamic, 1> work(size);
  // A refinement's residual would underflow in single precision.
  const double scale = Eigen::Map<Eigen::VectorXd>(vector, size).cwiseAbs().maxCoeff() + 1e-300,
               shrink = 1 / scale;
  for (int i = 0; i < size; ++i) work[transposed ? i : pivots[i]] = static_cast<Number>(vector[i] * shrink);
  if (transposed) {
    lu.transpose().template triangularView<Eigen::Lower>().solveInPlace(work);
    lu.transpose().template triangularView<Eigen::UnitUpper>().solveInPlace(work);
  } else {
    lu.template triangularView<Eigen::UnitLower>().solveInPlace(work);
    lu.template triangularView<Eigen::Upper>().solveInPlace(work);
  }
  for (int i = 0; i < size; ++i) vector[i] = scale * work[transposed ? pivots[i] : i];
}

}  // namespace

void lu_factor(const double* matrix, double* factors, int size, int* pivots) {
  factor(matrix, factors, size, pivots);
}
void narrow_lu_factor(const double* matrix, float* factors, int size, int* pivots) {
  factor(matrix, factors, size, pivots);
}
void lu_solve(const double* factors, int size, const int* pivots, double* vector, bool transposed) {
  solve(factors, size, pivots, vector, transposed);
}
void narrow_lu_solve(const float* factors, int size, const int* pivots, double* vector, bool transposed) {
  solve(factors, size, pivots, vector, transposed);
}

void subtract_product(const double* matrix, int size, const double* vector, double* result) {
  for (int j = 0; j < size; j += 4, matrix += 4 * size) {
    const double a = vector[j], b = vector[j + 1], c = vector[j + 2], d = vector[j + 3];
    for (int i = 0; i < size; i += kLanes) {
      const double* const row = matrix + i;
      store(result + i, load(result + i) - (load(row) * a + load(row + size) * b) -
                            (load(row + 2 * size) * c + load(row + 3 * size) * d));
    }
  }
}

}  // namespace stressraiser::SR_ISA
