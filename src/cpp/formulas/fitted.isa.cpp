// A batch of points passes through many short loops, since the processor overlaps
// the turns of a short loop far better than those of a long one.
#include "formulas/fitted.hpp"

#include <algorithm>
#include <cmath>

#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr int kBatch = 64;
using Quad = double __attribute__((vector_size(32), may_alias));
using Offsets = std::int32_t __attribute__((vector_size(4 * kLanes)));

// One number for each point of a batch.
struct alignas(64) Column {
  double values[kBatch];

  SR_INLINE Vec get(int i) const { return load(values + i); }
  SR_INLINE void set(int i, Vec v) { store(values + i, v); }
};

// The cell and the four B-spline weights of each point along one axis.
struct Weights {
  Column coordinate, cell, of[4];

  // The clamp keeps every index in the table, whatever the arrays hold. Without `Basis`, of[0] is just the
  // place within the cell.
  template <bool Basis = true>
  SR_INLINE void fill(int size, const SplineAxis& axis) {
    const double scale = 1 / axis.step, shift = axis.start * scale, last = axis.size - 3 - 1e-9;
    for (int i = 0; i < size; i += kLanes) {
      const Vec position = clamp(coordinate.get(i) * scale - shift, 0, last), whole = floor(position);
      const Vec f = position - whole, g = 1.0 - f, ff = f * f, gg = g * g;
      cell.set(i, whole);
      of[0].set(i, Basis ? gg * (g * (1.0 / 6)) : f);
      if constexpr (!Basis) continue;
      of[1].set(i, (0.5 * f - 1.0) * ff + 2.0 / 3);
      of[2].set(i, (0.5 * g - 1.0) * gg + 2.0 / 3);
      of[3].set(i, ff * (f * (1.0 / 6)));
    }
  }
};

// Neuber's rule between a shallow and a deep limit that each grow by the Williams exponent.
Vec asymptote(const FittedTable& table, Vec u, Vec v, Vec growth) {
  if (table.is_gradient) return log(2.0 + table.nominal_slope * exp(kLn2 * v)) * (1 / kLn2);
  const auto power_law = [](Vec x, Vec power) {  // (1 + x / power)^power - 1
    const Vec ratio = x / power;
    return select(ratio < 1e-4, x * (1.0 + 0.5 * (power - 1.0) * ratio), pow(1.0 + ratio, power) - 1.0);
  };
  const Vec shallow = power_law(table.shallow_slope * exp(0.5 * kLn2 * (u - v)), 2.0 * growth);
  const Vec deep = power_law(table.deep_slope * exp(-kLn2 * v), growth);
  return log(1.0 / (shallow * shallow) + 1.0 / (deep * deep)) * (-0.5 / kLn2);
}

// Squeezes all that lies beyond the checked range into the table's margin, with a continuous slope.
Vec squeezed(Vec x, double least, double most, const SplineAxis& axis) {
  const double low = std::log2(least), high = std::log2(most);
  const double below = low - axis.start, above = axis.start + (axis.size - 3) * axis.step - high;
  const Vec edge = clamp(x, low, high), excess = (x - edge) / select(x < low, splat(below), splat(above));
  return edge + (x - edge) / sqrt(1.0 + excess * excess);
}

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
  for (int k = 0; k < 4; ++k) columns[k] = Vec{a[k], b[k], c[k], d[k]};
#else
  columns[0] = Vec{a[0], c[0]}, columns[1] = Vec{a[1], c[1]}, columns[2] = Vec{b[0], d[0]},
  columns[3] = Vec{b[1], d[1]};
#endif
}

template <bool HasAngle, bool HasNu>
class Evaluator {
 public:
  Evaluator(const FittedTable& table, const Block& block) : table_(table), block_(block) {}

  Counts run() {
    for (std::size_t first = 0; first < block_.size; first += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first));
      const bool all_usual = read(first, size);
      for (int i = 0; i < size; i += kLanes) {
        u_.coordinate.set(i, quick_log2(depth_.get(i)));
        v_.coordinate.set(i, quick_log2(radius_.get(i)));
        if constexpr (HasAngle) w_.coordinate.set(i, -quick_log2(w_.coordinate.get(i)));
      }
      if constexpr (HasAngle) w_.fill(size, table_.w);
      if constexpr (HasNu) nu_.template fill<HasAngle || HasNu>(size, table_.nu);
      if (!all_usual) extend(first, size);
      u_.template fill<HasAngle || HasNu>(size, table_.u);
      v_.template fill<HasAngle || HasNu>(size, table_.v);
      look_up(first, size);
      finish(first, size);
    }
    return counts_;
  }

 private:
  static SR_INLINE Mask in_range(const FittedTable& table, Vec depth, Vec radius, const Notches& n) {
    return within(depth, table.least_depth, table.most_depth) &
           within(radius, table.least_radius, table.most_radius) & (n.angle <= table.most_angle) &
           (n.nu >= table.least_nu) & (n.nu <= table.most_nu);
  }

  // Returns whether every shape is possible and in range.
  SR_INLINE bool read(std::size_t first, int size) {
    const FittedTable table = table_;  // copies, which the stores below cannot alias
    const Block block = block_;
    unsigned usual = ~0u;
    for (int i = 0; i < size; i += kLanes) {
      const Notches n(block, first + i);
      const Vec per_d = 1.0 / n.d, depth = (n.D - n.d) * per_d, radius = 2.0 * n.r * per_d;
      usual &= lanes_set(in_range(table, depth, radius, n) & (n.d > 0) & (n.angle >= 0));
      depth_.set(i, depth);
      radius_.set(i, radius);
      correction_.set(i, Vec{});
      if constexpr (HasAngle) w_.coordinate.set(i, 1.0 - n.angle * (1 / table.angle_pole));
      if constexpr (HasNu) nu_.coordinate.set(i, n.nu);
    }
    return usual == (1u << kLanes) - 1;
  }

  // Moves shapes beyond the range into the table, and notes what the asymptotes add on the way back.
  __attribute__((noinline)) void extend(std::size_t first, int size) {
    for (int i = 0; i < size; i += kLanes) {
      const Notches n(block_, first + i);
      const Mask inside = in_range(table_, depth_.get(i), radius_.get(i), n);
      Vec correction{};
      if (any(n.possible() & ~inside)) {
        Vec growth = splat(HasAngle ? 0 : table_.growth[0]);
        for (int k = 0; HasAngle && k < 4 * kLanes; ++k) {
          const int point = i + k / 4, knot = static_cast<int>(w_.cell.values[point]) + k % 4;
          growth[k / 4] += w_.of[k % 4].values[point] * table_.growth[knot];
        }
        const Vec u = clamp(u_.coordinate.get(i), -400, 400), v = clamp(v_.coordinate.get(i), -400, 400);
        const Vec near_u = select(inside, u, squeezed(u, table_.least_depth, table_.most_depth, table_.u));
        const Vec near_v = select(inside, v, squeezed(v, table_.least_radius, table_.most_radius, table_.v));
        correction = select(inside, Vec{},
                            asymptote(table_, u, v, growth) - asymptote(table_, near_u, near_v, growth));
        u_.coordinate.set(i, near_u);
        v_.coordinate.set(i, near_v);
      }
      correction_.set(i, screened(n, correction, inside, counts_));
    }
  }

  // Sums over every axis but the last, whose four coefficients lie side by side.
  SR_INLINE void look_up(std::size_t first, int size) {
    const int v_stride = HasAngle || HasNu ? table_.w.size * table_.nu.size : 16,
              u_stride = table_.v.size * v_stride;
    const double* const coefficients = table_.coefficients;
    const float* const narrow = table_.narrow_coefficients;
    for (int i = 0; i < size; i += kLanes) {
      Vec offset =
          u_.cell.get(i) * static_cast<double>(u_stride) + v_.cell.get(i) * static_cast<double>(v_stride);
      if constexpr (HasAngle) offset += w_.cell.get(i) * (HasNu ? 4.0 : 1.0);
      const Offsets offsets = __builtin_convertvector(offset, Offsets);
      std::memcpy(offsets_ + i, &offsets, sizeof offsets);
    }
    for (int start = 0; start < size; start += kLanes) {
      // Here, in the longest loop, the requests to memory are spread out the most.
      prefetch_sizes(block_, first + start);
      for (int k = 3; k < 5; ++k) {
        if (k == 3 ? HasAngle : HasNu) __builtin_prefetch(block_.in[k] + first + start + kPrefetchDistance);
      }
      __builtin_prefetch(block_.out + first + start + kPrefetchDistance, 1);
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) {
        const int i = start + lane;
        const double* const corner = coefficients + offsets_[i];
        Quad total{};
        if constexpr (HasAngle && HasNu) {
          sum_over_three_axes(i, narrow + offsets_[i], u_stride, v_stride, total);
        } else if constexpr (HasAngle || HasNu) {
          for (int a = 0; a < 4; ++a) {
            Quad part{};
            for (int b = 0; b < 4; ++b)
              add_row(part, v_.of[b].values[i], corner + a * u_stride + b * v_stride);
            total += u_.of[a].values[i] * part;
          }
        } else {
          const Quad* const cell = reinterpret_cast<const Quad*>(corner);
          const double f = u_.of[0].values[i];
          total = ((cell[3] * f + cell[2]) * f + cell[1]) * f + cell[0];
        }
        std::memcpy(rows_ + 4 * i, &total, sizeof total);
      }
    }
  }

  static SR_INLINE void add_row(Quad& total, double weight, const double* from) {
    Quad row;
    std::memcpy(&row, from, sizeof row);
    total += weight * row;
  }

  SR_INLINE void sum_over_three_axes(int i, const float* corner, int u_stride, int v_stride,
                                     Quad& total) const {
    Vec halves[2][16 / kLanes] = {};
#pragma GCC unroll 4
    for (int a = 0; a < 4; ++a, corner += u_stride) {
      for (int k = 0; k < 16 / kLanes; ++k) {
        const auto term = [&](int b) __attribute__((always_inline)) {
          return v_.of[b].values[i] * load(corner + b * v_stride + k * kLanes);
        };
        halves[a % 2][k] += u_.of[a].values[i] * (term(0) + term(1) + term(2) + term(3));
      }
    }
    alignas(64) double sums[16];
    for (int k = 0; k < 16 / kLanes; ++k) store(sums + k * kLanes, halves[0][k] + halves[1][k]);
    for (int k = 0; k < 4; ++k) add_row(total, w_.of[k].values[i], sums + 4 * k);
  }

  SR_INLINE void finish(std::size_t first, int size) {
    const Weights& last = HasNu ? nu_ : HasAngle ? w_ : v_;
    for (int i = 0; i < size; i += kLanes) {
      Vec c[4];
      transpose(rows_ + 4 * i, c);
      Vec total = correction_.get(i);
      if constexpr (HasAngle || HasNu) {
        for (int k = 0; k < 4; ++k) total += last.of[k].get(i) * c[k];
      } else {
        const Vec f = last.of[0].get(i);
        total += (c[0] + c[1] * f) + (c[2] + c[3] * f) * (f * f);
      }
      correction_.set(i, total);
    }
    const double* const radii = table_.is_gradient ? block_.in[2] + first : nullptr;
    double* const out = block_.out + first;
    for (int i = 0; i < size; i += kLanes) {
      const Vec value = quick_exp2(correction_.get(i));
      store(out + i, radii ? value / load(radii + i) : 1.0 + value);
    }
  }

  const FittedTable& table_;
  const Block& block_;
  Counts counts_;
  Column depth_, radius_, correction_;
  Weights u_, v_, w_, nu_;
  alignas(64) double rows_[4 * kBatch];
  alignas(64) std::int32_t offsets_[kBatch];
};

}  // namespace

double table_log2(double x) { return quick_log2(splat(x))[0]; }

Counts fitted_values(const FittedTable& table, const Block& block) {
  if (table.w.size > 1) {
    return table.nu.size > 1 ? Evaluator<true, true>(table, block).run()
                             : Evaluator<true, false>(table, block).run();
  }
  return table.nu.size > 1 ? Evaluator<false, true>(table, block).run()
                           : Evaluator<false, false>(table, block).run();
}

}  // namespace stressraiser::SR_ISA
