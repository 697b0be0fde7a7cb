// A cracked body as the three-dimensional solver sees it.
//
// The crack lies in z = 0, inside the ellipse (x / half_length)^2 + (y / depth)^2 = 1. The body is symmetric
// about x = 0 and z = 0, and patches cover the quarter of its surface with x, z >= 0.
//
// Force doublets on the crack have the density sqrt(1 - (x / half_length)^2 - (y / depth)^2) times a
// polynomial (Mori 1992, chapter 3, with a polynomial for his stepwise weight), and that density is the
// crack's opening. Force doublets on the patches, whose density is the surface's displacement, free the
// surface of traction.
#pragma once

#include <array>
#include <cmath>
#include <vector>

namespace stressraiser {

using Point3 = std::array<double, 3>;

inline constexpr int kMostPatchOrder = 8, kMostCrackDegree = 20;

// A box of coordinates that is flat in one of them. They are (x, y, z) or, about a cylinder's axis,
// (radius, angle, height), where y = centre + side radius cos(angle).
struct Patch {
  Point3 low, high;
  int flat;        // the coordinate that is constant
  double outward;  // +1 if the normal points along it, else -1
  int axis;        // 0 or 2 for a cylinder along x or z, and -1 for Cartesian coordinates
  double centre, side;
  int order;  // Gauss nodes each way
};

struct CrackFace {
  double depth, half_length;
  bool breaks_surface;
  double curvature;  // of the surface through the ellipse's centre, which bends towards +y
  int degree;        // of the polynomial
  int parity;        // 0 for an opening that is even in x, 1 for an odd one

  // The y of the surface, and the x at which it meets the front.
  double mouth(double x) const {
    return curvature * x * x / (1 + std::sqrt(1 - curvature * curvature * x * x));
  }
  double end() const {
    if (!breaks_surface || curvature == 0) return half_length;
    const double square = 1 / (depth * depth) - 1 / (half_length * half_length),
                 half = 1 / (curvature * half_length * half_length);
    const double y = 1 / (half + std::sqrt(half * half + square));
    return half_length * std::sqrt(1 - y * y / (depth * depth));
  }
  // The polynomials are T_i(x / end) T_j(y scaled to the face) with i + j <= degree, and i of the given
  // parity.
  double scaled_y(double y) const { return breaks_surface ? 2 * y / depth - 1 : y / depth; }
  int terms() const {
    int count = 0;
    for (int i = parity; i <= degree; i += 2) count += degree - i + 1;
    return count;
  }
};

struct CrackedBody {
  std::vector<Patch> patches;
  CrackFace face;
  double nu;
  double log_accuracy;  // quadrature errs by about exp(-log_accuracy)

  // Unknowns are (x, y, z) of each node of each patch, and then the polynomial's coefficients.
  int surface_unknowns() const {
    int count = 0;
    for (const Patch& patch : patches) count += 3 * patch.order * patch.order;
    return count;
  }
  int unknowns() const { return surface_unknowns() + face.terms(); }
};

}  // namespace stressraiser
