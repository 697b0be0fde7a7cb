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

  // Those that give the derivative by the coordinate.
  SR_INLINE void fill_slopes(int size, const SplineAxis& axis) {
    const Locator locate(axis);
    for (int i = 0; i < size; i += kLanes) {
      const Vec f = locate(coordinate.get(i)) - cell.get(i), g = 1.0 - f;
      of[0].set(i, -0.5 * locate.scale * g * g);
      of[1].set(i, locate.scale * f * (1.5 * f - 2.0));
      of[2].set(i, locate.scale * g * (2.0 - 1.5 * g));
      of[3].set(i, 0.5 * locate.scale * f * f);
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
      const bool all_usual = place(first, size);
      if (!all_usual) extend(first, size);
      find_logarithms(first, size);
      finish(first, size, all_usual);
    }
    return counts_;
  }

  // The derivatives of Kt by D, d, r and a notch's angle. Beyond the checked range they are NaN.
  Counts slopes() {
    const int axes = HasAngle || table_.slope_cells[2] ? 3 : 2;
    Weights* const weights[] = {&u_, &v_, &w_};
    const SplineAxis* const knots[] = {&table_.u, &table_.v, &table_.w};
    Column by[3];
    for (std::size_t first = 0; first < block_.size; first += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first));
      const bool all_usual = place(first, size);
      find_logarithms(first, size);
      for (int k = 0; k < axes; ++k) {
        if constexpr (HasAngle || HasNu) {
          if (k > 0) weights[k - 1]->fill(size, *knots[k - 1]);
          weights[k]->fill_slopes(size, *knots[k]);
          add_splines(first, size, by[k]);
        } else {
          add_bicubics(first + (k + 1) * block_.rows_apart, size, table_.slope_cells[k], by[k]);
        }
      }
      for (int i = 0; i < size; i += kLanes) logarithm_.set(i, quick_exp2(logarithm_.get(i)));
      for (int i = 0; !all_usual && i < size; i += kLanes) {
        const Notches n(block_, first + i);
        const Mask inside = in_range(table_, depth_.get(i), radius_.get(i), n.angle, n.nu);
        logarithm_.set(i, screened(n, select(inside, logarithm_.get(i), splat(kNaN)), inside, counts_));
      }
      double* const out = block_.out + first;
      const std::size_t apart = block_.rows_apart;
      for (int i = 0; i < size; i += kLanes) {
        const Notches n(block_, first + i);
        const Vec excess = logarithm_.get(i), depth = n.D - n.d, per_all = excess / (depth * n.d * n.r);
        const Vec by_u = by[0].get(i) * per_all * n.r, by_v = by[1].get(i) * per_all * depth;
        store(out + i, by_u * n.d);
        store(out + apart + i, -by_u * n.D - by_v * n.r);
        store(out + 2 * apart + i, by_v * n.d);
        if (axes == 3) store(out + 3 * apart + i, excess * by[2].get(i) / (table_.angle_pole - n.angle));
      }
    }
    return counts_;
  }

 private:
  static SR_INLINE Mask in_range(const FittedTable& table, Vec depth, Vec radius, Vec angle, Vec nu) {
    return within(depth, table.least_depth, table.most_depth) &
           within(radius, table.least_radius, table.most_radius) & (angle <= table.most_angle) &
           (nu >= table.least_nu) & (nu <= table.most_nu);
  }

  // In the table's coordinates. Returns whether every shape is possible and in range.
  SR_INLINE bool place(std::size_t first, int size) {
    const bool all_usual = read(first, size);
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block_.in[1], first + i);
      u_.coordinate.set(i, quick_log2(depth_.get(i)));
      v_.coordinate.set(i, quick_log2(radius_.get(i)));
      if constexpr (HasAngle) w_.coordinate.set(i, -quick_log2(w_.coordinate.get(i)));
    }
    if constexpr (HasAngle) w_.fill(size, table_.w);
    if constexpr (HasNu) nu_.fill(size, table_.nu);
    return all_usual;
  }

  SR_INLINE void find_logarithms(std::size_t first, int size) {
    if constexpr (HasAngle || HasNu) {
      u_.fill(size, table_.u);
      v_.fill(size, table_.v);
      add_splines(first, size, logarithm_);
    } else {
      find_cells(first, size);
      add_bicubics(first, size, table_.coefficients, logarithm_);
    }
  }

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

  SR_INLINE void find_cells(std::size_t first, int size) {
    const Locator along_u(table_.u), along_v(table_.v);
    const double u_stride = 16 * table_.v.size;
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block_.in[2], first + i);
      const Vec x = along_u(u_.coordinate.get(i)), y = along_v(v_.coordinate.get(i)), f = x - floor(x);
      set_offsets(i, floor(x) * u_stride + floor(y) * 16.0);
      in_u_.set(i, f), in_u_squared_.set(i, f * f), in_v_.set(i, y - floor(y));
    }
  }

  SR_INLINE void add_bicubics(std::size_t first, int size, const double* cells, Column& sums) {
    for (int i = 0; i < size; i += kLanes) {
      prefetch(block_.out, first + i);
      sums.set(i, bicubics(cells, offsets_ + i, in_u_.values + i, in_u_squared_.values + i, in_v_.get(i)));
    }
  }

  // Sums over every axis but the last, whose four coefficients lie side by side, and then over that one.
  SR_INLINE void add_splines(std::size_t first, int size, Column& sums) {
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
      sums.set(i, total);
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
  Column in_u_, in_u_squared_, in_v_;  // the place in its cell
  Weights u_, v_, w_, nu_;
  alignas(64) std::int32_t offsets_[kBatch];
};

}  // namespace

double table_log2(double x) { return quick_log2(splat(x))[0]; }

template <class Work>
Counts with_evaluator(const FittedTable& table, const Block& block, const Work& work) {
  if (table.w.size > 1) {
    return table.nu.size > 1 ? work(Evaluator<true, true>(table, block))
                             : work(Evaluator<true, false>(table, block));
  }
  return table.nu.size > 1 ? work(Evaluator<false, true>(table, block))
                           : work(Evaluator<false, false>(table, block));
}

Counts fitted_values(const FittedTable& table, const Block& block) {
  return with_evaluator(table, block, [](auto&& evaluator) { return evaluator.run(); });
}

Counts fitted_slopes(const FittedTable& table, const Block& block) {
  return with_evaluator(table, block, [](auto&& evaluator) { return evaluator.slopes(); });
}

// Of a table without the axis of nu, from D, d, r and any angle. It is NaN unless the shape is in range. The
// lanes hold the axes, and not several shapes.
double fitted_value(const void* data, const double* sizes) {
  const FittedTable& table = *static_cast<const FittedTable*>(data);
  const double per_d = 1 / sizes[1], depth = (sizes[0] - sizes[1]) * per_d, radius = 2 * sizes[2] * per_d;
  const double angle = sizes[3];
  if (!(per_d > 0 && depth >= table.least_depth && depth <= table.most_depth &&
        radius >= table.least_radius && radius <= table.most_radius && angle >= 0 &&
        angle <= table.most_angle))
    return kNaN;
  int cells[3];
  const auto fraction = [&](int k, double coordinate, const SplineAxis& axis) {
    const double position = (coordinate - axis.start) * axis.per_step;
    cells[k] = std::min(static_cast<int>(position), axis.size - 4);
    return position - cells[k];
  };
  const double u = fraction(0, quick_log2(depth), table.u), v = fraction(1, quick_log2(radius), table.v);
  Quad sums;
  if (table.w.size == 1) {
    const Quad* const cell =
        reinterpret_cast<const Quad*>(table.coefficients + 16 * (cells[0] * table.v.size + cells[1]));
    sums = (cell[0] + cell[1] * u) + (cell[2] + cell[3] * u) * (u * u);
    return 1 + quick_exp2((sums[0] + sums[1] * v) + (sums[2] + sums[3] * v) * (v * v));
  }
  const double w = fraction(2, -quick_log2(1 - angle * table.per_angle_pole), table.w);
  Quad weights[3];
  const auto weigh = [](Quad& own, double f) __attribute__((always_inline)) {
    own = (Quad{1.0 / 6, 2.0 / 3, 1.0 / 6, 0} + Quad{-0.5, 0, 0.5, 0} * f) +
          (Quad{0.5, -1, 0.5, 0} + Quad{-1.0 / 6, 0.5, -0.5, 1.0 / 6} * f) * (f * f);
  };
  weigh(weights[0], u), weigh(weights[1], v), weigh(weights[2], w);
  const double* const corner =
      table.coefficients + (cells[0] * table.v.size + cells[1]) * table.w.size + cells[2];
  sums = Quad{};
#pragma GCC unroll 4
  for (int a = 0; a < 4; ++a) {
    Quad rows[4];
#pragma GCC unroll 4
    for (int b = 0; b < 4; ++b)
      std::memcpy(rows + b, corner + (a * table.v.size + b) * table.w.size, sizeof(Quad));
    const Quad& by = weights[1];
    sums += weights[0][a] * ((by[0] * rows[0] + by[1] * rows[1]) + (by[2] * rows[2] + by[3] * rows[3]));
  }
  sums *= weights[2];
  return 1 + quick_exp2((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

}  // namespace stressraiser::SR_ISA
