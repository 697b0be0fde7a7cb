// The geometry of a patch that is a sum of its own splines. See PatchIntegral.
#pragma once

#include "kernels/space.hpp"
#include "solid/line_rule.hpp"
#include "solid/solid.hpp"

namespace stressraiser::SR_ISA {

class CurvedGeometry {
 public:
  static constexpr bool kIsCurved = true;

  explicit CurvedGeometry(const Patch& patch)
      : patch_(patch), functions_(patch.splines[0].functions()), lines_(6 * functions_) {
    for (int which = 0; which < 2; ++which) make_net(which);
  }

  // An ellipse has an element's ends as its foci, so the distances from them give it, on each line of a net.
  void ellipses(const Point3& target, std::array<Ellipses, 2>& found) const {
    for (int which = 0; which < 2; ++which) {
      const int elements = patch_.splines[which].elements();
      std::fill(found[which].begin(), found[which].end(), kInfinity);
      for (const Knot* knot = nets_[which].data(); knot != nets_[which].data() + nets_[which].size();
           ++knot) {
        Vec before = knot->distance(target);
        for (int e = 0; e < elements; ++e) {
          const Vec after = (++knot)->distance(target);
          found[which][e] = std::min(found[which][e], -largest(-(before + after) * knot->over_chord));
          before = after;
        }
      }
    }
  }

  // From the tangents at the nearest point, which Gauss and Newton's method finds from the nearest knot.
  std::array<Pole, 2> poles(const Point3& target) const {
    std::array<double, 2> at = nearest_knot(target);
    for (int step = 0;; ++step) {
      const Jet jet = patch_.jet(patch_.controls, at[0], at[1]);
      const Point3 gap{target[0] - jet.value[0], target[1] - jet.value[1], target[2] - jet.value[2]};
      const Metric metric(jet);
      const double pulls[] = {dot(gap, jet.slopes[0]), dot(gap, jet.slopes[1])}, square = dot(gap, gap);
      const auto moved = [&](int which, double by) {
        const Spline& spline = patch_.splines[which];
        const double most = spline.length_at(at[which]);
        return std::clamp(at[which] + std::clamp(by, -most, most), spline.low(), spline.high()) - at[which];
      };
      // Each move is the best one given the other, so that a bound on one leaves the other free.
      double moves[] = {0, moved(1, (metric.squares[0] * pulls[1] - metric.mixed * pulls[0]) / metric.area2)};
      moves[0] = moved(0, (pulls[0] - metric.mixed * moves[1]) / metric.squares[0]);
      moves[1] = moved(1, (pulls[1] - metric.mixed * moves[0]) / metric.squares[1]);
      const double stride = metric.squares[0] * moves[0] * moves[0] + metric.squares[1] * moves[1] * moves[1];
      if (step == 6 || stride < 0.01 * square) {
        std::array<Pole, 2> found;
        for (int which = 0; which < 2; ++which) {
          const double shift = pulls[which] / metric.squares[which];
          const double off = std::sqrt(std::max(square / metric.squares[which] - shift * shift, 0.0));
          found[which] = {at[which] + shift, off, 0, metric.angle()};
        }
        return found;
      }
      at[0] += moves[0], at[1] += moves[1];
    }
  }

  // Those of a node, with the length of a unit step in each direction in place of `off`.
  std::array<Pole, 2> own_poles(double first, double second) const {
    const Metric metric(patch_.jet(patch_.controls, first, second));
    return {{{first, std::sqrt(metric.squares[0]), 0, metric.angle()},
             {second, std::sqrt(metric.squares[1]), 0, metric.angle()}}};
  }

  // Sums the second direction out, for the shape and for its derivative in that direction.
  SR_INLINE void start_lines(const LineRule& rule, std::size_t q) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const Spline::Values &values = rule.values[q + lane], &slopes = rule.slopes[q + lane];
      const double* const controls = patch_.controls[rule.owners[q + lane] * functions_].data();
      const int width = 3 * functions_, degree = patch_.splines[1].degree;
      for (int k = 0; k < width; k += kLanes) {
        const int from = std::min(k, width - kLanes);
        Vec value{}, slope{};
        for (int j = 0; j <= degree; ++j) {
          const Vec own = load(controls + j * width + from);
          value += values[j] * own, slope += slopes[j] * own;
        }
        for (int i = 0; i < kLanes; ++i)
          lines_[from + i].lanes[lane] = value[i], lines_[width + from + i].lanes[lane] = slope[i];
      }
    }
  }

  // The normal's length is the area of a unit square of coordinates.
  template <int Functions>
  SR_INLINE void at(const LineRule& rule, int n, Vec3& place, Vec3& normal) const {
    const Lanes *const line = &lines_[3 * rule.owners[n]], *const across = line + 3 * functions_;
    Vec3 first{}, second{};
    place = {};
    for (int i = 0; i < Functions; ++i) {
      const double value = rule.values[n][i], slope = rule.slopes[n][i];
      for (int k = 0; k < 3; ++k) {
        place[k] += value * line[3 * i + k].lanes, first[k] += slope * line[3 * i + k].lanes;
        second[k] += value * across[3 * i + k].lanes;
      }
    }
    for (int k = 0; k < 3; ++k)
      normal[k] = first[(k + 1) % 3] * second[(k + 2) % 3] - first[(k + 2) % 3] * second[(k + 1) % 3];
  }

 private:
  static double dot(const Point3& p, const Point3& q) { return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]; }

  struct Metric {
    double squares[2], mixed, area2;

    // A fan shrinks to a point, where nothing may be divided by 0.
    explicit Metric(const Jet& jet)
        : squares{dot(jet.slopes[0], jet.slopes[0]) + 1e-60, dot(jet.slopes[1], jet.slopes[1]) + 1e-60},
          mixed(dot(jet.slopes[0], jet.slopes[1])),
          area2(std::max(squares[0] * squares[1] - mixed * mixed, 1e-120)) {}
    double angle() const { return std::max(std::atan2(std::sqrt(area2), std::abs(mixed)), 0.3); }
  };

  // An end of an element, on a line in each lane.
  struct Knot {
    Vec3 place;
    Vec over_chord, across;  // 1 / the chord from the knot before, and the lines' other coordinate

    SR_INLINE Vec distance(const Point3& target) const {
      const Vec x = place[0] - target[0], y = place[1] - target[1], z = place[2] - target[2];
      return sqrt(x * x + y * y + z * z);
    }
  };

  // Lines in one direction, through the ends and the middles of the other direction's elements.
  void make_net(int which) {
    const Spline &own = patch_.splines[which], &other = patch_.splines[1 - which];
    for (int first = 0; first <= 2 * other.elements(); first += kLanes) {
      for (int e = 0; e <= own.elements(); ++e) {
        Knot knot{};
        for (int lane = 0; lane < kLanes; ++lane) {
          const int line = std::min(first + lane, 2 * other.elements());
          double at[2];
          at[which] = own.start(e), at[1 - which] = (other.start(line / 2) + other.start((line + 1) / 2)) / 2;
          const Point3 place = patch_.jet(patch_.controls, at[0], at[1]).value;
          for (int k = 0; k < 3; ++k) knot.place[k][lane] = place[k];
          knot.across[lane] = at[1 - which];
          if (e > 0) knot.over_chord[lane] = 1 / (nets_[which].back().distance(place)[lane] + 1e-30);
        }
        nets_[which].push_back(knot);
      }
    }
  }

  std::array<double, 2> nearest_knot(const Point3& target) const {
    std::array<double, 2> at{};
    double least = kInfinity;
    for (int which = 0; which < 2; ++which) {
      const Spline& spline = patch_.splines[which];
      for (std::size_t n = 0; n < nets_[which].size(); ++n) {
        const Vec distances = nets_[which][n].distance(target);
        for (int lane = 0; lane < kLanes && any(distances < least); ++lane) {
          if (!(distances[lane] < least)) continue;
          least = distances[lane];
          at[which] = spline.start(n % (spline.elements() + 1)), at[1 - which] = nets_[which][n].across[lane];
        }
      }
    }
    return at;
  }

  const Patch& patch_;
  int functions_;  // of the first direction
  std::vector<Lanes> lines_;
  std::array<std::vector<Knot>, 2> nets_;
};

}  // namespace stressraiser::SR_ISA
