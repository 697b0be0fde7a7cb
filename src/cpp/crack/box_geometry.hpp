// The geometry of a BoxFace, whose points and poles have closed forms. See PatchIntegral.
#pragma once

#include "kernels/space.hpp"
#include "solid/line_rule.hpp"
#include "solid/solid.hpp"

namespace stressraiser::SR_ISA {

// The straight lines of a face: its points are origin + direction times the first coordinate.
struct Rulings {
  Vec3 origin{}, direction{}, normal{};

  Rulings() = default;
  SR_INLINE Rulings(const BoxFace& box, Vec second) {
    if (box.axis < 0) {
      origin[box.flat] = splat(box.level), origin[box.second_coordinate()] = second;
      direction[box.first_coordinate()] = splat(1), normal[box.flat] = splat(box.outward);
      return;
    }
    Vec3 radial{}, axial{};
    sine_cosine(second * (0.5 / kPi), radial[2 - box.axis], radial[1]);
    radial[1] *= box.side, axial[box.axis] = splat(1);
    const Vec3& across = box.flat == 0 ? radial : axial;
    direction = box.flat == 0 ? axial : radial;
    for (int k = 0; k < 3; ++k) origin[k] = box.level * across[k], normal[k] = box.outward * across[k];
    origin[1] += box.centre;
  }
};

class BoxGeometry {
 public:
  static constexpr bool kIsCurved = false;

  explicit BoxGeometry(const Patch& patch) : splines_(patch.splines), box_(patch.box) {}

  void ellipses(const Point3& target, std::array<Ellipses, 2>& found) const {
    const std::array<Pole, 2> both = poles(target);
    for (int which = 0; which < 2; ++which) {
      for (int e = 0; e < splines_[which].elements(); ++e)
        found[which][e] =
            ellipse_through(both[which], splines_[which].start(e), splines_[which].start(e + 1));
    }
  }

  // Where the distance from the target vanishes, in each direction, at the worst value of the other
  // coordinate.
  std::array<Pole, 2> poles(const Point3& target) const {
    const auto gap = [&](int which, double place) {
      return place - std::clamp(place, splines_[which].low(), splines_[which].high());
    };
    const auto length = [](double a, double b) { return std::sqrt(a * a + b * b); };
    if (box_.axis < 0) {
      const double off = target[box_.flat] - box_.level, a = target[box_.first_coordinate()],
                   b = target[box_.second_coordinate()];
      return {{{a, length(off, gap(1, b))}, {b, length(off, gap(0, a))}}};
    }
    const double up = box_.side * (target[1] - box_.centre), across = target[2 - box_.axis];
    const double radius = length(up, across), angle = std::atan2(across, up), height = target[box_.axis];
    const double turn = std::min(std::abs(gap(1, angle)), std::abs(gap(1, angle + 2 * kPi)));
    const auto round_the_axis = [&](double own_radius, double axial_gap) {
      const double chord = length(own_radius - radius, axial_gap) / std::sqrt(own_radius * radius + 1e-300);
      return Pole{angle, std::min(2 * std::asinh(chord / 2), 3.0), 2 * kPi};
    };
    if (box_.flat == 0) {
      const double aside = 2 * std::sqrt(box_.level * radius) * std::sin(turn / 2);
      return {{{height, length(box_.level - radius, aside)}, round_the_axis(box_.level, gap(0, height))}};
    }
    const double off = height - box_.level, nearest = length(radius, off);
    return {{{radius * std::cos(turn), length(radius * std::sin(turn), off)},
             round_the_axis(nearest - gap(0, nearest), off)}};
  }

  // Those of a node, with the length of a unit step in each direction in place of `off`.
  std::array<Pole, 2> own_poles(double first, double second) const {
    if (box_.axis < 0) return {{{first, 1}, {second, 1}}};
    return {{{first, 1}, {second, box_.flat == 0 ? box_.level : first, 2 * kPi}}};
  }

  SR_INLINE void start_lines(const LineRule& rule, std::size_t q) {
    lines_ = Rulings(box_, load(&rule.places[q]));
  }

  // The normal's length is the area of a unit square of coordinates.
  template <int Functions>
  SR_INLINE void at(const LineRule& rule, int n, Vec3& place, Vec3& normal) const {
    const double first = rule.places[n], area = box_.axis < 0 ? 1 : box_.flat == 0 ? box_.level : first;
    for (int k = 0; k < 3; ++k)
      place[k] = lines_.origin[k] + first * lines_.direction[k], normal[k] = area * lines_.normal[k];
  }

 private:
  const std::array<Spline, 2>& splines_;
  const BoxFace& box_;
  Rulings lines_;
};

}  // namespace stressraiser::SR_ISA
