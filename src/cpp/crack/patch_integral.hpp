// The integrals of a kernel against a patch's splines, by a product of two rules that are graded to the
// target. The sums are taken one way at a time. Each SIMD lane is a point of the second way.
#pragma once

#include "crack/line_rule.hpp"
#include "kernels/space.hpp"

namespace stressraiser::SR_ISA {

// The straight lines of a patch: its points are origin + direction times the first coordinate.
struct Rulings {
  Vec3 origin{}, direction{}, normal{};

  SR_INLINE Rulings(const Patch& patch, Vec second) {
    if (patch.axis < 0) {
      origin[patch.flat] = splat(patch.level), origin[patch.way(1)] = second;
      direction[patch.way(0)] = splat(1), normal[patch.flat] = splat(patch.outward);
      return;
    }
    Vec3 radial{}, axial{};
    sine_cosine(second * (0.5 / kPi), radial[2 - patch.axis], radial[1]);
    radial[1] *= patch.side, axial[patch.axis] = splat(1);
    const Vec3& across = patch.flat == 0 ? radial : axial;
    direction = patch.flat == 0 ? axial : radial;
    for (int k = 0; k < 3; ++k) origin[k] = patch.level * across[k], normal[k] = patch.outward * across[k];
    origin[1] += patch.centre;
  }
};

// Where the distance from the target vanishes, each way, at the worst value of the other coordinate.
inline std::array<Pole, 2> poles_of(const Patch& patch, const Point3& target) {
  const auto gap = [&](int which, double place) {
    return place - std::clamp(place, patch.splines[which].low(), patch.splines[which].high());
  };
  const auto length = [](double a, double b) { return std::sqrt(a * a + b * b); };
  if (patch.axis < 0) {
    const double off = target[patch.flat] - patch.level, a = target[patch.way(0)], b = target[patch.way(1)];
    return {{{a, length(off, gap(1, b))}, {b, length(off, gap(0, a))}}};
  }
  const double up = patch.side * (target[1] - patch.centre), across = target[2 - patch.axis];
  const double radius = length(up, across), angle = std::atan2(across, up), height = target[patch.axis];
  const double turn = std::min(std::abs(gap(1, angle)), std::abs(gap(1, angle + 2 * kPi)));
  const auto round_the_axis = [&](double own_radius, double axial_gap) {
    const double chord = length(own_radius - radius, axial_gap) / std::sqrt(own_radius * radius + 1e-300);
    return Pole{angle, std::min(2 * std::asinh(chord / 2), 3.0), 2 * kPi};
  };
  if (patch.flat == 0) {
    const double aside = 2 * std::sqrt(patch.level * radius) * std::sin(turn / 2);
    return {{{height, length(patch.level - radius, aside)}, round_the_axis(patch.level, gap(0, height))}};
  }
  const double off = height - patch.level, nearest = length(radius, off);
  return {{{radius * std::cos(turn), length(radius * std::sin(turn), off)},
           round_the_axis(nearest - gap(0, nearest), off)}};
}

template <class Kernel>
class PatchIntegral {
 public:
  static constexpr int kBlock = 3 * Kernel::kRows;

  PatchIntegral(const Patch& patch, double nu, double log_accuracy)
      : rules{LineRule(patch.splines[0]), LineRule(patch.splines[1])},
        patch_(patch),
        nu_(nu),
        log_accuracy_(log_accuracy),
        width_((patch.splines[0].functions() * kBlock + kLanes - 1) / kLanes * kLanes),
        lines_(width_),
        line_(width_),
        sums_(width_ * patch.splines[1].functions()) {}

  // The block [row][source component] of the product of two functions, before any folding.
  const double* block(int first, int second) const { return &sums_[second * width_ + first * kBlock]; }

  void integrate(const Point3& target, bool own) {
    std::array<Pole, 2> poles = poles_of(patch_, target);
    if (own) {
      const double metric = patch_.axis < 0 ? 1 : patch_.flat == 0 ? patch_.level : poles[0].along;
      const double least = std::exp(-LineRule::kOwnDepth) *
                           std::min(room_at(0, poles[0].along), metric * room_at(1, poles[1].along));
      poles[0].off = least, poles[1].off = least / metric;
      poles[0].own = poles[1].own = true;
    }
    for (int which = 0; which < 2; ++which) rules[which].build(poles[which], log_accuracy_);
    std::fill(sums_.begin(), sums_.end(), 0.0);
    for (std::size_t q = 0; q < rules[1].places.size(); q += kLanes) {
      patch_.splines[0].degree == 2 ? along_lines<3>(target, q) : along_lines<5>(target, q);
      for (int lane = 0; lane < kLanes; ++lane) spread(q, lane);
    }
  }

  std::array<LineRule, 2> rules;

 private:
  struct alignas(sizeof(Vec)) Lanes {
    Vec lanes;
  };

  double room_at(int which, double place) const {
    const Spline& spline = patch_.splines[which];
    return std::min({rules[which].length_at(place), 9 * (place - spline.low()), 9 * (spline.high() - place)});
  }

  template <int Functions>
  void along_lines(const Point3& target, std::size_t q) {
    constexpr int kChunk = 16;
    const LineRule& rule = rules[0];
    Rulings lines(patch_, load(&rules[1].places[q]));
    for (int k = 0; k < 3; ++k) lines.origin[k] -= target[k];
    const bool fans_out = patch_.axis >= 0 && patch_.flat == 2;
    const Vec weight = load(&rules[1].weights[q]) * (patch_.axis >= 0 && !fans_out ? patch_.level : 1);
    std::fill(lines_.begin(), lines_.end(), Lanes{});
    for (int first = 0, element = 0; element < rule.elements();) {
      const int count = std::min(rule.ends[element] - first, kChunk);
      Vec kernel[kChunk][kBlock];
      for (int n = 0; n < count; ++n) {
        const double at = rule.places[first + n];
        const Vec3 gap{lines.origin[0] + at * lines.direction[0], lines.origin[1] + at * lines.direction[1],
                       lines.origin[2] + at * lines.direction[2]};
        Kernel::evaluate(nu_, gap, lines.normal, weight * (rule.weights[first + n] * (fans_out ? at : 1)),
                         kernel[n]);
      }
      for (int c = 0; c < kBlock; c += 3) {
        add_products<0, 3>(kernel, c, count, first, element);
        add_products<3, Functions - 3>(kernel, c, count, first, element);
      }
      first += count;
      element += first == rule.ends[element];
    }
  }

  // Three components by three functions fill the registers.
  template <int From, int Count>
  SR_INLINE void add_products(const Vec (*kernel)[kBlock], int c, int count, int first, int element) {
    if constexpr (Count > 0) {
      Lanes* const to = &lines_[(element + From) * kBlock + c];
      const LineRule::Values* const values = &rules[0].values[first];
      Vec totals[Count][3];
#pragma GCC unroll 12
      for (int k = 0; k < 3 * Count; ++k) totals[k / 3][k % 3] = to[k / 3 * kBlock + k % 3].lanes;
      for (int n = 0; n < count; ++n) {
#pragma GCC unroll 12
        for (int k = 0; k < 3 * Count; ++k)
          totals[k / 3][k % 3] += values[n][From + k / 3] * kernel[n][c + k % 3];
      }
#pragma GCC unroll 12
      for (int k = 0; k < 3 * Count; ++k) to[k / 3 * kBlock + k % 3].lanes = totals[k / 3][k % 3];
    }
  }

  void spread(std::size_t q, int lane) {
    if (rules[1].weights[q + lane] == 0) return;
    const int width = width_;
    double* const line = line_.data();
    const double* const lanes = reinterpret_cast<const double*>(lines_.data()) + lane;
    for (int k = 0; k < width; ++k) line[k] = lanes[k * kLanes];
    for (int j = 0; j <= patch_.splines[1].degree; ++j) {
      double* const to = &sums_[(rules[1].owners[q + lane] + j) * width];
      const double value = rules[1].values[q + lane][j];
      for (int k = 0; k < width; k += kLanes) store(to + k, load(to + k) + value * load(line + k));
    }
  }

  const Patch& patch_;
  double nu_, log_accuracy_;
  int width_;
  std::vector<Lanes> lines_;
  std::vector<double> line_, sums_;
};

}  // namespace stressraiser::SR_ISA
