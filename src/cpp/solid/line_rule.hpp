// A rule along one direction of a patch, for a kernel with a given pole, and the splines' values at its
// points.
#pragma once

#include <algorithm>
#include <cmath>

#include "quadrature/rules.hpp"
#include "simd/math.hpp"
#include "solid/spline.hpp"

namespace stressraiser::SR_ISA {

struct Pole {
  double along, off;  // its real and imaginary parts
  double period = 0;  // of an angle
  // Between the two directions: other lines' poles lie at this angle from the real axis.
  double angle = kPi / 2;
  // If the target lies on the patch, the rule is graded to e^-this of the element, and what is that near
  // counts for little.
  double depth = 0;
};

// For each element, half the major axis of Bernstein's ellipse through the kernel's nearest pole.
using Ellipses = std::vector<double>;

inline double ellipse_through(const Pole& pole, double low, double high) {
  const double half = (high - low) / 2, middle = low + half;
  const double along = pole.along + (middle - pole.along > pole.period / 2 ? pole.period : 0);
  const double x = (along - middle) / half, y = pole.off / half;
  return (std::sqrt((x - 1) * (x - 1) + y * y) + std::sqrt((x + 1) * (x + 1) + y * y)) / 2;
}

class LineRule {
 public:
  LineRule(const Spline& spline, double log_accuracy, bool with_slopes)
      : spline_(spline), log_accuracy_(log_accuracy), with_slopes_(with_slopes) {
    for (int count = 0; count <= kMostPoints; ++count) {
      const double room = count - 0.25 * spline.degree;
      least_ellipses_[count] = count > spline.degree / 2 ? std::cosh(0.5 * log_accuracy / room) : kInfinity;
    }
  }

  // Elements that are near the pole, if there is one, are graded to it.
  void build(const Ellipses& ellipses, const Pole* pole) {
    places.clear(), weights.clear(), values.clear(), slopes.clear(), owners.clear(), ends.clear();
    for (int e = 0; e < spline_.elements(); ++e) {
      const double low = spline_.start(e), half = (spline_.start(e + 1) - low) / 2;
      const double own = pole ? ellipse_through(*pole, low, low + 2 * half) : kInfinity;
      if (own < least_ellipses_[kMostPlain]) {
        add_graded(e, *pole);
      } else {
        const Rule gauss = gauss_rule(points_for(std::min(own, ellipses[e])));
        for (int q = 0; q < gauss.size; ++q)
          add(e, low + half * (1 + gauss.nodes[q]), half * gauss.weights[q]);
      }
      ends.push_back(static_cast<int>(places.size()));
    }
  }

  void fill_lanes() {
    while (places.size() % kLanes) add(owners.back(), places.back(), 0);
  }

  std::vector<double> places, weights;
  std::vector<Spline::Values> values, slopes;
  std::vector<int> owners, ends;  // each point's element, and each element's last point + 1

 private:
  static constexpr int kMostPlain = 14, kMostPoints = 24;
  static constexpr double kLongestStep = 3;

  int points_for(double ellipse) const {
    int count = 2;
    while (count < kMostPoints && ellipse < least_ellipses_[count]) ++count;
    return count;
  }

  void add(int element, double place, double weight) {
    places.push_back(place), weights.push_back(weight), owners.push_back(element);
    values.push_back(spline_.values_at(element, place));
    if (with_slopes_) slopes.push_back(spline_.slopes_at(element, place));
  }

  // A sinh map puts the poles `angle` from the real axis.
  void add_graded(int element, const Pole& pole) {
    const double low = spline_.start(element), high = spline_.start(element + 1),
                 off = std::max(pole.off, 1e-9 * (high - low));
    const double along = pole.along + ((low + high) / 2 - pole.along > pole.period / 2 ? pole.period : 0);
    const double first = std::asinh((low - along) / off), last = std::asinh((high - along) / off);
    const double outermost = std::min(std::max(-first, last), pole.depth);
    const bool is_parted = pole.depth > 0 && first < 0 && last > 0;  // so that no point falls on the target
    add_steps(element, {along, off, 0, pole.angle, outermost}, first, is_parted ? 0 : last);
    if (is_parted) add_steps(element, {along, off, 0, pole.angle, outermost}, 0, last);
  }

  void add_steps(int element, const Pole& pole, double first, double last) {
    const int steps = static_cast<int>(std::ceil((last - first) / kLongestStep));
    const double half = (last - first) / (2 * steps), rate = std::asinh(pole.angle / half);
    for (int step = 0; step < steps; ++step) {
      const double middle = first + (2 * step + 1) * half;
      const double spared = std::max(pole.depth - std::abs(middle) - half, 0.0);
      const double count = std::ceil(0.5 * (log_accuracy_ - spared) / rate + 0.25 * spline_.degree);
      const Rule gauss = gauss_rule(std::max(static_cast<int>(count), spline_.degree / 2 + 1) + 1);
      for (int q = 0; q < gauss.size; ++q) {
        const double rise = std::exp(middle + half * gauss.nodes[q]) / 2, fall = 0.25 / rise;
        add(element, pole.along + pole.off * (rise - fall),
            half * gauss.weights[q] * pole.off * (rise + fall));
      }
    }
  }

  const Spline& spline_;
  double log_accuracy_;
  bool with_slopes_;
  std::array<double, kMostPoints + 1> least_ellipses_;  // for which each count of points is enough
};

}  // namespace stressraiser::SR_ISA
