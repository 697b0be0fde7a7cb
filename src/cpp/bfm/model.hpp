// From an outline and a load to the problem that is solved: as small a share of the part as its symmetry
// allows, with ends loaded so that the nominal stress is 1.
#pragma once

#include <functional>
#include <optional>

#include "bfm/problem.hpp"
#include "outline/sections.hpp"

namespace stressraiser {

struct ModelOptions {
  bool lengthen = true;           // move the ends to where they no longer matter
  std::optional<double> nominal;  // of a unit force or moment; by default that of the most stressed section
  std::optional<double> feature;  // its size, in a huge part that stands in for an infinite one
  std::optional<Point> tip;       // a sharp corner, which becomes the origin
  bool may_mirror_x = true;       // not if every notch is to be read
  bool may_mirror_y = true;       // not if one side alone is to be cracked
};

// A point p of the problem is origin + scale (p.x, p.y - axis) in the drawing. Mirrors lie at x = 0 and y =
// axis.
struct Model {
  Model(const Outline& outline, Load load, const ModelOptions& options);

  Problem problem(double nu) const;
  // How far a crack could run from this point of the surface. Points here have y = 0 on the axis.
  double ligament(Point mouth, Point heading) const;
  // With a crack, whose tip becomes the origin. A `pressure` on its flanks takes the place of the load.
  Model cracked(Point mouth, Point heading, double depth, const std::vector<double>& pressure) const;

  std::vector<Segment> segments;
  Physics physics;
  Point origin;
  double scale, axis;
  std::function<double(double)> beam_stress;  // at an x of the drawing, over the nominal stress
  double distortion = 0;                      // see Boundary::absorb_slivers
  bool x_mirror = false, y_mirror = false, unbounded;
  bool odd_in_y = false;                                  // the stress changes its sign across the y mirror
  std::array<double, 2> drawn_ends{-HUGE_VAL, HUGE_VAL};  // their x
  std::vector<int> flanks;  // the segments that end and start at the tip; one if it has a mirror image
  std::vector<double> pressure;
  double crack_depth = 0;
};

}  // namespace stressraiser
