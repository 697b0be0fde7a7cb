#include "formulas/surrogate.hpp"

#include <algorithm>

#include "formulas/horner.hpp"
#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

constexpr double kEdge = 1 + 1e-4;  // room for the error of quick_log2

constexpr double kStep = 1e-7;  // of a coordinate, for a derivative. The polynomials are smooth to round-off.

// With `Slopes` it gives the derivative of the rank by each input, in place of the value.
template <bool Slopes>
class Evaluator {
 public:
  Evaluator(const Surrogate& surrogate, const Block& block)
      : surrogate_(surrogate), block_(block), inputs_(static_cast<int>(surrogate.low.size())) {}

  Counts run() {
    for (first_ = 0; first_ < block_.size; first_ += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first_));
      if (surrogate_.nodes.size() == 1) {
        const double* inputs[kMostInputs];
        for (int k = 0; k < inputs_; ++k) inputs[k] = block_.in[k] + first_;
        evaluate(surrogate_.pieces[0], inputs, size, block_.out + first_, block_.rows_apart);
      } else {
        int points[kBatch];
        for (int i = 0; i < size; ++i) points[i] = i;
        descend(surrogate_.nodes[0], points, size);
      }
    }
    return counts_;
  }

 private:
  void descend(const Node& node, int* points, int size) {
    if (size == 0) return;
    if (node.input < 0) return evaluate_at(surrogate_.pieces[node.below], points, size);
    int above[kBatch], lower = 0, upper = 0;
    const double* const input = block_.in[node.input] + first_;
    for (int i = 0; i < size; ++i) {  // without a branch, which random points would mispredict
      const int point = points[i], below = input[point] <= node.at;
      points[lower] = above[upper] = point;
      lower += below, upper += 1 - below;
    }
    descend(surrogate_.nodes[node.below], points, lower);
    descend(surrogate_.nodes[node.above], above, upper);
  }

  void evaluate_at(const Piece& piece, const int* points, int size) {
    Column gathered[kMostInputs], results[Slopes ? kMostInputs : 1];
    const double* inputs[kMostInputs];
    for (int k = 0; k < inputs_; ++k) {
      for (int i = 0; i < size; ++i) gathered[k].values[i] = block_.in[k][first_ + points[i]];
      for (int i = size; i % kLanes; ++i) gathered[k].values[i] = kNaN;
      inputs[k] = gathered[k].values;
    }
    evaluate(piece, inputs, size, results[0].values, kBatch);
    for (int k = 0; k < (Slopes ? inputs_ : 1); ++k) {
      double* const out = block_.out + k * block_.rows_apart + first_;
      for (int i = 0; i < size; ++i) out[points[i]] = results[k].values[i];
    }
  }

  void evaluate(const Piece& piece, const double* const* inputs, int size, double* out,
                std::size_t rows_apart) {
    place(piece, inputs, size);
    if constexpr (Slopes) {
      differentiate(piece, inputs, size, out, rows_apart);
    } else {
      find_values(piece, inputs, size, out);
    }
  }

  // Sets the results beyond the piece to NaN, and counts them.
  SR_INLINE Vec screened(const Piece& piece, const double* const* inputs, int i, Vec values) {
    const Mask inside = load(reach_.values + i) <= (piece.ranks.empty() ? -1.0 : kEdge);
    if (!all(inside)) {
      Mask known = ~inside;
      for (int k = 0; k < inputs_; ++k) known &= load(inputs[k] + i) == load(inputs[k] + i);
      counts_.outside += count(known);
    }
    return select(inside, values, splat(kNaN));
  }

  void differentiate(const Piece& piece, const double* const* inputs, int size, double* out,
                     std::size_t apart) {
    const int count = static_cast<int>(piece.coordinates.size());
    Column best, power, moved, excess, by_level[kMostInputs];
    std::fill_n(best.values, kBatch, -kInfinity);
    for (int k = 0; k < inputs_; ++k) std::fill_n(by_level[k].values, kBatch, 0.0);
    for (const Polynomial& branch : piece.ranks) {
      Horner(branch, coordinates_, size).sum(count - 1, power);
      bool ever_wins = false;
      for (int i = 0; i < size; i += kLanes) {
        const Vec own = quick_exp2(load(power.values + i));
        const Mask wins = own + branch.offset > load(best.values + i);
        store(best.values + i, max(own + branch.offset, load(best.values + i)));
        store(excess.values + i, select(wins, own, Vec{}));
        ever_wins |= any(wins);
      }
      for (int k = 0; ever_wins && k < count; ++k) {
        const double scale = piece.coordinates[k].scale * kLn2 / kStep;
        if (scale == 0) continue;
        double *const u = coordinates_[k].values, *const slope = by_level[k].values;
        for (int i = 0; i < size; i += kLanes) store(u + i, load(u + i) + kStep);
        Horner(branch, coordinates_, size).sum(count - 1, moved);
        for (int i = 0; i < size; i += kLanes) {
          const Vec own = load(excess.values + i), rise = load(moved.values + i) - load(power.values + i);
          store(slope + i, select(own > 0, scale * own * rise, load(slope + i)));
          store(u + i, load(u + i) - kStep);
        }
      }
    }
    for (int i = 0; i < size; i += kLanes) {
      const Vec blank = screened(piece, inputs, i, Vec{});
      Vec of_level[kMostInputs], of_input[kMostInputs];
      for (int k = 0; k < inputs_; ++k) of_level[k] = load(by_level[k].values + i), of_input[k] = blank;
      for (int k = 0; k < count; ++k) {
        if (const int other = piece.coordinates[k].reference; other >= 0)
          of_level[other] -= load(by_level[k].values + i);
      }
      for (int k = 0; k < count; ++k) {
        const Coordinate& c = piece.coordinates[k];
        const Vec form = c.sign * load(inputs[c.first] + i) + c.shift -
                         (c.second < 0 ? Vec{} : load(inputs[c.second] + i));
        const Vec of_form = c.logarithmic ? of_level[k] * reciprocal(kLn2 * form) : of_level[k];
        of_input[c.first] += c.sign * of_form;
        if (c.second >= 0) of_input[c.second] -= of_form;
      }
      for (int k = 0; k < inputs_; ++k) prefetch(out + k * apart, i), store(out + k * apart + i, of_input[k]);
    }
  }

  void find_values(const Piece& piece, const double* const* inputs, int size, double* out) {
    Column best, value, rank, other;
    const std::size_t branches = piece.ranks.size();
    const bool ranked = piece.values.empty();
    for (std::size_t b = 0; b < branches; ++b) {
      if (ranked || branches > 1) polynomial(piece, piece.ranks[b], size, b ? rank : best);
      if (!ranked) polynomial(piece, piece.values[b], size, b ? other : value);
      for (int i = 0; b > 0 && i < size; i += kLanes) {
        const Mask wins = load(rank.values + i) > load(best.values + i);
        store(best.values + i, max(load(rank.values + i), load(best.values + i)));
        if (!ranked) store(value.values + i, select(wins, load(other.values + i), load(value.values + i)));
      }
    }
    for (int i = 0; i < size; i += kLanes) {
      prefetch(out, i);
      store(out + i, screened(piece, inputs, i, branches ? load((ranked ? best : value).values + i) : Vec{}));
    }
  }

  // Fills the coordinates, and their largest size: infinite for an input that is out of range or NaN.
  SR_INLINE void place(const Piece& piece, const double* const* inputs, int size) {
    const int count = static_cast<int>(piece.coordinates.size());
    for (int i = 0; i < size; i += kLanes) store(reach_.values + i, Vec{});
    for (int k = 0; k < count; ++k) {
      const Coordinate c = piece.coordinates[k];
      const double *first = inputs[c.first], *second = c.second < 0 ? nullptr : inputs[c.second];
      const double low = surrogate_.low[c.first], high = surrogate_.high[c.first];
      const double floor = c.logarithmic ? 0 : -kInfinity;
      double* const level = levels_[k].values;
      Mask usable = ~Mask{};
      for (int i = 0; i < size; i += kLanes) {
        prefetch(first, i);
        const Vec input = load(first + i),
                  form = c.sign * input + (second ? c.shift - load(second + i) : splat(c.shift));
        usable &= (input >= low) & (input <= high) & (form > floor);
        store(level + i, form);
      }
      for (int i = 0; !all(usable) && i < size; i += kLanes) {
        const Mask own = (load(first + i) >= low) & (load(first + i) <= high) & (load(level + i) > floor);
        store(reach_.values + i, select(own, load(reach_.values + i), splat(kInfinity)));
      }
      // A loop of its own, since the processor overlaps the turns of a short loop best.
      for (int i = 0; c.logarithmic && i < size; i += kLanes) store(level + i, quick_log2(load(level + i)));
    }
    for (int k = 0; k < count; ++k) {
      const Coordinate c = piece.coordinates[k];
      int i = 0;
      for (; i < size; i += kLanes) {
        const Vec base = c.reference < 0 ? Vec{} : load(levels_[c.reference].values + i);
        const Vec u = (load(levels_[k].values + i) - base) * c.scale + c.offset;
        store(reach_.values + i, max(abs(u), load(reach_.values + i)));
        store(coordinates_[k].values + i, u);
      }
      for (; i % kStride; i += kLanes) store(coordinates_[k].values + i, Vec{});
    }
  }

  SR_INLINE void polynomial(const Piece& piece, const Polynomial& p, int size, Column& out) const {
    Horner(p, coordinates_, size).sum(static_cast<int>(piece.coordinates.size()) - 1, out);
    const double offset = p.offset;
    for (int i = 0; i < size; i += kLanes) store(out.values + i, offset + quick_exp2(load(out.values + i)));
  }

  const Surrogate& surrogate_;
  const Block& block_;
  const int inputs_;
  std::size_t first_ = 0;
  Counts counts_;
  Column reach_, levels_[kMostInputs], coordinates_[kMostInputs];
};

}  // namespace

Counts surrogate_values(const Surrogate& surrogate, const Block& block) {
  return Evaluator<false>(surrogate, block).run();
}

Counts surrogate_slopes(const Surrogate& surrogate, const Block& block) {
  return Evaluator<true>(surrogate, block).run();
}

// NaN is passed over.
void widen_extent(const double* values, std::size_t size, double* extent) {
  Vec low[2] = {splat(extent[0]), splat(extent[0])}, high[2] = {splat(extent[1]), splat(extent[1])};
  std::size_t i = 0;
  for (; i + 2 * kLanes <= size; i += 2 * kLanes) {
    prefetch(values, i);
    for (int k = 0; k < 2; ++k) {
      const Vec v = load(values + i + k * kLanes);
      low[k] = min(v, low[k]), high[k] = max(v, high[k]);
    }
  }
  for (; i < size; ++i) low[0] = min(splat(values[i]), low[0]), high[0] = max(splat(values[i]), high[0]);
  extent[0] = -largest(-min(low[0], low[1])), extent[1] = largest(max(high[0], high[1]));
}

}  // namespace stressraiser::SR_ISA
