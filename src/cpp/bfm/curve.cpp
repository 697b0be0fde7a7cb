#include "bfm/curve.hpp"

#include <algorithm>

namespace stressraiser {

Curve Curve::arc(Point middle, Point velocity, Point acceleration, double turn) {
  Curve curve{{}, {}, middle, velocity, acceleration, turn};
  curve.start = curve.at(-1);
  curve.end = curve.at(1);
  return curve;
}

Point Curve::at(double t) const {
  // From the nearer end, so that tiny panels on a huge line still meet their neighbours.
  if (straight()) return t < 0 ? start + velocity * (t + 1) : end + velocity * (t - 1);
  const double sine = std::sin(turn * t / 2) / turn, cosine = std::cos(turn * t / 2);
  return middle + velocity * (2 * sine * cosine) + acceleration * (2 * sine * sine);
}

Point Curve::velocity_at(double t) const {
  return straight() ? velocity : velocity * std::cos(turn * t) + acceleration * (std::sin(turn * t) / turn);
}

Point Curve::acceleration_at(double t) const {
  return straight() ? Point{} : acceleration * std::cos(turn * t) - velocity * (turn * std::sin(turn * t));
}

Curve Curve::part(double from, double to) const {
  if (straight()) return line(at(from), at(to));
  const double centre = (from + to) / 2, half = (to - from) / 2;
  return arc(at(centre), velocity_at(centre) * half, acceleration_at(centre) * (half * half),
             turn * std::abs(half));
}

Projection Curve::project(Point point, double reach) const {
  double t = std::clamp((point - middle).dot(velocity) / velocity.dot(velocity), -reach, reach);
  for (int iteration = 0; !straight() && iteration < 12; ++iteration) {
    const Point gap = point - at(t), tangent = velocity_at(t);
    const double speed = tangent.dot(tangent), before = t;
    t += gap.dot(tangent) / std::max(speed - gap.dot(acceleration_at(t)), 0.3 * speed);
    t = std::clamp(t, -reach, reach);
    if ((t - before) * (t - before) * speed < 1e-6 * gap.dot(gap)) break;
  }
  return {t, (point - at(t)).length()};
}

}  // namespace stressraiser
