// A block passes through three short loops, coordinates, look-up and exponential: the processor overlaps
// the turns of a short loop far better than those of a long one.
#include "formulas/fitted.hpp"

#include <algorithm>
#include <cmath>

#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr int kBatch = 64;
using Quad = double __attribute__((vector_size(32)));
using Offsets = std::int32_t __attribute__((vector_size(4 * kLanes)));

// The four B-spline weights of each point of a batch along one axis.
struct Weights {
  alignas(64) double of[4][kBatch];

  // Returns the cell. The clamp keeps every index in the table, whatever the arrays hold.
  SR_INLINE Vec set(int i, const SplineAxis& axis, Vec coordinate) {
    const Vec position = clamp(coordinate * (1 / axis.step) - axis.start / axis.step, 1e-9, axis.size - 3 - 1e-9);
    const Vec cell = nearest_integer(position - 0.5), f = position - cell, g = 1.0 - f, ff = f * f, gg = g * g;
    store(of[0] + i, gg * g * (1.0 / 6));
    store(of[1] + i, (0.5 * f - 1.0) * ff + 2.0 / 3);
    store(of[2] + i, (0.5 * g - 1.0) * gg + 2.0 / 3);
    store(of[3] + i, ff * f * (1.0 / 6));
    return cell;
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
  columns[0] = Vec{a[0], c[0]}, columns[1] = Vec{a[1], c[1]}, columns[2] = Vec{b[0], d[0]}, columns[3] = Vec{b[1], d[1]};
#endif
}

template <bool HasAngle, bool HasNu>
class Evaluator {
 public:
  Evaluator(const FittedTable& table, const Block& block) : table_(table), block_(block) {}

  Counts run() {
    for (std::size_t first = 0; first < block_.size; first += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first));
      for (int i = 0; i < size; i += kLanes) locate(first, i);
      for (int i = 0; i < size; ++i) look_up(i);
      for (int i = 0; i < size; i += kLanes) finish(first, i);
    }
    return counts_;
  }

 private:
  SR_INLINE void locate(std::size_t first, int i) {
    prefetch_sizes(block_, first + i);
    __builtin_prefetch(block_.out + first + i + 256, 1);
    const Notches n(block_, first + i);
    const Vec per_d = 1.0 / n.d, depth = (n.D - n.d) * per_d, radius = 2.0 * n.r * per_d;
    Vec u = quick_log2(depth), v = quick_log2(radius), offset{}, correction{};
    if constexpr (HasAngle) {
      offset = w_.set(i, table_.w, -quick_log2(1.0 - n.angle * (1 / table_.angle_pole)));
    }
    const Mask inside = within(depth, table_.least_depth, table_.most_depth) &
                        within(radius, table_.least_radius, table_.most_radius) & (n.angle <= table_.most_angle);
    if (__builtin_expect(!all(inside & (n.d > 0) & (n.angle >= 0) & (n.nu == n.nu)), 0)) {
      correction = screened(n, extend(i, offset, inside, u, v), inside, counts_);
    }
    offset += (u_.set(i, table_.u, u) * static_cast<double>(table_.v.size) + v_.set(i, table_.v, v)) *
              (HasAngle ? static_cast<double>(table_.w.size) : 1.0);
    if constexpr (HasNu) {
      nu_.set(i, table_.nu, n.nu);
      offset *= 4.0;
    }
    const Offsets offsets = __builtin_convertvector(offset, Offsets);
    std::memcpy(offsets_ + i, &offsets, sizeof offsets);
    store(corrections_ + i, correction);
  }

  // Moves u and v into the table, and returns what the asymptotes add on the way back.
  SR_INLINE Vec extend(int i, Vec angle_cell, Mask inside, Vec& u, Vec& v) const {
    Vec growth = splat(table_.growth[0]);
    for (int lane = 0; HasAngle && lane < kLanes; ++lane) {
      growth[lane] = 0;
      for (int k = 0; k < 4; ++k) growth[lane] += w_.of[k][i + lane] * table_.growth[static_cast<int>(angle_cell[lane]) + k];
    }
    const Vec beyond = asymptote(table_, clamp(u, -400, 400), clamp(v, -400, 400), growth);
    u = select(inside, u, squeezed(clamp(u, -400, 400), table_.least_depth, table_.most_depth, table_.u));
    v = select(inside, v, squeezed(clamp(v, -400, 400), table_.least_radius, table_.most_radius, table_.v));
    return select(inside, Vec{}, beyond - asymptote(table_, u, v, growth));
  }

  // Sums over every axis but the last, whose four coefficients lie side by side.
  SR_INLINE void look_up(int i) {
    const double* const corner = table_.coefficients + offsets_[i];
    const int v_stride = (HasAngle ? table_.w.size : 1) * (HasNu ? 4 : 1), u_stride = table_.v.size * v_stride;
    const auto add_row = [](Quad& total, double weight, const double* from) __attribute__((always_inline)) {
      Quad row;
      std::memcpy(&row, from, sizeof row);
      total += weight * row;
    };
    Quad total{};
    if constexpr (HasAngle && HasNu) {
      Vec sums[16 / kLanes] = {};
      for (int a = 0; a < 4; ++a) {
        for (int b = 0; b < 4; ++b) {
          const double weight = u_.of[a][i] * v_.of[b][i];
          for (int k = 0; k < 16 / kLanes; ++k) sums[k] += weight * load(corner + a * u_stride + b * v_stride + k * kLanes);
        }
      }
      for (int k = 0; k < 4; ++k) add_row(total, w_.of[k][i], reinterpret_cast<const double*>(sums) + 4 * k);
    } else if constexpr (HasAngle || HasNu) {
      for (int a = 0; a < 4; ++a) {
        Quad part{};
        for (int b = 0; b < 4; ++b) add_row(part, v_.of[b][i], corner + a * u_stride + b * v_stride);
        total += u_.of[a][i] * part;
      }
    } else {
      for (int a = 0; a < 4; ++a) add_row(total, u_.of[a][i], corner + a * u_stride);
    }
    std::memcpy(rows_ + 4 * i, &total, sizeof total);
  }

  SR_INLINE void finish(std::size_t first, int i) {
    const Weights& last = HasNu ? nu_ : HasAngle ? w_ : v_;
    Vec columns[4], total = load(corrections_ + i);
    transpose(rows_ + 4 * i, columns);
    for (int k = 0; k < 4; ++k) total += load(last.of[k] + i) * columns[k];
    const Vec value = quick_exp2(total);
    store(block_.out + first + i, table_.is_gradient ? value / load(block_.in[2] + first + i) : 1.0 + value);
  }

  const FittedTable table_;
  const Block block_;
  Counts counts_;
  Weights u_, v_, w_, nu_;
  alignas(64) double rows_[4 * kBatch] = {}, corrections_[kBatch];
  alignas(64) std::int32_t offsets_[kBatch];
};

}  // namespace

double table_log2(double x) { return quick_log2(splat(x))[0]; }

Counts fitted_values(const FittedTable& table, const Block& block) {
  if (table.w.size > 1) {
    return table.nu.size > 1 ? Evaluator<true, true>(table, block).run() : Evaluator<true, false>(table, block).run();
  }
  return table.nu.size > 1 ? Evaluator<false, true>(table, block).run() : Evaluator<false, false>(table, block).run();
}

}  // namespace stressraiser::SR_ISA
