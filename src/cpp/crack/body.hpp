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

inline constexpr int kMostSplineDegree = 4, kMostCrackDegree = 24;
inline constexpr int kMostCrackTerms = (kMostCrackDegree / 2 + 1) * (kMostCrackDegree / 2 + 1);

// B-splines along one coordinate. They are smooth, since a thin wall's bending is lost across any jump.
struct Spline {
  int degree;  // even, so that no function is its own mirror image
  std::vector<double> knots;
  // The coordinate, 0 or 2, whose mirror lies at each end, or -1. There the knots go on as their own image,
  // and the functions are folded back onto theirs.
  std::array<int, 2> mirrors;
  std::vector<double> nodes;  // where the equations hold: one for each function that is left

  int functions() const { return static_cast<int>(knots.size()) - degree - 1; }
  int size() const { return functions() - degree / 2 * ((mirrors[0] >= 0) + (mirrors[1] >= 0)); }
  double low() const { return knots[degree]; }
  double high() const { return knots[functions()]; }
};

// A face of a box of coordinates. They are (x, y, z) or, about a cylinder's axis, (radius, angle, height),
// where y = centre + side radius cos(angle). It is ruled: straight along its first way.
struct Patch {
  int flat;        // the coordinate that is constant
  double level;    // and its value
  double outward;  // +1 if the normal points along it, else -1
  int axis;        // 0 or 2 for a cylinder along x or z, and -1 for Cartesian coordinates
  double centre, side;
  std::array<Spline, 2> splines;

  int way(int which) const { return which == 0 ? (flat == 2 ? 0 : 2) : flat != 1; }
  int size() const { return splines[0].size() * splines[1].size(); }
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

  // Unknowns are (x, y, z) of each function of each patch, and then the polynomial's coefficients.
  int surface_unknowns() const {
    int count = 0;
    for (const Patch& patch : patches) count += 3 * patch.size();
    return count;
  }
  int unknowns() const { return surface_unknowns() + face.terms(); }
};

}  // namespace stressraiser
