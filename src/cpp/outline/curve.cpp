#include "outline/curve.hpp"

namespace stressraiser {
namespace {

// Calls `visit` with each parameter, in rising order, at which a coordinate turns back.
template <class Visit>
void for_each_turning_point(const Curve& curve, Direction direction, const Visit& visit) {
  if (curve.straight()) return;
  const double angle = std::atan2(-curve.velocity[direction] * curve.turn, curve.acceleration[direction]);
  for (int k = -1; k <= 1; ++k) {
    if (const double t = (angle + k * M_PI) / curve.turn; std::abs(t) < 1 - 1e-9) visit(t);
  }
}

}  // namespace

Curve Curve::arc(Point middle, Point velocity, Point acceleration, double turn) {
  Curve curve{{}, {}, middle, velocity, acceleration, turn};
  curve.start = curve.at(-1);
  curve.end = curve.at(1);
  return curve;
}

Curve Curve::circular(Point start, Point end, double radius) {
  const Point chord = end - start, left{-chord.y, chord.x};
  const double sine = chord.length() / (2 * std::abs(radius));
  const double turn = sine > 1 - 1e-13 ? M_PI / 2 : std::asin(sine), stretch = turn / (2 * std::sin(turn));
  const double signed_turn = std::copysign(turn, radius);
  const Point middle = (start + end) * 0.5 - left * (std::tan(signed_turn / 2) / 2);
  return {start, end, middle, chord * stretch, left * (stretch * signed_turn), turn};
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

double Curve::curvature_at(double t) const {
  const double speed = velocity_at(t).length();
  return velocity.cross(acceleration) / (speed * speed * speed);  // the cross product is the same all along
}

Curve Curve::part(double from, double to) const {
  if (straight()) return line(at(from), at(to));
  const double centre = (from + to) / 2, half = (to - from) / 2;
  return arc(at(centre), velocity_at(centre) * half, acceleration_at(centre) * (half * half),
             turn * std::abs(half));
}

Curve Curve::mapped(Point origin, double scale) const {
  const auto place = [&](Point p) { return (p - origin) * (1 / scale); };
  return {place(start), place(end), place(middle), velocity * (1 / scale), acceleration * (1 / scale), turn};
}

Curve Curve::through_its_ends() const {
  if (straight()) return line(start, end);
  const Point first = start - at(-1), last = end - at(1);
  const double stretch =
      turn < 3 ? turn / (2 * std::sin(turn)) : 0;  // the ends of a whole ellipse cannot part
  return {start, end, middle + (first + last) * 0.5, velocity + (last - first) * stretch, acceleration, turn};
}

Box Curve::box() const {
  Box box;
  box.add(start), box.add(end);
  for (const Direction direction : {kX, kY})
    for_each_turning_point(*this, direction, [&](double t) { box.add(at(t)); });
  return box;
}

std::vector<Curve> Curve::monotonic_parts(Direction direction) const {
  std::vector<Curve> parts;
  double from = -1;
  Point first = start;
  const auto append = [&](double to, Point last) {
    parts.push_back(from == -1 && to == 1 ? *this : part(from, to));
    parts.back().start = first, parts.back().end = first = last, from = to;  // so that the parts meet exactly
  };
  for_each_turning_point(*this, direction, [&](double t) { append(t, at(t)); });
  append(1, end);
  return parts;
}

double Curve::crossing(Direction direction, double value) const {
  const double rise = value - middle[direction];
  if (straight()) return rise / velocity[direction];
  // A quadratic in tan(turn t / 2), whose smaller root is the one on this arc.
  const double square = 2 * acceleration[direction] / (turn * turn) - rise,
               half_linear = velocity[direction] / turn;
  const double root = std::sqrt(std::max(half_linear * half_linear + square * rise, 0.0));
  return std::clamp(2 * std::atan(rise / (half_linear + std::copysign(root, half_linear))) / turn, -1.0, 1.0);
}

Projection Curve::project(Point point) const {
  double t = std::clamp((point - middle).dot(velocity) / velocity.dot(velocity), -1.0, 1.0);
  for (int iteration = 0; !straight() && iteration < 12; ++iteration) {
    const Point gap = point - at(t), tangent = velocity_at(t);
    const double speed = tangent.dot(tangent), before = t;
    t += gap.dot(tangent) / std::max(speed - gap.dot(acceleration_at(t)), 0.3 * speed);
    t = std::clamp(t, -1.0, 1.0);
    if ((t - before) * (t - before) * speed < 1e-6 * gap.dot(gap)) break;
  }
  return {t, (point - at(t)).length()};
}

}  // namespace stressraiser
