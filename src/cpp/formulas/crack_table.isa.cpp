#include "formulas/crack_table.hpp"

#include <algorithm>

#include "formulas/horner.hpp"
#include "formulas/notch_loop.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

enum { kAlong, kAspect, kSize, kProportion, kNu };

// The ranges here are those that tools/crack_samples.py solves, and crack/_tables.py states.
struct Located {
  Vec coordinates[kCrackCoordinates] = {};
  Vec end{};  // sin(phi) at the front's end
};

// From -1 to 1 as x goes from 0 to `most`, and faster towards the pole.
SR_INLINE Vec towards_pole(Vec x, Vec unit, double most, double pole) {
  return 2 * (pole - most) / most * x / (pole * unit - x) - 1.0;
}
// The same, but faster towards 0.
SR_INLINE Vec from_zero(Vec x, double most, Vec rate) {
  return 2.0 * quick_log2(1.0 + rate * x) / quick_log2(1.0 + rate * most) - 1.0;
}
SR_INLINE Vec between(Vec level, double low, double high) {
  return (level - (low + high) / 2) * (2 / (high - low));
}

// See CrackFace::end.
SR_INLINE Vec end_on_circle(Vec depth, Vec aspect, Vec radius) {
  const Vec half = radius / depth * aspect * aspect;
  return 1.0 / (half + sqrt(half * half + 1.0 - aspect * aspect));
}

template <CrackBody Body>
SR_INLINE Located locate(Vec a, Vec aspect, Vec c, Vec third, Vec fourth) {
  Located at;
  Vec &size = at.coordinates[kSize], &proportion = at.coordinates[kProportion];
  at.coordinates[kAspect] = between(quick_log2(aspect), -3.321928094887362, 1);
  if constexpr (Body == CrackBody::kPlate) {
    size = towards_pole(a, third, 0.8, 1.6), proportion = towards_pole(2.0 * c, fourth, 0.8, 1.6);
  } else if constexpr (Body == CrackBody::kBar) {
    size = from_zero(a / third, 0.5, 1.0 + 1.0 / (aspect * aspect));
    at.end = end_on_circle(a, aspect, 0.5 * third);
  } else if constexpr (Body == CrackBody::kBarEmbedded) {
    const Vec radius = 0.5 * third, offset = fourth / radius, cover = 1.0 - offset, squared = aspect * aspect;
    // The share of its size at which the ellipse would touch the surface, there or at its sides.
    const Vec fill = select(offset >= 1.0 - squared, a / (radius * cover),
                            c / radius * rsqrt(1.0 - offset * offset / (1.0 - squared)));
    size = towards_pole(fill, splat(1), 0.9, 1.4), proportion = from_zero(cover, 1, 2.0 + 1.0 / squared);
    at.end = splat(-1);
  } else if constexpr (Body == CrackBody::kPipeAxial || Body == CrackBody::kPipeCircumferential) {
    size = towards_pole(a, third, 0.8, 1.6),
    proportion = between(quick_log2(fourth / third), 0, 5.643856189774724);
    if constexpr (Body == CrackBody::kPipeCircumferential) {
      size = 0.5 * (size + from_zero(a / third, 0.8, 1.0 + third / ((third + fourth) * aspect * aspect)));
      at.end = end_on_circle(a, aspect, third + fourth);
    }
  } else {
    const bool edge = Body == CrackBody::kEdge;
    at.coordinates[kAspect] = Vec{}, at.end = splat(-1);
    size = between(quick_log2(1.0 - (edge ? 1 : 2) * a / third), 0, -4.321928094887362);
  }
  return at;
}

class Evaluator {
 public:
  Evaluator(const CrackTable& table, const Block& block) : table_(table), block_(block) {}

  template <CrackBody Body>
  Counts run() {
    for (std::size_t first = 0; first < block_.size; first += kBatch) {
      const int size = static_cast<int>(std::min<std::size_t>(kBatch, block_.size - first));
      const int padded = (size + kStride - 1) / kStride * kStride;
      const bool outside = place<Body>(first, padded);
      double* const out = block_.out + first;
      if (table_.shown >= 0) {
        std::copy_n(column(table_.shown), size, out);
        continue;
      }
      Column scale, total, response;
      if (outside) {
        extrapolate(padded, scale);
      } else {
        sum(table_.scale, padded, scale);
      }
      for (std::size_t k = 0; k < table_.responses.size(); ++k) {
        sum(table_.responses[k], padded, response);
        const double* const weights = block_.in[kCrackInputs + k] + first;
        for (int i = 0; i < padded; i += kLanes)
          store(total.values + i,
                load(weights + i) * load(response.values + i) + (k ? load(total.values + i) : Vec{}));
      }
      for (int i = 0; i < padded; i += kLanes) {
        prefetch(out, i);
        store(out + i,
              load(factor_.values + i) * quick_exp2(load(scale.values + i)) * load(total.values + i));
      }
    }
    return counts_;
  }

 private:
  double* column(int coordinate) { return coordinates_[table_.columns[coordinate]].values; }
  void sum(const Polynomial& polynomial, int size, Column& total) const {
    Horner(polynomial, coordinates_, size).sum(kCrackCoordinates - 1, total);
  }

  // Returns whether any crack is outside the range. Off the front K is NaN, and counts as rejected.
  template <CrackBody Body>
  bool place(std::size_t first, int size) {
    constexpr bool kStraight = Body == CrackBody::kEdge || Body == CrackBody::kThrough;
    const std::size_t before = counts_.outside;
    const double *const depth = block_.in[0] + first, *const length = block_.in[kStraight ? 0 : 1] + first;
    const double *const third = block_.in[kStraight ? 1 : 2] + first, *const fourth = block_.in[3] + first;
    const double *const phi = block_.in[4] + first, *const nu = block_.in[5] + first;
    double* const along = column(kAlong);
    double* const others[] = {column(kAspect), column(kSize), column(kProportion), column(kNu)};
    // Short loops, whose turns the processor can overlap.
    for (int i = 0; i < size; i += kLanes) {
      prefetch(phi, i);
      const Vec turns = (load(phi + i) - 90.0) * (1.0 / 360), half = (turns - nearest_integer(turns)) * kPi;
      const Vec sine = half * sine_ratio(half * half);
      store(along + i, 1.0 - 2.0 * sine * sine);
    }
    for (int i = 0; i < size; i += kLanes) {
      prefetch(depth, i), prefetch(length, i), prefetch(third, i), prefetch(fourth, i);
      const Vec a = load(depth + i), c = load(length + i), aspect = a / c, sine = load(along + i);
      Located at = locate<Body>(a, aspect, c, load(third + i), load(fourth + i));
      at.coordinates[kNu] = kStraight ? Vec{} : between(load(nu + i), 0.15, 0.4);
      Vec reach{};
      for (int k = kAspect; k < kCrackCoordinates; ++k) {
        reach = max(abs(at.coordinates[k]), reach);
        store(others[k - kAspect] + i, at.coordinates[k]);
      }
      const Vec check = a + c + load(third + i) + load(fourth + i) + load(nu + i) + sine;
      const Mask known = check == check, off = known & (sine < at.end - 1e-9);
      if (!all((reach <= kEdge) & ~off))
        counts_.outside += count(known & (reach > kEdge)), counts_.rejected += count(off);
      store(along + i,
            Body == CrackBody::kPlate ? 2.0 * sine - 1.0 : (2.0 * sine - 1.0 - at.end) / (1.0 - at.end));
      const Vec slope = aspect * aspect + sine * sine * (1.0 - aspect * aspect);
      store(factor_.values + i, select(off | ~known, splat(kNaN), sqrt(kPi * a * sqrt(slope))));
    }
    return counts_.outside > before;
  }

  // Beyond the range the scale goes on in a straight line, and the responses stay as at the nearest border.
  void extrapolate(int size, Column& scale) {
    constexpr double kStep = 0.1;
    Column excess[kCrackCoordinates], inner;
    for (int k = kAspect; k < kCrackCoordinates; ++k) {
      for (int i = 0; i < size; i += kLanes) {
        const Vec u = load(column(k) + i), held = select(abs(u) > kEdge, clamp(u, -1, 1), u);
        store(column(k) + i, held), store(excess[k].values + i, u - held);
      }
    }
    sum(table_.scale, size, scale);
    const Column border = scale;
    for (int k = kAspect; k < kCrackCoordinates; ++k) {
      const Column held = coordinates_[table_.columns[k]];
      for (int i = 0; i < size; i += kLanes) store(column(k) + i, (1 - kStep) * load(held.values + i));
      sum(table_.scale, size, inner);
      coordinates_[table_.columns[k]] = held;
      for (int i = 0; i < size; i += kLanes) {
        const Vec rise = (load(border.values + i) - load(inner.values + i)) / kStep;
        store(scale.values + i, load(scale.values + i) + rise * abs(load(excess[k].values + i)));
      }
    }
  }

  static constexpr double kEdge = 1 + 1e-5;  // room for the error of quick_log2

  const CrackTable& table_;
  const Block& block_;
  Counts counts_;
  Column factor_, coordinates_[kCrackCoordinates];
};

}  // namespace

Counts tabled_intensities(const CrackTable& table, const Block& block) {
  Evaluator evaluator(table, block);
  switch (table.body) {
    case CrackBody::kPlate:
      return evaluator.run<CrackBody::kPlate>();
    case CrackBody::kBar:
      return evaluator.run<CrackBody::kBar>();
    case CrackBody::kBarEmbedded:
      return evaluator.run<CrackBody::kBarEmbedded>();
    case CrackBody::kPipeCircumferential:
      return evaluator.run<CrackBody::kPipeCircumferential>();
    case CrackBody::kPipeAxial:
      return evaluator.run<CrackBody::kPipeAxial>();
    case CrackBody::kEdge:
      return evaluator.run<CrackBody::kEdge>();
    default:
      return evaluator.run<CrackBody::kThrough>();
  }
}

}  // namespace stressraiser::SR_ISA
