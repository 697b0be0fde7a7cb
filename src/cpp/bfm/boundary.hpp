// A boundary on its way from an outline to a problem: it can be tested for symmetry, and halved.
#pragma once

#include "bfm/problem.hpp"

namespace stressraiser {

// The line on which a coordinate has a value.
struct Mirror {
  Direction direction;
  double at;
};

// The parameters, in rising order, at which a curve passes from one side of a line to the other.
std::vector<double> crossings(const Curve& curve, Mirror line, double tolerance);

// Segments are linked by `next`. Those of a round part end on its axis y = 0, which is no boundary.
class Boundary {
 public:
  explicit Boundary(std::vector<Segment> linked);

  bool is_symmetric(Mirror mirror) const;
  // Keeps the side with the larger coordinate, and closes it with segments that hold these components.
  void halve(Mirror mirror, int held);
  // Makes two segments of one, and returns the index of the second.
  int split(int segment, double t);
  int append(const Segment& segment);
  // Stretches an arc over each tangent line beside it that is so short that rounding would swamp its stress.
  // Returns a bound on the relative change of stress.
  double absorb_slivers();

  std::vector<Segment> segments;

 private:
  double tolerance_at(double coordinate) const;

  double shortest_ = HUGE_VAL;
};

}  // namespace stressraiser
