// Cross-sections of a part, and their nominal stresses by beam theory. A plate has unit thickness.
#pragma once

#include "outline/outline.hpp"

namespace stressraiser {

enum class Load { kTension, kBending, kTorsion, kAntiPlane };

struct Section {
  double area = 0, centre = 0, inertia = 0;
  double reach = 0;   // from the centre to the fibre that bending stretches most
  double lowest = 0;  // the least y of its material

  // The material between two heights.
  static Section between(double low, double high, bool round);
  // The nominal stress of a unit force, moment or torque; 0 where there is no material.
  double nominal(Load load) const;
};

class Sections {
 public:
  Sections(const std::vector<Loop>& loops, bool round);

  // Just to the right of x.
  Section at(double x) const;
  Section most_stressed(Load load, double first = -HUGE_VAL, double last = HUGE_VAL) const;
  bool encloses(Point point) const;

 private:
  // Calls visit(y, sign) where the boundary crosses x, with the sign 1 for an upper edge and -1 for a lower.
  template <class Visit>
  void cross(double x, const Visit& visit) const;
  Section most_stressed_between(double low, double high, Load load) const;

  std::vector<Curve> strands_;  // x is monotonic along each
  bool round_;
};

}  // namespace stressraiser
