// A batch of points passes through many short loops, since the processor overlaps
// the turns of a short loop far better than those of a long one. Each loop prefetches one array.
#include "formulas/fitted.hpp"

#include <algorithm>
#include <cmath>

#include "formulas/bicubic.hpp"
#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr int kBatch = 128;
using Offsets = std::int32_t __attribute__((vector_size(4 * kLanes)));

// One number for each point of a batch.
struct alignas(64) Column {
  double values[kBatch];

  SR_INLINE Vec get(int i) const { return load(values + i); }
  SR_INLINE void set(int i, Vec v) { store(values + i, v); }
};

struct Extremes {
  Vec low = splat(kInfinity), high = splat(-kInfinity);

  SR_INLINE void add(Vec v) { low = min(v, low), high = max(v, high); }
};

// The position along an axis, in cells. The clamp keeps every index in the table, whatever the arrays hold.
struct Locator {
  double scale, shift, last;

  explicit Locator(const SplineAxis& axis)
      : scale(1 / axis.step), shift(axis.start * scale), last(axis.size - 3 - 1e-9) {}
  SR_INLINE Vec operator()(Vec coordinate) const { return clamp(coordinate * scale - shift, 0, last); }
};

// The cell and the four B-spline weights of each point along one axis.
struct Weights {
  Column coordinate, cell, of[4];

  SR_INLINE void fill(int size, const SplineAxis& axis) {
    const Locator locate(axis);
    for (int i = 0; i < size; i += kLanes) {
      const Vec position = locate(coordinate.get(i)), whole = floor(position);
      const Vec f = position - whole, g = 1.0 - f, ff = f * f, gg = g * g;
      cell.set(i, whole);
      of[0].set(i, gg * (g * (1.0 / 6)));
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

template <bool HasAngle, bool HasNu>
class Evaluator {
 public:
  Evaluator(const FittedTable& table, const Block& block) : table_(table), block_(block) {}

  Counts run() {
    for (std::size_t first = 0; first < block_.size; first += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first));
      const bool all_usual = read(first, size);
      for (int i = 0; i < size; i += kLanes) {
        prefetch(block_.in[1], first + i);
        u_.coordinate.set(i, quick_log2(depth_.get(i)));
        v_.coordinate.set(i, quick_log2(radius_.get(i)));
        if constexpr (HasAngle) w_.coordinate.set(i, -quick_log2(w_.coordinate.get(i)));
      }
      if constexpr (HasAngle) w_.fill(size, table_.w);
      if constexpr (HasNu) nu_.fill(size, table_.nu);
      if (!all_usual) extend(first, size);
      if constexpr (HasAngle || HasNu) {
        add_splines(first, size);
      } else {
        add_bicubics(first, size);
      }
      finish(first, size, all_usual);
    }
    return counts_;
  }

 private:
  static SR_INLINE Mask in_range(const FittedTable& table, Vec depth, Vec radius, Vec angle, Vec nu) {
    return within(depth, table.least_depth, table.most_depth) &
           within(radius, table.least_radius, table.most_radius) & (angle <= table.most_angle) &
           (nu >= table.least_nu) & (nu <= table.most_nu);
  }

  // Returns whether every shape is possible and in range.
  SR_INLINE bool read(std::size_t first, int size) {
    const FittedTable table = table_;  // copies, which the stores below cannot alias
    const Block block = block_;
    // Extremes cost less than masks. They pass over NaN, so a sum watches for that.
    Extremes depths, radii, angles, nus;
    Vec least_d = splat(kInfinity), total{};
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block.in[0], first + i);
      const Notches n(block, first + i);
      const Vec per_d = 1.0 / n.d, depth = (n.D - n.d) * per_d, radius = 2.0 * n.r * per_d;
      depths.add(depth), radii.add(radius), least_d = min(n.d, least_d), total += depth * radius;
      depth_.set(i, depth);
      radius_.set(i, radius);
    }
    for (int i = 0; i < (!HasAngle && !HasNu && (block.constant & 0b11000) == 0b11000 ? 1 : size);
         i += kLanes) {
      const Notches n(block, first + i);
      angles.add(n.angle), nus.add(n.nu), total += n.angle + n.nu;
      if constexpr (HasAngle) w_.coordinate.set(i, 1.0 - n.angle * (1 / table.angle_pole));
      if constexpr (HasNu) nu_.coordinate.set(i, n.nu);
    }
    return all((total == total) & (least_d > 0) & (angles.low >= 0) &
               in_range(table, depths.low, radii.low, angles.low, nus.low) &
               in_range(table, depths.high, radii.high, angles.high, nus.high));
  }

  // Moves shapes beyond the range into the table, and notes what the asymptotes add on the way back.
  __attribute__((noinline)) void extend(std::size_t first, int size) {
    for (int i = 0; i < size; i += kLanes) {
      const Notches n(block_, first + i);
      const Mask inside = in_range(table_, depth_.get(i), radius_.get(i), n.angle, n.nu);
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
      beyond_.set(i, screened(n, correction, inside, counts_));
    }
  }

  SR_INLINE void set_offsets(int i, Vec offset) {
    const Offsets offsets = __builtin_convertvector(offset, Offsets);
    std::memcpy(offsets_ + i, &offsets, sizeof offsets);
  }

  SR_INLINE void add_bicubics(std::size_t first, int size) {
    const Locator along_u(table_.u), along_v(table_.v);
    const double u_stride = 16 * table_.v.size;
    const double* const cells = table_.coefficients;
    Column u, u_squared, v;
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block_.in[2], first + i);
      const Vec x = along_u(u_.coordinate.get(i)), y = along_v(v_.coordinate.get(i)), f = x - floor(x);
      set_offsets(i, floor(x) * u_stride + floor(y) * 16.0);
      u.set(i, f), u_squared.set(i, f * f), v.set(i, y - floor(y));
    }
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block_.out, first + i);
      logarithm_.set(i, bicubics(cells, offsets_ + i, u.values + i, u_squared.values + i, v.get(i)));
    }
  }

  // Sums over every axis but the last, whose four coefficients lie side by side, and then over that one.
  SR_INLINE void add_splines(std::size_t first, int size) {
    u_.fill(size, table_.u);
    v_.fill(size, table_.v);
    const int v_stride = table_.w.size * table_.nu.size, u_stride = table_.v.size * v_stride;
    const double* const coefficients = table_.coefficients;
    const float* const narrow = table_.narrow_coefficients;
    for (int i = 0; i < size; i += kLanes) {
      Vec offset =
          u_.cell.get(i) * static_cast<double>(u_stride) + v_.cell.get(i) * static_cast<double>(v_stride);
      if constexpr (HasAngle) offset += w_.cell.get(i) * (HasNu ? 4.0 : 1.0);
      set_offsets(i, offset);
    }
    alignas(64) double rows[4 * kBatch];
    for (int start = 0; start < size; start += kLanes) {
      prefetch(block_.in[2], first + start);
      if constexpr (HasAngle) prefetch(block_.in[3], first + start);
      if constexpr (HasNu) prefetch(block_.in[4], first + start);
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) {
        const int i = start + lane;
        Quad total{};
        if constexpr (HasAngle && HasNu) {
          sum_over_three_axes(i, narrow + offsets_[i], u_stride, v_stride, total);
        } else {
          for (int a = 0; a < 4; ++a) {
            Quad part{};
            for (int b = 0; b < 4; ++b)
              add_row(part, v_.of[b].values[i], coefficients + offsets_[i] + a * u_stride + b * v_stride);
            total += u_.of[a].values[i] * part;
          }
        }
        std::memcpy(rows + 4 * i, &total, sizeof total);
      }
    }
    const Weights& last = HasNu ? nu_ : w_;
    for (int i = 0; i < size; i += kLanes) {
      Vec c[4], total{};
      transpose(rows + 4 * i, c);
      for (int k = 0; k < 4; ++k) total += last.of[k].get(i) * c[k];
      logarithm_.set(i, total);
    }
  }

  static SR_INLINE void add_row(Quad& total, double weight, const double* from) {
    Quad row;
    std::memcpy(&row, from, sizeof row);
    total += weight * row;
  }

  SR_INLINE void sum_over_three_axes(int i, const float* corner, int u_stride, int v_stride,
                                     Quad& total) const {
    constexpr int kParts = 16 / kLanes;
    const Vec by_v[4] = {splat(v_.of[0].values[i]), splat(v_.of[1].values[i]), splat(v_.of[2].values[i]),
                         splat(v_.of[3].values[i])};
    Vec sums[kParts] = {};
#pragma GCC unroll 4
    for (int a = 0; a < 4; ++a, corner += u_stride) {
#pragma GCC unroll 8
      for (int k = 0; k < kParts; ++k) {
        const auto term = [&](int b) __attribute__((always_inline)) {
          return by_v[b] * load(corner + b * v_stride + k * kLanes);
        };
        sums[k] += u_.of[a].values[i] * (term(0) + term(1) + term(2) + term(3));
      }
    }
    for (int k = 0; k < 4; ++k)
      add_row(total, w_.of[k].values[i], reinterpret_cast<const double*>(sums) + 4 * k);
  }

  SR_INLINE void finish(std::size_t first, int size, bool all_usual) {
    for (int i = 0; !all_usual && i < size; i += kLanes)
      logarithm_.set(i, logarithm_.get(i) + beyond_.get(i));
    const double* const radii = table_.is_gradient ? block_.in[2] + first : nullptr;
    double* const out = block_.out + first;
    for (int i = 0; i < size; i += kLanes) {
      const Vec value = quick_exp2(logarithm_.get(i));
      store(out + i, radii ? value / load(radii + i) : 1.0 + value);
    }
  }

  const FittedTable& table_;
  const Block& block_;
  Counts counts_;
  Column depth_, radius_, logarithm_, beyond_;
  Weights u_, v_, w_, nu_;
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
