// A solid as the three-dimensional solver sees it: patches that, with their mirror images, cover its surface.
//
// Force doublets on the patches, whose density is the surface's displacement, free the surface of traction
// (Mori 1992, chapter 2). The unknowns are (x, y, z) of each function of each patch.
#pragma once

#include <array>
#include <vector>

#include "solid/spline.hpp"

namespace stressraiser {

using Point3 = std::array<double, 3>;

// A reflection in the coordinates whose bits are set, for a solution that is odd in those of `odd`.
struct Mirror {
  Point3 signs;
  double parity;  // the sign that the whole solution takes

  Mirror(unsigned bits, unsigned odd)
      : signs{bits & 1 ? -1.0 : 1.0, bits & 2 ? -1.0 : 1.0, bits & 4 ? -1.0 : 1.0},
        parity(0x96 >> (bits & odd) & 1 ? -1 : 1) {}
  Point3 of(const Point3& p) const { return {signs[0] * p[0], signs[1] * p[1], signs[2] * p[2]}; }
};

// A face of a box of coordinates. They are (x, y, z) or, about a cylinder's axis, (radius, angle, height),
// where y = centre + side radius cos(angle). It is ruled: straight along its first direction.
struct BoxFace {
  int flat;        // the coordinate that is constant
  double level;    // and its value
  double outward;  // +1 if the normal points along it, else -1
  int axis;        // 0 or 2 for a cylinder along x or z, and -1 for Cartesian coordinates
  double centre, side;

  // Those that vary along its two directions.
  int first_coordinate() const { return flat == 2 ? 0 : 2; }
  int second_coordinate() const { return flat == 1 ? 0 : 1; }
};

// A sum of a patch's splines, and its derivatives in each direction.
struct Jet {
  Point3 value;
  std::array<Point3, 2> slopes;
};

// Its shape is `box`, or else a sum of its own splines, and the first direction crossed with the second then
// points out of the material.
struct Patch {
  std::array<Spline, 2> splines;
  BoxFace box{};
  std::vector<Point3> controls{};  // [second direction][first direction], before any folding
  bool is_cut = false;             // into the plain bar, whose stress it must therefore cancel

  int size() const { return splines[0].size() * splines[1].size(); }
  // One coefficient for each function, from one for each that is left after folding.
  std::vector<Point3> unfold(const Point3* coefficients, unsigned odd) const;
  // Takes the shape that passes through the given points at the nodes.
  void pass_through(const Point3* points);
  Jet jet(const std::vector<Point3>& coefficients, double first, double second) const;
};

// In a plain round bar along x: the stress xx is tension + bending y + sideways z, and the shear is
// torsion times the radius.
struct BarStress {
  double tension, bending, torsion, sideways;
};

inline constexpr int kMostLoads = 2;

struct Solid {
  std::vector<Patch> patches;
  unsigned mirrors, odd;  // bits, as for Mirror
  double nu;
  double log_accuracy;             // quadrature errs by about exp(-log_accuracy)
  std::vector<BarStress> loads{};  // all of the same symmetry

  int surface_unknowns() const {
    int count = 0;
    for (const Patch& patch : patches) count += 3 * patch.size();
    return count;
  }
};

}  // namespace stressraiser
