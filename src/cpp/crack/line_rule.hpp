// A rule along one way of a patch, for a kernel with a given pole, and the splines' values at its points.
#pragma once

#include <algorithm>

#include "crack/body.hpp"
#include "quadrature/rules.hpp"
#include "simd/math.hpp"

namespace stressraiser::SR_ISA {

struct Pole {
  double along, off;  // its real and imaginary parts
  double period = 0;  // of an angle
  bool own = false;   // the target lies on the patch, and what is very near it counts for little
};

class LineRule {
 public:
  static constexpr int kWidth = kMostSplineDegree + 1;
  static constexpr double kOwnDepth = 8;  // on its own patch, a rule is graded to e^-this of the element
  using Values = std::array<double, kWidth>;

  explicit LineRule(const Spline& spline) : spline_(spline), powers_(elements()) {
    for (int e = 0; e < elements(); ++e) expand(e);
  }

  int elements() const { return spline_.functions() - spline_.degree; }
  double start(int element) const { return spline_.knots[element + spline_.degree]; }
  int element_at(double place) const {
    int element = 0;
    while (element + 1 < elements() && start(element + 1) <= place) ++element;
    return element;
  }
  double length_at(double place) const { return start(element_at(place) + 1) - start(element_at(place)); }

  // Those of the functions `element` to `element + degree`.
  Values values_at(int element, double place) const {
    Values found = powers_[element][spline_.degree];
    const double t = place - start(element);
    for (int k = spline_.degree; k-- > 0;) {
      for (int i = 0; i < kWidth; ++i) found[i] = found[i] * t + powers_[element][k][i];
    }
    return found;
  }

  void build(Pole pole, double log_accuracy) {
    places.clear(), weights.clear(), values.clear(), owners.clear(), ends.clear();
    for (int e = 0; e < elements(); ++e) {
      const double low = start(e), high = start(e + 1), half = (high - low) / 2, middle = low + half;
      const double along = pole.along + (middle - pole.along > pole.period / 2 ? pole.period : 0);
      const double x = (along - middle) / half, y = pole.off / half;
      const double major = (std::sqrt((x - 1) * (x - 1) + y * y) + std::sqrt((x + 1) * (x + 1) + y * y)) / 2;
      const double count = points_for(major + std::sqrt(std::max(major * major - 1, 0.0)), log_accuracy);
      if (count <= kMostPlain) {
        const Rule gauss = gauss_rule(static_cast<int>(count));
        for (int q = 0; q < gauss.size; ++q) add(e, middle + half * gauss.nodes[q], half * gauss.weights[q]);
      } else {
        add_graded(e, along, pole, log_accuracy);
      }
      ends.push_back(static_cast<int>(places.size()));
    }
    while (places.size() % kLanes) add(owners.back(), places.back(), 0);
  }

  std::vector<double> places, weights;
  std::vector<Values> values;
  std::vector<int> owners, ends;  // each point's element, and each element's last point + 1

 private:
  static constexpr double kMostPlain = 14, kLongestStep = 3;

  // For a pole on Bernstein's ellipse of this size.
  double points_for(double ellipse, double log_accuracy) const {
    const double rate = std::log(static_cast<float>(std::min(ellipse, 1e9))) + 1e-3;
    return std::max(std::ceil(0.5 * log_accuracy / rate + 0.25 * spline_.degree), spline_.degree / 2 + 1.0);
  }

  void add(int element, double place, double weight) {
    places.push_back(place), weights.push_back(weight), owners.push_back(element);
    values.push_back(values_at(element, place));
  }

  // A sinh map puts the poles pi / 2 from the real axis.
  void add_graded(int element, double along, Pole pole, double log_accuracy) {
    const double low = start(element), high = start(element + 1),
                 off = std::max(pole.off, 1e-9 * (high - low));
    const double first = std::asinh((low - along) / off), last = std::asinh((high - along) / off);
    const int steps = static_cast<int>(std::ceil((last - first) / kLongestStep));
    const double half = (last - first) / (2 * steps), height = kPi / 2 / half;
    const double outermost = std::min(std::max(-first, last), kOwnDepth);
    for (int step = 0; step < steps; ++step) {
      const double middle = first + (2 * step + 1) * half;
      const double spared = pole.own ? std::max(outermost - std::abs(middle) - half, 0.0) : 0;
      const Rule gauss = gauss_rule(
          static_cast<int>(points_for(height + std::sqrt(1 + height * height), log_accuracy - spared)) + 1);
      for (int q = 0; q < gauss.size; ++q) {
        const double rise = std::exp(middle + half * gauss.nodes[q]) / 2, fall = 0.25 / rise;
        add(element, along + off * (rise - fall), half * gauss.weights[q] * off * (rise + fall));
      }
    }
  }

  // Cox and de Boor's recurrence, on polynomials in the distance from the element's start.
  void expand(int element) {
    const int span = element + spline_.degree;
    const auto knot = [&](int index) { return spline_.knots[index] - start(element); };
    std::array<Values, kWidth> now{};
    now[0][0] = 1;
    for (int degree = 1; degree <= spline_.degree; ++degree) {
      std::array<Values, kWidth> next{};
      for (int i = 0; i < degree; ++i) {
        const double left = knot(span - degree + 1 + i), right = knot(span + 1 + i);
        for (int k = 0; k < degree; ++k) {
          const double share = now[k][i] / (right - left);
          next[k][i] += right * share, next[k + 1][i] -= share;
          next[k][i + 1] -= left * share, next[k + 1][i + 1] += share;
        }
      }
      now = next;
    }
    powers_[element] = now;
  }

  const Spline& spline_;
  std::vector<std::array<Values, kWidth>> powers_;  // [element][power][function]
};

}  // namespace stressraiser::SR_ISA
