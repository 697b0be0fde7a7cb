// The stress that the crack's own doublets give on its face: Hadamard's finite part of the integral of
// opening / r^3, taken along lines through the target. In coordinates where the ellipse is the unit circle,
// the opening on such a line is sqrt(1 - u^2) times a polynomial, whose first two Taylor terms have closed
// integrals.
#include <algorithm>

#include "crack/cubature.hpp"
#include "simd/entry_points.hpp"

namespace stressraiser::SR_ISA {
namespace {

struct Primitives {
  double first, second;  // of sqrt(1 - u^2) over (u - u0), and over its square
};

Primitives primitives(double u, double u0) {
  const double root = std::sqrt(std::max(1 - u * u, 0.0)), root0 = std::sqrt(1 - u0 * u0);
  const double logarithm = std::log(std::abs((1 - u * u0 + root * root0) / (u - u0)));
  return {root - u0 * std::asin(u) - root0 * logarithm,
          -root / (u - u0) - std::asin(u) + u0 / root0 * logarithm};
}

// Appends points (x, y) and weights for the line through the target at this angle.
void append_line(const CrackFace& face, const Point3& target, double angle, double weight, Cubature& rule) {
  const double ex = std::cos(angle), ey = std::sin(angle), vx = face.half_length * ex, vy = face.depth * ey;
  const double x = target[0] / face.half_length, y = target[1] / face.depth, along = x * ex + y * ey;
  const double half_chord = std::sqrt(1 - x * x - y * y + along * along), u0 = along / half_chord;
  double low = -1, high = 1;
  if (face.breaks_surface) {  // the body is where curvature (x^2 + y^2) - 2 y < 0
    const double k = face.curvature, square = k * (vx * vx + vy * vy),
                 half = k * (target[0] * vx + target[1] * vy) - vy;
    const double constant = k * (target[0] * target[0] + target[1] * target[1]) - 2 * target[1];
    const double root = std::sqrt(half * half - square * constant);
    if (root > half) low = std::max(low, u0 + constant / (root - half) / half_chord);
    if (root > -half) high = std::min(high, u0 - constant / (root + half) / half_chord);
  }
  weight *= face.half_length * face.depth / std::pow(vx * vx + vy * vy, 1.5);
  const auto add = [&](double step, double w) {
    rule.add(target[0] + vx * half_chord * step, target[1] + vy * half_chord * step, weight * w);
  };

  const Primitives from = primitives(low, u0), to = primitives(high, u0);
  double value_weight = to.second - from.second, slope_weight = to.first - from.first;
  const Rule gauss = gauss_rule(face.degree / 2 + 6);
  for (const double end : {low, high}) {
    const double start = std::acos(u0), span = (std::acos(end) - start) / 2;
    for (int q = 0; q < gauss.size; ++q) {
      const double u = std::cos(start + span * (gauss.nodes[q] + 1)), step = u - u0;
      const double w = gauss.weights[q] * std::abs(span) * (1 - u * u) / (step * step);
      add(step, w);
      value_weight -= w;
      slope_weight -= w * step;
    }
  }
  constexpr double kStep = 1e-3;  // the polynomial's slope, by fourth-order differences
  add(0, value_weight);
  for (const double side : {-1.0, 1.0}) {
    add(side * kStep, side * slope_weight * 8 / (12 * kStep));
    add(2 * side * kStep, -side * slope_weight / (12 * kStep));
  }
}

// The integrand has kinks at the ends of the front, and peaks across a slender ellipse.
std::vector<double> angle_breaks(const CrackFace& face, const Point3& target) {
  std::vector<double> breaks{0, kPi / 2, kPi};
  const double aspect = face.depth / face.half_length, peak = aspect < 1 ? kPi / 2 : 0;
  for (double width = 1.5 * std::min(aspect, 1 / aspect); width < 1; width *= 3) {
    breaks.insert(breaks.end(), {peak + width, std::fmod(peak - width + kPi, kPi)});
  }
  for (const double x : {-face.end(), face.end()}) {
    if (!face.breaks_surface) break;
    const double angle =
        std::atan2((face.mouth(x) - target[1]) / face.depth, (x - target[0]) / face.half_length);
    breaks.push_back(std::fmod(angle + 2 * kPi, kPi));
  }
  std::sort(breaks.begin(), breaks.end());
  return breaks;
}

// Adds the polynomials at the rule's points, times its weights.
void add_polynomials(const FaceSource& source, Cubature& rule, double* row) {
  rule.pad();
  Vec sums[kMostCrackTerms] = {};
  for (std::size_t q = 0; q < rule.a.size(); q += kLanes) {
    Vec first[FaceSource::kMostEachWay], second[FaceSource::kMostEachWay], *total = sums;
    source.basis(load(&rule.a[q]), load(&rule.b[q]), first, second);
    for (int i = 0; i < source.rows(); ++i) {
      const Vec weighted = first[i] * load(&rule.weight[q]);
      for (int j = 0; j < source.row_length(i); ++j) *total++ += weighted * second[j];
    }
  }
  for (int i = 0, k = 0; i < source.rows(); ++i) {
    for (int j = 0; j < source.row_length(i); ++j, ++k) row[k] += sum(sums[k]);
  }
}

}  // namespace

void finite_part_rows(const CrackedBody& body, const Point3* targets, int count, double* rows) {
  const FaceSource source(body.face);
  Cubature rule;
  for (int n = 0; n < count; ++n) {
    rule.clear();
    const std::vector<double> breaks = angle_breaks(body.face, targets[n]);
    for (std::size_t k = 0; k + 1 < breaks.size(); ++k) {
      const double span = (breaks[k + 1] - breaks[k]) / 2;
      const Rule gauss = gauss_rule(static_cast<int>(0.55 * body.log_accuracy + span * body.face.degree));
      for (int q = 0; q < gauss.size && span > 1e-12; ++q) {
        // Points crowd to the breaks, beside which the integrand has square roots.
        const double t = gauss.nodes[q], stretch = body.face.breaks_surface ? 0.4 : 0;
        const double weight =
            gauss.weights[q] * span * (1 + stretch * (1 - 3 * t * t)) / (-4 * kPi * (1 - body.nu));
        append_line(body.face, targets[n], breaks[k] + span * (1 + t + stretch * t * (1 - t * t)), weight,
                    rule);
      }
    }
    add_polynomials(source, rule,
                    rows + static_cast<std::size_t>(n) * body.unknowns() + body.surface_unknowns());
  }
}

void face_points(const CrackFace& face, int order, double* rows) {
  const FaceSource source(face);
  const Rule gauss = gauss_rule(order);
  for (int k = 0; k < order * order; ++k) {
    const SourcePoints p = source.at(splat(gauss.nodes[k / order]), splat(gauss.nodes[k % order]));
    *rows++ = p.place[0][0];
    *rows++ = p.place[1][0];
    *rows++ = p.area[0] * gauss.weights[k / order] * gauss.weights[k % order];
  }
}

void face_polynomials(const CrackFace& face, const Point3* points, int count, double* rows) {
  const FaceSource source(face);
  Cubature rule;
  for (int n = 0; n < count; ++n) {
    rule.clear();
    rule.add(points[n][0], points[n][1], 1);
    add_polynomials(source, rule, rows + static_cast<std::size_t>(n) * face.terms());
  }
}

}  // namespace stressraiser::SR_ISA
