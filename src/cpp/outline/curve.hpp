// A straight line or an arc of an ellipse, for -1 <= t <= 1:
//     middle + velocity sin(turn t) / turn + acceleration (1 - cos(turn t)) / turn^2.
// Unlike a centre and axes, this form keeps its digits on very flat arcs.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace stressraiser {

enum Direction { kX, kY };

struct Point {
  double x, y;
  double& operator[](Direction direction) { return direction == kX ? x : y; }
  double operator[](Direction direction) const { return direction == kX ? x : y; }
  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  double dot(Point other) const { return x * other.x + y * other.y; }
  double cross(Point other) const { return x * other.y - y * other.x; }
  double length() const { return std::sqrt(dot(*this)); }
};

struct Box {
  Point low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};

  void add(Point p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
  void add(const Box& other) { add(other.low), add(other.high); }
  Point size() const { return high - low; }
  Point centre() const { return (low + high) * 0.5; }
  bool reaches(const Box& other, double gap) const {
    return low.x <= other.high.x + gap && other.low.x <= high.x + gap && low.y <= other.high.y + gap &&
           other.low.y <= high.y + gap;
  }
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
  // The shorter circular arc, which turns left for a positive radius.
  static Curve circular(Point start, Point end, double radius);

  bool straight() const { return turn == 0; }
  // Whether it curves away from a body on its left, as a notch does.
  bool concave() const { return velocity.cross(acceleration) < 0; }
  Point at(double t) const;
  Point velocity_at(double t) const;
  Point acceleration_at(double t) const;
  double curvature_at(double t) const;  // positive to the left
  Curve part(double from, double to) const;
  Curve reversed() const { return {end, start, middle, velocity * -1, acceleration, turn}; }
  Curve mapped(Point origin, double scale) const;
  // Moved by the little that makes it pass through `start` and `end` again, once they have been changed.
  Curve through_its_ends() const;
  double chord() const { return (end - start).length(); }
  Box box() const;
  // The parts along which a coordinate only rises or only falls.
  std::vector<Curve> monotonic_parts(Direction direction) const;
  // The parameter at which a coordinate, which must be monotonic, has this value.
  double crossing(Direction direction, double value) const;
  // The foot of the perpendicular from a point. An arc must be short.
  Projection project(Point point) const;
};

}  // namespace stressraiser
