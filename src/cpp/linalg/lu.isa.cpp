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

constexpr int kLargestSmallMatrix = 900;
constexpr int kColumnsAtOnce = kLanes == 8 ? 8 : 4;  // as many as there are registers for

// Left-looking elimination in blocks of kLuBlock columns. Unlike Eigen's it packs nothing, which pays
// while the matrix fits in the cache.
class SmallLu {
 public:
  SmallLu(double* matrix, int size) : matrix_(matrix), size_(size) {}

  void factor(int* pivots) {
    std::vector<int> order(size_);
    std::iota(order.begin(), order.end(), 0);
    for (int j = 0; j < size_; j += kLuBlock) {
      update_block(j);
      int swaps[kLuBlock];
      factor_block(j, swaps);
      int rows[kLuBlock][2], moves = 0;
      for (int k = 0; k < kLuBlock; ++k) {
        rows[moves][0] = j + k, rows[moves][1] = swaps[k];
        moves += swaps[k] != j + k;
        std::swap(order[j + k], order[swaps[k]]);
      }
      for (int c = 0; c < size_; ++c) {
        if (c >= j && c < j + kLuBlock) continue;
        for (int k = 0; k < moves; ++k) std::swap(column(c)[rows[k][0]], column(c)[rows[k][1]]);
      }
    }
    for (int i = 0; i < size_; ++i) pivots[order[i]] = i;
  }

 private:
  double* column(int index) const { return matrix_ + static_cast<std::size_t>(index) * size_; }

  // A[row.., j..] -= A[row.., from:to] A[from:to, j..], for Vectors vectors of rows and one block of columns.
  template <int Vectors>
  void subtract(int row, int j, int from, int to) const {
    for (int first = j; from < to && first < j + kLuBlock; first += kColumnsAtOnce) {
      Vec sums[kColumnsAtOnce][Vectors];
      for (int c = 0; c < kColumnsAtOnce; ++c) {
        for (int v = 0; v < Vectors; ++v) sums[c][v] = load(column(first + c) + row + v * kLanes);
      }
      for (int k = from; k < to; ++k) {
        Vec left[Vectors];
        for (int v = 0; v < Vectors; ++v) left[v] = load(column(k) + row + v * kLanes);
#pragma GCC unroll 8
        for (int c = 0; c < kColumnsAtOnce; ++c) {
          for (int v = 0; v < Vectors; ++v) sums[c][v] -= left[v] * column(first + c)[k];
        }
      }
      for (int c = 0; c < kColumnsAtOnce; ++c) {
        for (int v = 0; v < Vectors; ++v) store(column(first + c) + row + v * kLanes, sums[c][v]);
      }
    }
  }

  void subtract_rows(int row, int end, int j, int from, int to) const {
    for (; row + 3 * kLanes <= end; row += 3 * kLanes) subtract<3>(row, j, from, to);
    for (; row < end; row += kLanes) subtract<1>(row, j, from, to);
  }

  void update_block(int j) const {
    for (int top = 0; top < size_; top += 3 * kLuBlock) {
      const int end = std::min(top + 3 * kLuBlock, size_);
      subtract_rows(top, end, j, 0, std::min(top, j));
      for (int row = top; row < end; row += kLuBlock) {
        subtract_rows(row, row + kLuBlock, j, top, std::min(row, j));
        if (row < j) substitute(row, j);
      }
    }
  }

  void substitute(int row, int j) const {
    constexpr int kParts = kLuBlock / kLanes;
    Vec lower[kLuBlock][kParts];  // the diagonal block, with zeros on and above its diagonal
    for (int k = 0; k < kLuBlock; ++k) {
      for (int v = 0; v < kParts; ++v)
        lower[k][v] =
            select(lane_numbers() > k - v * kLanes, load(column(row + k) + row + v * kLanes), Vec{});
    }
    for (int c = j; c < j + kLuBlock; ++c) {
      Vec x[kParts];
      std::memcpy(x, column(c) + row, sizeof x);
#pragma GCC unroll 8
      for (int k = 0; k + 1 < kLuBlock; ++k) {
        const Vec known = splat(x[k / kLanes][k % kLanes]);
        for (int v = k / kLanes; v < kParts; ++v) x[v] -= lower[k][v] * known;
      }
      std::memcpy(column(c) + row, x, sizeof x);
    }
  }

  void factor_block(int j, int* swaps) const {
    const int below = j + kLuBlock;
    for (int k = j; k < below; ++k) {
      double* const pivot_column = column(k);
      const int pivot = swaps[k - j] = largest_row(pivot_column, k, below);
      for (int c = j; c < below; ++c) std::swap(column(c)[k], column(c)[pivot]);
      const double inverse = 1 / pivot_column[k];
      double factors[kLuBlock];
      for (int c = k + 1; c < below; ++c) factors[c - j] = column(c)[k];
      for (int i = k / kLanes * kLanes; i < size_; i += kLanes) {
        const Mask under = lane_numbers() > k - i;
        const Vec entries = load(pivot_column + i), scaled = select(under, entries * inverse, Vec{});
        store(pivot_column + i, select(under, scaled, entries));
        for (int c = k + 1; c < below; ++c)
          store(column(c) + i, load(column(c) + i) - scaled * factors[c - j]);
      }
    }
  }

  int largest_row(const double* values, int from, int first_vector) const {
    Vec sizes{}, starts{};
    for (int i = first_vector; i < size_; i += kLanes) {
      const Vec size = abs(load(values + i));
      starts = select(size > sizes, splat(i), starts);
      sizes = max(size, sizes);
    }
    int best = from;
    for (int i = from + 1; i < first_vector; ++i)
      best = std::abs(values[i]) > std::abs(values[best]) ? i : best;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (sizes[lane] > std::abs(values[best])) best = static_cast<int>(starts[lane]) + lane;
    }
    return best;
  }

  double* const matrix_;
  const int size_;
};

}  // namespace

void lu_factor(double* matrix, int size, int* pivots) {
  if (size <= kLargestSmallMatrix) return SmallLu(matrix, size).factor(pivots);
  Eigen::Map<Eigen::MatrixXd> view(matrix, size, size);
  const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>> lu(view);
  Eigen::Map<Eigen::VectorXi>(pivots, size) = lu.permutationP().indices();
}

void lu_solve(const double* factors, int size, const int* pivots, double* vector, bool transposed) {
  const Eigen::Map<const Eigen::MatrixXd> lu(factors, size, size);
  Eigen::VectorXd work(size);
  if (transposed) {
    work = Eigen::Map<Eigen::VectorXd>(vector, size);
    lu.transpose().triangularView<Eigen::Lower>().solveInPlace(work);
    lu.transpose().triangularView<Eigen::UnitUpper>().solveInPlace(work);
    for (int i = 0; i < size; ++i) vector[i] = work[pivots[i]];
  } else {
    for (int i = 0; i < size; ++i) work[pivots[i]] = vector[i];
    lu.triangularView<Eigen::UnitLower>().solveInPlace(work);
    lu.triangularView<Eigen::Upper>().solveInPlace(work);
    Eigen::Map<Eigen::VectorXd>(vector, size) = work;
  }
}

}  // namespace stressraiser::SR_ISA
