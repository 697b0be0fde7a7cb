// A straight line or an arc of an ellipse, for -1 <= t <= 1:
//     middle + velocity sin(turn t) / turn + acceleration (1 - cos(turn t)) / turn^2.
// Unlike a centre and axes, this form keeps its digits on very flat arcs.
#pragma once

#include <cmath>

namespace stressraiser {

struct Point {
  double x, y;
  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  double dot(Point other) const { return x * other.x + y * other.y; }
  double cross(Point other) const { return x * other.y - y * other.x; }
  double length() const { return std::sqrt(dot(*this)); }
};

struct Projection {
  double t, distance;
};

struct Curve {
  Point start, end, middle, velocity, acceleration;
  double turn;  // 0 for a line

  static Curve line(Point start, Point end) {
    return {start, end, (start + end) * 0.5, (end - start) * 0.5, {}, 0};
  }
  static Curve arc(Point middle, Point velocity, Point acceleration, double turn);

  bool straight() const { return turn == 0; }
  Point at(double t) const;
  Point velocity_at(double t) const;
  Point acceleration_at(double t) const;
  Curve part(double from, double to) const;
  Curve reversed() const { return part(1, -1); }
  double chord() const { return (end - start).length(); }
  // The foot of the perpendicular from a point, within |t| <= reach. An arc must be short.
  Projection project(Point point, double reach) const;
};

}  // namespace stressraiser
